package layout

import (
	"maps"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// AssumptionsTitle names the section that is never cut short.
const AssumptionsTitle = "Assumptions"

// Section is one part of the audit trail: a table of words.
type Section struct {
	Title string
	Heads []string // nil for a plain list
	Rows  [][]string
}

func (s *Section) add(row ...string) { s.Rows = append(s.Rows, row) }

// Audit gives the audit trail.
func (d *Document) Audit() []Section {
	recognized := Section{Title: "What was recognized", Heads: []string{"Sheet", "Range", "Read as", "Used by"}}
	for _, r := range d.Recognized {
		as := strings.Join(slices.Concat([]string{r.As + "."}, r.Why), " ")
		recognized.add(r.Sheet, r.Range, strings.TrimSuffix(as, "."), strings.Join(r.Methods, ", "))
	}
	leftOut := Section{Title: "Methods left out", Heads: []string{"Method", "Reason"}}
	for _, o := range d.LeftOut {
		leftOut.add(o.Title, o.Reason)
	}
	unread := list("What was left unread", d.Unread)
	if len(d.Unread) == 0 {
		unread.add("Nothing.")
	}
	return slices.DeleteFunc([]Section{
		d.run(), d.settings(), recognized, list("Notes on the input", d.Notes), unread, leftOut,
		d.entries(), d.assumptions(), d.withheld(), d.sources(),
	}, func(s Section) bool { return len(s.Rows) == 0 })
}

func list(title string, lines []string) Section {
	s := Section{Title: title}
	for _, line := range lines {
		s.add(line)
	}
	return s
}

func (d *Document) run() Section {
	s := Section{Title: "This run"}
	s.add("Input file", d.Input)
	s.add("SHA-256 of the input", d.SHA256)
	for _, source := range d.Sources {
		s.add("SHA-256 of the source "+source.Path, source.SHA256)
	}
	s.add("Program", "exhibit "+d.Version)
	seeds, exhibits := gather(d, func(e *Exhibit) (seeds []string) {
		for _, a := range e.Assumptions {
			if a.ID == "seed" {
				seeds = append(seeds, strings.ReplaceAll(PrintAssumption(a), ",", ""))
			}
		}
		return seeds
	})
	for _, seed := range seeds {
		s.add("Seed", seed+" (Exhibit "+spans(exhibits[seed])+")")
	}
	if len(seeds) == 0 {
		s.add("Seed", "None: nothing was simulated.")
	}
	return s
}

func (d *Document) settings() Section {
	s := Section{Title: "Settings from outside the input", Heads: []string{"Setting", "Value", "Effect"}}
	if methods := d.Settings.Methods; len(methods) > 0 {
		s.add("Method", strings.Join(methods, ", "), "Only these ran")
	}
	for _, o := range d.Settings.Overrides {
		s.add(o.Label, o.Value, "Overrides the input")
	}
	for _, o := range d.Settings.Defaults {
		s.add(o.Label, o.Value, "Applies where the input is silent")
	}
	for _, header := range slices.Sorted(maps.Keys(d.Settings.Columns)) {
		s.add("Column "+header, d.Settings.Columns[header], "Read under this name")
	}
	return s
}

func (d *Document) entries() Section {
	s := Section{Title: "Entries typed in the workbook", Heads: []string{"Entry", "For", "Value", "Cell"}}
	for _, e := range d.Entries {
		origin := e.Origin
		if e.Unused {
			origin += " (not used)"
		}
		s.add(e.Label, e.Place(), e.Value, origin)
	}
	return s
}

func (d *Document) withheld() Section {
	s := Section{Title: "Formulas withheld", Heads: []string{"Exhibit", "Column", "Reason"}}
	for _, e := range slices.Concat(d.Exhibits, d.Tabs) {
		for _, sheet := range e.Sheets {
			for _, c := range sheet.values {
				if rows := sheet.Withheld(c); rows != nil {
					s.add(e.Label()+", "+sheet.Label(), sheet.Columns[c].Label,
						"Its formula does not give the figure in "+compute.Counted(len(rows), "row", "rows")+
							". The figures stand as computed, with no formula there.")
				}
			}
		}
	}
	return s
}

func (d *Document) assumptions() Section {
	s := Section{Title: AssumptionsTitle, Heads: []string{"Assumption", "Value", "Source", "Exhibits"}}
	rows, exhibits := gather(d, func(e *Exhibit) (rows [][3]string) {
		for _, a := range e.Assumptions {
			rows = append(rows, [3]string{a.Label, PrintAssumption(a), a.Origin})
		}
		return rows
	})
	for _, row := range rows {
		s.add(row[0], row[1], row[2], spans(exhibits[row]))
	}
	return s
}

func (d *Document) sources() Section {
	s := Section{Title: "Methods and their sources", Heads: []string{"Method", "Source", "Exhibits"}}
	rows, exhibits := gather(d, func(e *Exhibit) [][2]string { return [][2]string{{e.Method.Title, e.Method.Source}} })
	for _, row := range rows {
		s.add(row[0], row[1], spans(exhibits[row]))
	}
	return s
}
