package compute

import (
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Where a parameter came from, other than a cell.
const (
	fromCommandLine   = "command line"
	fromConfiguration = "configuration"
)

// given is a parameter's value as typed somewhere.
type given struct {
	cell   reader.Cell
	origin string
	unit   string // of money, as its label states it
}

func (g given) fault(text string) *reader.Fault {
	if g.cell.At.Sheet == nil && g.origin != "" {
		text += " (from the " + g.origin + ")"
	}
	return &reader.Fault{At: g.cell.At, Text: text}
}

func (g given) agrees(other given) bool {
	if g.cell.Kind == reader.Number && other.cell.Kind == reader.Number {
		return g.cell.Number*max(1, scaleOf(g.unit).size) == other.cell.Number*max(1, scaleOf(other.unit).size)
	}
	return g.cell.String() == other.cell.String() || g.cell.Kind == reader.Text && matchesLoosely(g.cell.String(), other.cell.String())
}

// matchesLoosely compares words, but not texts with figures, where a point or a sign matters.
func matchesLoosely(a, b string) bool {
	return matches(a, b) && !slices.ContainsFunc([]byte(a), func(c byte) bool { return c >= '0' && c <= '9' })
}

// find gives the values of a parameter at the first level that has any: the
// command line, the method's own sheets, the other sheets, the configuration.
func (p *Plan) find(f *Field, own, others []*reader.Sheet) []given {
	settings := p.options.Settings
	for _, found := range [][]given{
		inSettings(f, settings.Overrides, fromCommandLine), onSheets(f, p.overrides),
		onSheets(f, own), onSheets(f, others),
		onSheets(f, p.defaults), inSettings(f, settings.Defaults, fromConfiguration),
	} {
		if len(found) > 0 {
			return found
		}
	}
	return nil
}

// first is find for a parameter that sheets need not agree on. Its origin is "" if there is none.
func (p *Plan) first(f *Field, sheets []*reader.Sheet) given {
	if found := p.find(f, sheets, nil); len(found) > 0 {
		return found[0]
	}
	return given{}
}

func inSettings(f *Field, settings []Setting, origin string) []given {
	for _, s := range slices.Backward(settings) {
		if c := reader.ParseCell(s.Value); matches(s.Label, f.names()...) && c.Kind != reader.Empty {
			return []given{{cell: c, origin: origin}}
		}
	}
	return nil
}

func onSheets(f *Field, sheets []*reader.Sheet) []given {
	var found []given
	names := f.names()
	for _, s := range sheets {
		for _, p := range s.Params {
			label, unit := splitLabel(p.Label.String())
			if p.Value.Kind != reader.Empty && matches(label, names...) {
				found = append(found, given{cell: p.Value, origin: p.Value.At.String(), unit: unit})
			}
		}
	}
	return found
}
