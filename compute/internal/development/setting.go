package development

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Setting is a parameter that may differ by segment, and perhaps by measure.
type Setting struct {
	Plain     *compute.Field
	byMeasure [Premium]*compute.Field
	trend     *trendLabel
}

// declared has every Setting, so that a column of Segment settings that is none can be refused.
var declared []*Setting

// BySegment declares a setting. Call it only to initialize a package variable.
func BySegment(f *compute.Field) *Setting {
	s := &Setting{Plain: f}
	declared = append(declared, s)
	return s
}

// ByMeasure declares a setting that may also carry a measure in front, as Paid
// tail does. Call it only to initialize a package variable.
func ByMeasure(f *compute.Field) *Setting {
	s := BySegment(f)
	for _, m := range developed {
		prefixes := [...][]string{{"Paid"}, {"Incurred", "Reported"}, {"Counts", "Count"}, {"Losses"}}[m]
		variant := *f
		variant.Also, variant.Default, variant.Otherwise, variant.Unlisted = nil, "", f.Label, true
		for _, prefix := range prefixes {
			for _, name := range append([]string{f.Label}, f.Also...) {
				variant.Also = append(variant.Also, prefix+" "+strings.ToLower(name))
			}
		}
		variant.Label, variant.Also = variant.Also[0], variant.Also[1:]
		s.byMeasure[m] = &variant
	}
	f.Help += " For one measure alone, write " + s.byMeasure[Paid].Label + " or the like."
	return s
}

// Fields gives the parameters that a method must declare to read the settings.
func Fields(settings ...*Setting) []*compute.Field {
	var fields []*compute.Field
	for _, s := range settings {
		fields = append(fields, s.Plain)
		if s.byMeasure[Paid] != nil {
			fields = append(fields, s.byMeasure[:]...)
		}
	}
	return fields
}

var segmentSettingsTable = &compute.TableSpec{
	Caption: "Segment settings", Required: []*compute.Field{SegmentColumn}, Many: true,
	Others: "one column for each parameter, such as Paid tail",
	Help:   "Parameters by segment. A filled cell beats the sheet's parameter.",
	Blank:  [][]string{{"Segment", "Average", "Tail"}},
}

// Settings reads one method's settings. It is for use in Prepare alone.
type Settings struct {
	in      *compute.Inputs
	book    *Book
	rows    *Side
	columns map[settingColumn]*compute.Field
	params  map[settingParam]compute.Entry
}

type settingColumn struct {
	rows  *compute.Rows
	field *compute.Field
}

type settingParam struct {
	setting *Setting
	measure Measure
	sheet   *reader.Sheet
	needed  bool
}

// Settings starts the reading of settings.
func (b *Book) Settings(in *compute.Inputs) *Settings {
	spec := *segmentSettingsTable // a reading of its own, so that its faults are this method's
	s := &Settings{in, b, b.Side(in, &spec), map[settingColumn]*compute.Field{}, map[settingParam]compute.Entry{}}
	s.refuseRepeats()
	known := Fields(declared...)
	for _, rows := range s.rows.Tables {
		for _, col := range s.rows.Others(rows) {
			rows.Unread(col)
			header := rows.Table.Columns[col]
			if slices.ContainsFunc(known, func(f *compute.Field) bool { return names(f, header.Name) }) {
				continue
			}
			fix := "remove the column"
			labels := make([]string, len(known))
			for i, f := range known {
				labels[i] = f.Label
			}
			if near := reader.Nearest(header.Name, labels); near != "" {
				fix = "did you mean " + near + "?"
			}
			in.Refuse(reader.Faultf(header.Header.At, "%q is not a parameter that can differ by segment; %s",
				header.Name, fix))
		}
	}
	return s
}

