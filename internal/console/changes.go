package console

import (
	"cmp"
	"io"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/report"
)

// MostChanges is how many changed figures are printed unless all are asked for.
const MostChanges = 40

// Diff prints what changed between two results: assumptions first, then figures by the size of the change.
func Diff(w io.Writer, before, after *compute.Report, all bool) {
	if before.SHA256 == after.SHA256 {
		printf(w, "The input is the same: %s.\n", after.Input)
	} else {
		printf(w, "The input differs: %s (SHA-256 %.12s), then %s (%.12s).\n", before.Input, before.SHA256, after.Input, after.SHA256)
	}
	if before.Version != after.Version {
		printf(w, "The program differs: %s, then %s.\n", before.Version, after.Version)
	}
	d := report.Compare(before, after)
	changes(w, d, all)
	if len(d.Assumptions)+len(d.Figures)+len(d.Added)+len(d.Removed) == 0 {
		printf(w, "No assumption or figure changed (%s compared).\n", compute.Counted(d.Compared, "figure", "figures"))
	}
}

func changes(w io.Writer, d report.Difference, all bool) {
	shown := d.Figures
	if !all {
		shown = shown[:min(len(shown), MostChanges)]
	}
	list(w, "Assumptions", spell(d.Assumptions))
	list(w, "Figures, largest change first", spell(shown))
	if more := len(d.Figures) - len(shown); more > 0 {
		printf(w, "  and %s; --all lists them\n", compute.Counted(more, "smaller change", "smaller changes"))
	}
	list(w, "Only in the new", d.Added)
	list(w, "Only in the old", d.Removed)
}

func spell(changes []report.Change) []string {
	var lines []string
	for _, c := range changes {
		line := c.Analysis + ": " + c.What + ": "
		if c.Size() == 0 {
			lines = append(lines, line+word(c.Old)+" → "+word(c.New))
			continue
		}
		was, is := c.Old.Float(), c.New.Float()
		t := c.New.Type(compute.Number)
		if t == compute.Text {
			t = compute.Number
		}
		for t = t.Fit(was, is); t.Prose(was) == t.Prose(is) && t.Decimals() < 12; {
			t = t.Digits(t.Decimals() + 1)
		}
		sign := ""
		if is > was {
			sign = "+"
		}
		lines = append(lines, line+t.Prose(was)+" → "+t.Prose(is)+" ("+sign+t.Prose(is-was)+")")
	}
	return lines
}

func word(v compute.Value) string {
	if v.IsNumber() {
		return v.Print(compute.Number)
	}
	return cmp.Or(v.Label(), "none")
}

// Verification prints whether stored results still hold, and reports whether they do.
func Verification(w io.Writer, v batch.Verification, all bool) bool {
	switch {
	case v.FromCopy:
		printf(w, "The input %s is not here, so its hash is not checked. The run used the copy of its cells in %s.\n", v.Stored.Input, v.Input)
	case v.HashHolds():
		printf(w, "The input holds: %s has the stored SHA-256, %s.\n", v.Input, v.Stored.SHA256)
	default:
		printf(w, "The input does NOT hold: %s has SHA-256 %s, but the stored one is %s.\n", v.Input, v.Fresh.SHA256, v.Stored.SHA256)
	}
	if v.Stored.Version != v.Fresh.Version {
		printf(w, "The results were stored by version %s, and this is %s.\n", v.Stored.Version, v.Fresh.Version)
	}
	if v.FiguresHold() {
		printf(w, "The figures hold: all %s in %s came out again.\n", compute.Count.Print(float64(v.Difference.Compared)), report.ResultsFile)
	} else {
		printf(w, "The figures do NOT hold. Old is as stored, and new as computed now.\n")
		changes(w, v.Difference, all)
	}
	return v.FiguresHold() && (v.FromCopy || v.HashHolds())
}
