package coverage

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// SettingsTable holds parameters by segment. The reserving methods read the same table.
var SettingsTable = &compute.TableSpec{
	Caption:  "Segment settings",
	Required: []*compute.Field{settingsSegment},
	Many:     true,
	Others:   "one column for each parameter that differs by segment",
	Help:     "Parameters by segment. A filled cell beats the sheet's parameter.",
}

var settingsSegment = &compute.Field{
	Label: SegmentColumn.Label,
	Also:  append([]string{"Coverage"}, development.SegmentColumn.Also...),
	Help:  SegmentColumn.Help,
}

// Setting declares a parameter that may differ by segment. Call it only to initialize a package variable.
func Setting(f *compute.Field) *compute.Field { return development.BySegment(f).Plain }

type settingColumn struct {
	rows  *compute.Rows
	field *compute.Field
}

func (b *Book) openSettings() {
	b.settings = b.in.Tables(SettingsTable)
	for _, rows := range b.settings {
		PassOver(rows)
		s := &split{own: make([][]int, len(b.Segments))}
		for row := range rows.Len() {
			if i := b.names.Index(rows.Get(row, settingsSegment).Text()); i >= 0 {
				s.own[i] = append(s.own[i], row)
			} else {
				s.unknown = append(s.unknown, row)
			}
		}
		b.split[rows] = s
	}
}

// Get reads a segment's setting: its cell of Segment settings, else the parameter.
func (b *Book) Get(segment int, f *compute.Field) compute.Entry {
	var found compute.Entry
	for _, rows := range b.settings {
		column := b.column(rows, f)
		if column == nil {
			continue
		}
		for _, row := range b.split[rows].own[segment] {
			e := rows.Get(row, column)
			if e.Given && found.Given {
				b.in.Refuse(e.Faultf("%s of %s is already in %s; keep one of them",
					f.Label, b.Segments[segment], found.Cell.At))
			}
			if e.Given {
				found = e
			}
		}
	}
	if found.Given {
		b.Used = append(b.Used, usedSetting{segment: b.Segments[segment], field: f, entry: found})
		return found
	}
	return b.in.Get(f)
}

// column binds a setting's column, or gives nil if the table has none.
func (b *Book) column(rows *compute.Rows, f *compute.Field) *compute.Field {
	key := settingColumn{rows: rows, field: f}
	bound, known := b.columns[key]
	if known {
		return bound
	}
	if col := input.ColumnOf(rows.Table, f); col >= 0 {
		like := *f
		like.MayBeEmpty = true
		bound = rows.Bind(col, &like)
		for _, row := range b.split[rows].unknown {
			if rows.Get(row, bound).Given {
				b.in.Warn("The segment settings for %s are not used here, since the segments are %s.",
					rows.Get(row, settingsSegment).Text(), compute.Some(b.Segments))
			}
		}
	}
	b.columns[key] = bound
	return bound
}

// Typed reports whether a setting is typed for any segment. It does not count as reading it.
func Typed(in *compute.Inputs, f *compute.Field) bool {
	for _, t := range in.Peek(SettingsTable) {
		col := input.ColumnOf(t, f)
		for row := 0; col >= 0 && row < t.Len(); row++ {
			if t.Cell(row, col).Kind != reader.Empty {
				return true
			}
		}
	}
	return in.Given(f)
}

// Settings lists cells of Segment settings.
type Settings []usedSetting

type usedSetting struct {
	segment string
	field   *compute.Field
	entry   compute.Entry
}

// Exhibit adds a table of the settings, if there are any, since the list of assumptions has only the parameters.
func (s Settings) Exhibit(a *compute.Analysis) {
	if len(s) == 0 {
		return
	}
	exhibit.Rows(a, "settings", "Assumptions that differ by segment", s,
		exhibit.Text("segment", "Segment", func(u usedSetting) string { return u.segment }).Key(),
		exhibit.Text("setting", "Assumption", func(u usedSetting) string { return u.field.Label }).Key(),
		exhibit.Number("value", "Value", func(u usedSetting) compute.Value { return u.entry.Value().As(u.field.Type) }),
		exhibit.Text("source", "Source", func(u usedSetting) string { return u.entry.Cell.At.String() }),
	)
}