func (s *Settings) refuseRepeats() {
	type key struct {
		rows                      *compute.Rows
		segment, basis, component string
	}
	first := map[key]compute.Entry{}
	for _, row := range s.rows.Rows {
		e := row.Get(SegmentColumn)
		k := key{
			rows:      row.Rows,
			segment:   strings.ToLower(e.Text()),
			basis:     strings.ToLower(row.basis),
			component: row.component,
		}
		if earlier, repeated := first[k]; repeated {
			s.in.Refuse(
				e.Faultf("Segment %s is repeated from row %d; keep one of the rows", e.Text(), earlier.Cell.At.Row))
		}
		first[k] = e
	}
}

func names(f *compute.Field, label string) bool {
	key := reader.Key(label)
	return reader.Key(f.Label) == key || slices.ContainsFunc(f.Also, func(name string) bool {
		return reader.Key(name) == key
	})
}

// Get gives a setting for one triangle: from Segment settings, else from the
// parameters. In each, a measure in front beats the plain name.
func (s *Settings) Get(setting *Setting, series *Series) compute.Entry {
	return s.get(setting, series, true)
}

// GetIf is Get for a setting that may not be needed. Then only a typed value
// is read, so that no unused default is listed among the assumptions.
func (s *Settings) GetIf(needed bool, setting *Setting, series *Series) compute.Entry {
	return s.get(setting, series, needed)
}

func (s *Settings) get(setting *Setting, series *Series, needed bool) compute.Entry {
	if s.besideTrend(setting) {
		return s.getBesideTrend(setting.trend, series, needed)
	}
	var fields []*compute.Field
	for _, m := range s.book.measuresOf(series) {
		if f := setting.byMeasure[m]; f != nil {
			fields = append(fields, f)
		}
	}
	fields = append(fields, setting.Plain)
	for _, row := range slices.Backward(s.rows.For(series.Segment)) {
		for _, f := range fields {
			if column := s.column(row.Rows, f); column != nil && row.Get(column).Given {
				return row.Get(column)
			}
		}
	}
	key := settingParam{setting, series.Measure, series.Table.Sheet, needed}
	e, ok := s.params[key]
	if !ok {
		e = s.param(fields, series, needed)
		s.params[key] = e
	}
	return e
}

// param reads the first of the fields that is given. One on the triangle's own
// sheet beats those beside other triangles, and those beside another segment's do not count.
func (s *Settings) param(fields []*compute.Field, series *Series, needed bool) compute.Entry {
	for i, f := range fields {
		own := slices.ContainsFunc(series.Table.Sheet.Params, func(p reader.Param) bool {
			return p.Value.Kind != reader.Empty && names(f, p.Label.String())
		})
		view := s.in.Except(slices.DeleteFunc(slices.Clone(s.book.sheets), func(sheet *reader.Sheet) bool {
			return sheet == series.Table.Sheet || !own && slices.Contains(series.Segment.sheets, sheet)
		})...)
		if !view.Given(f) && s.in.Given(f) && i == len(fields)-1 && needed {
			s.in.Warn("%s stands on the sheets of only some triangles, and applies to those alone. "+
				"Put it on a sheet with no triangle to set it for all.", f.Label)
		}
		if view.Given(f) || needed && i == len(fields)-1 {
			return view.Get(f)
		}
	}
	return compute.Entry{}
}

func (s *Settings) column(rows *compute.Rows, f *compute.Field) *compute.Field {
	bound, ok := s.columns[settingColumn{rows, f}]
	if !ok {
		for _, col := range rows.Others() {
			if like := *f; names(f, rows.Table.Columns[col].Name) {
				like.MayBeEmpty = true
				bound = rows.Bind(col, &like)
			}
		}
		s.columns[settingColumn{rows, f}] = bound
	}
	return bound
}

// measuresOf gives the measures whose settings reach a triangle. Plain losses
// stand for incurred where a study has none.
func (b *Book) measuresOf(series *Series) []Measure {
	if series.Measure == Losses && series.Segment.termsOf(Incurred) == nil {
		return []Measure{Losses, Incurred}
	}
	return []Measure{series.Measure}
}
