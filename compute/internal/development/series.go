package development

import (
	"slices"

	"github.com/exhibit/exhibit/compute/triangle"
)

// term is one of the triangles whose sum is a series, as bulk reserves are
// subtracted from incurred.
type term struct {
	members  []member
	subtract bool
}

func (t term) source() *Source { return t.members[0].source }

// termsOf says what a segment's measure is made of.
func (seg *Segment) termsOf(m Measure) []term {
	own := seg.members[m]
	switch {
	case m == Incurred && own == nil && seg.members[Paid] != nil && seg.members[Case] != nil:
		return []term{{members: seg.members[Paid]}, {members: seg.members[Case]}}
	case own == nil:
		return nil
	case m == Incurred && seg.members[Bulk] != nil && !excludesBulk(own[0].source.Label):
		return []term{{members: own}, {seg.members[Bulk], true}}
	}
	return []term{{members: own}}
}

// excludesBulk reports whether a label says that incurred has no bulk reserves in it.
func excludesBulk(label string) bool {
	text := lower(label)
	return holds(text, "case incurred", "excl ibnr", "excluding ibnr", "ex ibnr", "excl bulk", "excluding bulk") ||
		!holds(text, "incur", "ibnr", "bulk")
}

func (b *Book) newSet(study *Study, m Measure) *Set {
	set := &Set{Study: study, Measure: m, Series: make([]*Series, 0, len(study.Segments))}
	grids := map[*Source][]int{}
	for _, seg := range study.Segments {
		terms := seg.termsOf(m)
		if terms == nil {
			continue
		}
		histories, lost := make([]triangle.History, len(terms)), 0
		for i, t := range terms {
			h, missing := b.history(t.members, grids)
			histories[i], lost = h, lost+missing
			if t.subtract {
				histories[i] = h.Negated()
			}
		}
		h := histories[0]
		if len(terms) > 1 {
			sum, missing := triangle.Sum(0, histories...)
			h, lost = sum, lost+missing
			if len(histories[0]) != len(histories[1]) {
				lost++
			}
		}
		if lost > 0 {
			set.Findings.Add("Some cells of "+set.Prose()+
				" are sums of which a part is missing%s. They are taken as unknown; type 0 where the part is nil.", seg,
				"")
		}
		source := terms[0].source()
		if t := b.layOut(h, source); t != nil {
			set.Series = append(set.Series,
				&Series{seg, m, t, source.Scale, max(source.cycle.Step, b.grain.age), source.Table, terms})
		} else {
			set.Findings.Add("No figures of "+set.Prose()+" are left to develop%s.", seg, "")
		}
	}
	return set
}

// history adds members up into cumulative amounts. lost counts the sums that lack a part.
func (b *Book) history(members []member, grids map[*Source][]int) (h triangle.History, lost int) {
	var parts []triangle.History
	for len(members) > 0 {
		s, n := members[0].source, 1
		cells := members[0].cells
		if !s.incremental {
			parts, members = append(parts, triangle.Collect(observations(cells, 0))), members[1:]
			continue
		}
		// Movements add up whatever is absent, so they are pooled before they are cumulated.
		for cells = slices.Clone(cells); n < len(members) && members[n].source == s; n++ {
			cells = append(cells, members[n].cells...)
		}
		if grids[s] == nil {
			grids[s] = s.grid()
		}
		parts, members = append(parts, b.cumulate(s, cells, grids[s])), members[n:]
	}
	if len(parts) == 1 && b.grain.origin == 0 {
		return parts[0], 0
	}
	return triangle.Sum(b.grain.origin, parts...)
}

func (b *Book) cumulate(s *Source, cells []cell, grid []int) triangle.History {
	obs := observations(cells, b.grain.origin)
	lastAge := 0
	for _, o := range obs {
		lastAge = max(lastAge, o.Age)
	}
	for _, c := range cells {
		if !c.filled() { // an origin that is listed has begun, though nothing has moved
			obs = append(obs, triangle.Observation{Origin: c.origin.Within(b.grain.origin)})
		}
	}
	// The last movement must reach a valuation that Age grain keeps.
	return triangle.Collect(obs).Cumulate(grid, s.firstAge, lastAge+max(0, b.grain.age-1))
}

// layOut gives a history its columns, or gives nil if it has no cells.
func (b *Book) layOut(h triangle.History, s *Source) *triangle.Triangle {
	cycle := s.cycle
	if b.grain.origin == 0 {
		cycle.Ages = s.headers
	}
	if step := b.grain.age; step > 0 {
		h = h.Keep(func(v int) bool { return (cycle.Valuation-v)%step == 0 })
		cycle = triangle.Cycle{Valuation: cycle.Valuation, Step: max(step, cycle.Step)}
	}
	t := h.Triangle(cycle)
	if len(t.Ages) == 0 { // a segment begun since the last full diagonal
		t = h.Triangle(triangle.Cycle{Valuation: cycle.Valuation})
	}
	if len(t.Ages) == 0 {
		return nil
	}
	return t
}

// membersOf gives a segment's cells of one source. The segment is named as in results.
func (b *Book) membersOf(s *Source, segment string) (members []member) {
	kept := make([]bool, len(s.keys))
	for key := range kept {
		kept[key] = b.keeps(s.keys[key])
	}
	for _, p := range s.parts {
		if len(s.parts) == 1 && segment == "" || p.name(kept) == segment {
			members = append(members, member{source: s, cells: p.cells})
		}
	}
	return members
}

// Triangle gives a segment's cells of one source as they stand, with no bulk
// reserves taken off; nil if it has none. The segment is named as in results.
func (b *Book) Triangle(s *Source, segment string) *triangle.Triangle {
	members := b.membersOf(s, segment)
	if members == nil {
		return nil
	}
	h, _ := b.history(members, map[*Source][]int{})
	return b.layOut(h, s)
}
