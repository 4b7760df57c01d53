// Package onlevel restates past premium at today's rates, and past losses at today's benefits, by the
// parallelogram method. Policies are written evenly and earn evenly. One written at w has, at the moment t, the
// level Π(1 + change) over the written changes dated up to w and the in-force changes dated up to t. Then
//
//	on-level factor = current level / Σ share × level
//
// where the shares of a period at each level are exact areas.
package onlevel

import (
	"sort"

	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
)

// leastShare is the size under which a share is only rounding.
const leastShare = 1e-9

// staircase is the changes of one kind, oldest first.
type staircase struct {
	dates  []calendar.Months
	levels []float64 // after each change
}

func (s *staircase) add(date calendar.Months, change float64) {
	s.levels = append(s.levels, s.current()*(1+change))
	s.dates = append(s.dates, date)
}

// after gives the level after so many changes.
func (s *staircase) after(changes int) float64 {
	if changes == 0 {
		return 1
	}
	return s.levels[changes-1]
}

func (s *staircase) current() float64 { return s.after(len(s.dates)) }

// upTo counts the changes dated up to a moment.
func (s *staircase) upTo(moment calendar.Months) int {
	return sort.Search(len(s.dates), func(i int) bool { return s.dates[i] > moment })
}

// stretch is a time in which so many changes of one kind apply.
type stretch struct {
	from, to calendar.Months
	changes  int
}

// cut divides a time at the changes.
func (s *staircase) cut(from, to calendar.Months) []stretch {
	var parts []stretch
	k := s.upTo(from)
	for ; k < len(s.dates) && s.dates[k] < to; k++ {
		parts = append(parts, stretch{from: from, to: s.dates[k], changes: k})
		from = s.dates[k]
	}
	return append(parts, stretch{from: from, to: to, changes: k})
}

// parallelogram is a history of changes on policies of one term.
type parallelogram struct {
	written, inForce staircase
	term             calendar.Months
	byPolicy         bool // a period holds the policies written in it, and not what is earned in it
}

// part is the share of a period to which so many changes of each kind apply.
type part struct {
	written, inForce int
	share, level     float64
}

func (p *parallelogram) current() float64 { return p.written.current() * p.inForce.current() }

func (p *parallelogram) level(written, inForce int) float64 {
	return p.written.after(written) * p.inForce.after(inForce)
}

// parts divides a period among the levels. The shares add to 1.
func (p *parallelogram) parts(period calendar.Span) []part {
	firstWritten, lastEarned := period.Start-p.term, period.End
	if p.byPolicy {
		firstWritten, lastEarned = period.Start, period.End+p.term
	}
	var parts []part
	earning := p.inForce.cut(period.Start, lastEarned)
	for _, w := range p.written.cut(firstWritten, period.End) {
		for _, t := range earning {
			area := p.earned(t.to-w.from) - p.earned(t.to-w.to) - p.earned(t.from-w.from) + p.earned(t.from-w.to)
			share := area / float64(p.term) / period.Length()
			if share > leastShare {
				level := p.level(w.changes, t.changes)
				parts = append(parts, part{written: w.changes, inForce: t.changes, share: share, level: level})
			}
		}
	}
	return parts
}

// earned is g(d): the policy months earned d months after writing began at one policy a month.
func (p *parallelogram) earned(d calendar.Months) float64 {
	switch {
	case d <= 0:
		return 0
	case d <= p.term:
		return float64(d * d / 2)
	}
	return float64(p.term * (d - p.term/2))
}

func averageLevel(parts []part) (level float64) {
	for _, p := range parts {
		level += p.share * p.level
	}
	return level
}
