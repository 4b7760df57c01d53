// Package calendar places dates and periods on one scale, on which every month is a twelfth of a year.
package calendar

import (
	"math"
	"regexp"
	"time"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Months is a place in time: 12 × year + month - 1 + (day - 1) / days in that month.
type Months float64

// Place gives the start of a day.
func Place(day time.Time) Months {
	month := 12*day.Year() + int(day.Month()) - 1
	return Months(float64(month) + float64(day.Day()-1)/daysIn(month))
}

func firstOf(month int) time.Time {
	return time.Date(month/12, time.Month(month%12+1), 1, 0, 0, 0, 0, time.UTC)
}

func daysIn(month int) float64 { return float64(firstOf(month+1).AddDate(0, 0, -1).Day()) }

// Years gives the place as a year with a fraction: 2025.5 is 1 July 2025.
func (m Months) Years() float64 { return float64(m) / 12 }

// String gives the nearest day in ISO form.
func (m Months) String() string {
	month, part := math.Modf(float64(m))
	return firstOf(int(month)).AddDate(0, 0, int(math.Round(part*daysIn(int(month))))).Format(time.DateOnly)
}

// ReadDate reads a date cell or ISO text, and refuses anything else.
func ReadDate(in *compute.Inputs, e compute.Entry) Months {
	if e.Cell.Kind == reader.Date {
		return Place(e.Cell.Time())
	}
	day, err := time.Parse(time.DateOnly, e.Text())
	if err != nil {
		in.Refuse(e.Faultf("%q is not a date; type one such as 2026-07-01", e.Text()))
	}
	return Place(day)
}

// Span is the time that a row of a table covers.
type Span struct {
	Key        string
	Start, End Months
}

// Middle gives the place halfway through the span.
func (s Span) Middle() Months { return (s.Start + s.End) / 2 }

// Length gives the span's number of months.
func (s Span) Length() float64 { return float64(s.End - s.Start) }

// Reading says how a column of periods is to be understood.
type Reading struct {
	YearEnd     int  // the month with which a year ends, from 1 to 12
	YearEnding  bool // a row covers the twelve months that end with its period
	DateByMonth bool // a date is keyed by its month, and not by its year
}

// Year gives the twelve months that end in a year.
func (r Reading) Year(year int) Span {
	end := Months(12*year + r.YearEnd)
	return Span{Key: triangle.Origin{Start: 12 * year, Months: 12}.String(), Start: end - 12, End: end}
}

// YearOf gives the year that holds a place.
func (r Reading) YearOf(m Months) int { return (int(m)-r.YearEnd)/12 + 1 }

// Read reads a period, and refuses a cell that is none.
func (r Reading) Read(in *compute.Inputs, e compute.Entry) (Span, bool) {
	p, ok := reader.ParsePeriod(e.Cell)
	if !ok || p.Index {
		in.Refuse(e.Faultf("%q is not a period; type one such as 2025, 2025H1, 2025Q3 or 2025-07", e.Text()))
		return Span{}, false
	}
	if p.Months == 12 && p.Start%12 == 0 && !dayRange.MatchString(e.Text()) {
		return r.Year(p.Start / 12), true
	}
	s := Span{Key: triangle.Origin(p).String(), Start: Months(p.Start), End: Months(p.Start + p.Months)}
	isDate := e.Cell.Kind == reader.Date
	if isDate || r.YearEnding {
		s.Start = s.End - 12
	}
	if isDate && !r.DateByMonth {
		s.Key = r.Year(p.Start / 12).Key
	}
	return s, true
}

// dayRange finds a period that is typed as its first and last days, which no fiscal year can move.
var dayRange = regexp.MustCompile(`\d+[/-]\d+[/-]\d+`)
