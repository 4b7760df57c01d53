package console

import (
	"cmp"
	"io"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/audit"
	"github.com/exhibit/exhibit/report"
)

// Verification prints whether a result folder still holds, and reports whether it does.
func Verification(w io.Writer, v audit.Verification, all bool) bool {
	switch {
	case v.FromCopy:
		const text = "The input %s is not here, so its hash is not checked. The run used the copy of its cells in %s.\n"
		missing := v.Stored.Input
		if v.Stored.Sources != nil {
			missing += ", or one of its sources,"
		}
		printf(w, text, missing, v.Input)
	case v.HashHolds():
		printf(w, "The input holds: %s has the stored SHA-256, %s.\n", v.Input, v.Stored.SHA256)
	default:
		const text = "The input does NOT hold: %s has SHA-256 %s, but the stored one is %s.\n"
		printf(w, text, v.Input, v.Fresh.SHA256, v.Stored.SHA256)
	}
	sourcesHold := sources(w, v.Sources())
	if v.Stored.Version != v.Fresh.Version {
		printf(w, "The results were stored by version %s, and this is %s.\n", v.Stored.Version, v.Fresh.Version)
	}
	if v.FiguresHold() {
		compared := compute.Count.Print(float64(v.Difference.Compared))
		printf(w, "The figures hold: all %s in %s came out again.\n", compared, report.ResultsFile)
	} else {
		printf(w, "The figures do NOT hold. Old is as stored, and new as computed now.\n")
		changes(w, v.Difference, all)
	}
	holds := sourcesHold && v.FiguresHold() && (v.FromCopy || v.HashHolds())
	for _, f := range v.Files {
		file(w, f, all)
		holds = holds && f.Holds()
	}
	if v.Notice != "" {
		printf(w, "A later run failed to replace these results: see %s.\n", v.Notice)
	}
	return holds
}

// sources reports whether each of an input's sources is the one that was run.
func sources(w io.Writer, all []audit.Source) bool {
	hold := true
	for _, s := range all {
		hold = hold && s.Stored == s.Fresh
		switch {
		case s.Stored == s.Fresh:
			printf(w, "The source %s holds: it has the stored SHA-256, %s.\n", s.Path, s.Stored)
		case s.Stored == "":
			printf(w, "The sources do NOT hold: %s is read now, and was not then.\n", s.Path)
		case s.Fresh == "":
			printf(w, "The sources do NOT hold: %s was read then, and is not now.\n", s.Path)
		default:
			printf(w, "The source %s does NOT hold: it has SHA-256 %s, but the stored one is %s.\n", s.Path, s.Fresh,
				s.Stored)
		}
	}
	return hold
}

func file(w io.Writer, f audit.File, all bool) {
	switch f.State {
	case audit.AsWritten:
		printf(w, "%s holds: it has the SHA-256 that was recorded.\n", f.Name)
	case audit.Resaved:
		printf(w, "%s holds: its figures are the same, though it may have been opened and saved again.\n", f.Name)
	case audit.Unchecked:
		printf(w, "%s could not be checked: the folder records no hash of it.\n", f.Name)
	case audit.Missing:
		printf(w, "%s does NOT hold: it is missing.\n", f.Name)
	case audit.Entered:
		printf(w,
			"%s does NOT hold: entries have been typed in it since it was written. Run it to get their results.\n",
			f.Name)
	case audit.Changed:
		printf(w, "%s does NOT hold: it has been changed since it was written.\n", f.Name)
	}
	heading := "Its changed cells"
	if f.Inexact {
		heading = "Its cells that differ from a workbook written now, as some may by the version alone"
	}
	most := mostCells
	if f.Holds() {
		most = 3
	}
	listSome(w, heading, f.Cells, spellCell, limit(most, all))
}

func spellCell(c audit.CellChange) string {
	if c.Cell == "" {
		return "sheet " + c.Sheet + ": " + c.Is
	}
	return "sheet " + c.Sheet + ", " + c.Cell + ": " + brief(c.Was) + " → " + brief(c.Is)
}

func brief(text string) string {
	const longest = 70
	if letters := []rune(text); len(letters) > longest {
		return string(letters[:longest]) + "…"
	}
	return cmp.Or(text, "empty")
}
