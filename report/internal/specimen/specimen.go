// Package specimen builds reports by hand for the renderers' tests.
package specimen

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Report gathers analyses under a full identity.
func Report(tb testing.TB, analyses ...*compute.Analysis) *compute.Report {
	tb.Helper()
	for _, a := range analyses {
		if err := a.Finish(); err != nil {
			tb.Fatal(err)
		}
		for _, err := range a.CheckFormulas() {
			tb.Fatal(err)
		}
	}
	return &compute.Report{
		Input:    "book.xlsx",
		SHA256:   strings.Repeat("ab", 32),
		Version:  "1.0.0",
		Title:    "Reserve review",
		Analyses: analyses,
		Identity: compute.Identity{
			Company:       "Example Mutual",
			Purpose:       "To estimate unpaid claims.",
			IntendedUsers: "The board and its auditors",
			ValuationDate: "December 31, 2025",
			Currency:      "USD",
			Units:         "thousands",
			Draft:         true,
			Reliances:     "The data were taken as given and were not audited.",
		},
	}
}

// Book reads some lines of CSV.
func Book(tb testing.TB, name string, lines ...string) *reader.Book {
	tb.Helper()
	book, err := reader.Read(name, []byte(strings.Join(lines, "\n")+"\n"), reader.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return book
}

// Analysis starts an analysis by a method of the given id and title.
func Analysis(id, title string) *compute.Analysis {
	return compute.NewAnalysis(&compute.Method{ID: id, Title: title, Source: "A specimen for tests."}, title)
}

// Development is a small chain ladder on triangles of n by n, one for each segment.
func Development(n int, segments ...string) *compute.Analysis {
	a := Analysis("development", "Development")
	a.Subject = "Paid losses"
	a.Opening = "Paid losses are developed to ultimate."
	a.Featured = segments[len(segments)-1:]
	a.Assumptions = []compute.Assumption{
		{ID: "tail", Label: "Tail", Value: compute.Num(1.0125).As(compute.Factor), Origin: "default"},
	}
	segment := compute.Column{ID: "segment", Label: "Segment", Key: true, Group: true}
	origin := compute.Column{ID: "origin", Label: "Origin", Type: compute.Year, Key: true}
	age := compute.Column{ID: "age", Label: "Age", Type: compute.Year, Key: true}
	losses := a.Table("losses", "Cumulative paid losses", segment, origin, age, compute.Column{
		ID:    "paid",
		Label: "Paid",
		Type:  compute.Amount,
	})
	losses.Layout = compute.Grid
	factors := a.Table("factors", "Development factors", segment, age,
		compute.Column{ID: "selected", Label: "Selected", Type: compute.Factor},
		compute.Column{ID: "cdf", Label: "To ultimate", Type: compute.Factor, Formula: "selected * next(cdf)"})
	factors.Layout = compute.Statement
	ultimates := a.Table("ultimates", "Ultimate losses", segment, origin,
		compute.Column{ID: "age", Label: "Age", Type: compute.Year},
		compute.Column{
			ID:      "latest",
			Label:   "Latest paid",
			Type:    compute.Amount,
			Formula: "losses[age = age].paid",
			Total:   compute.Sum,
		},
		compute.Column{ID: "cdf", Label: "Factor to ultimate", Type: compute.Factor, Formula: "factors[age = age].cdf"},
		compute.Column{
			ID:      "ultimate",
			Label:   "Ultimate",
			Type:    compute.Amount,
			Formula: "latest * cdf",
			Total:   compute.Sum,
		},
		compute.Column{
			ID:      "reserve",
			Label:   "Reserve",
			Type:    compute.Amount,
			Formula: "ultimate - latest",
			Total:   compute.Sum,
		},
		compute.Column{ID: "nothing", Label: "Never filled", Type: compute.Amount})
	ultimates.RankBy = "reserve"
	chart := compute.Chart{
		Title: "Paid losses by age",
		X:     compute.Axis{Title: "Age", Type: compute.Year},
		Y:     compute.Axis{Title: "Paid", Type: compute.Amount},
		After: losses,
	}
	derived := compute.Derived()
	for s, name := range segments {
		for i := range n {
			from := len(losses.Rows)
			for j := range n - i {
				losses.Add(compute.Str(name), compute.Int(2026-n+i), compute.Int(12*j+12),
					compute.Num(math.Round(float64(9000*(s+1)+370*i)*(3-2*math.Exp(-0.4*float64(j))))))
			}
			if own := (compute.Selection{Table: losses}); s == 0 {
				for r := from; r < len(losses.Rows); r++ {
					own.Rows = append(own.Rows, r)
				}
				chart.Series = append(chart.Series, own.Series(fmt.Sprint(2026-n+i), "age", "paid"))
			}
			selected, cdf := compute.Num(1+0.7*math.Exp(-0.6*float64(i))), derived
			if i == 1 {
				selected = compute.Num(1.25).Marked(compute.Selected)
			}
			if i == n-1 {
				selected, cdf = derived.Is("tail"), derived.Is("selected")
			}
			factors.Add(compute.Str(name), compute.Int(12*i+12), selected, cdf)
			ultimates.Add(compute.Str(name), compute.Int(2026-n+i), compute.Int(12*(n-i)), derived, derived, derived,
				derived)
		}
		ultimates.AddTotal(compute.Str(name), compute.Total())
	}
	a.Table("empty", "Nothing here", origin, compute.Column{ID: "x", Label: "X"})
	a.Chart(chart)
	a.Summarize(
		compute.Item{
			ID:      "latest",
			Label:   "Latest paid",
			Type:    compute.Amount,
			Value:   derived,
			Formula: "sum(ultimates, latest)",
		},
		compute.Item{
			ID:       "ultimate",
			Label:    "Ultimate",
			Type:     compute.Amount,
			Value:    derived,
			Formula:  "sum(ultimates, ultimate)",
			Headline: true,
		},
		compute.Item{
			ID:       "reserve",
			Label:    "Reserve",
			Type:     compute.Amount,
			Value:    derived,
			Formula:  "ultimate - latest",
			Headline: true,
		})
	return a
}

// OddTexts are names that must stay text and break nothing.
func OddTexts() []string {
	return []string{
		"=1+1", "汽车保险", "Storm 🌪", strings.Repeat("Long name ", 30), strings.Repeat("W", 300), "A/B:C*", "auto", "AUTO",
		"Commercial multiple peril, part one", "Commercial multiple peril, part two", "'quoted' <&> \"x\"\x01",
		"Ωμέγα Жизнь", "_x0041_", "@SUM(A1)",
	}
}

// Odd is a report with odd text in every place that a user can fill.
func Odd(tb testing.TB) *compute.Report {
	tb.Helper()
	var analyses []*compute.Analysis
	for _, text := range OddTexts() {
		a := Development(3, text, "Other")
		a.Name, a.Subject, a.Charts[0].Title, a.Charts[0].Series[0].Name = text, text, text, text
		a.Warn("%s looks odd.", text)
		analyses = append(analyses, a)
	}
	r := Report(tb, append(analyses, Development(3, OddTexts()...))...)
	r.Title = "=1+1"
	r.Identity.Company = "A & B " + strings.Repeat("Insurance ", 30)
	r.Identity.Purpose = "汽车 🌪"
	return r
}
