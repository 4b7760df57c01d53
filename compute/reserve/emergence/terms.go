package emergence

import (
	"errors"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/reader"
)

var (
	modelColumn     = &compute.Field{Label: "Model", Help: "Any name."}
	dimensionColumn = &compute.Field{
		Label:   "Dimension",
		Choices: compute.Choices("age", "origin", "diagonal"),
		Help:    "What the range runs over.",
	}
	termFromColumn = &compute.Field{
		Label: "From",
		Help:  "The first age, origin or diagonal of the range, as the results label it.",
	}
	termToColumn = &compute.Field{Label: "To", Otherwise: "From", Help: "The last of the range."}
	shapeColumn  = &compute.Field{
		Label:   "Shape",
		Choices: compute.Choices("level", "between", "trend"),
		Default: "level",
		Help: "One shared value; a straight line between the neighbors; or one rate of growth from the position " +
			"before.",
	}
	modelTermsTable = &compute.TableSpec{
		Caption:  "Model terms",
		Many:     true,
		Required: []*compute.Field{modelColumn, dimensionColumn, termFromColumn},
		Optional: []*compute.Field{termToColumn, shapeColumn, development.SegmentColumn},
		Help: "Models of your own with few parameters. An age that is not listed has its own level; such an " +
			"origin or diagonal has no effect.",
	}

	baseColumn = &compute.Field{
		Label:   "Base",
		Choices: []compute.Choice{{ID: "amount"}, {ID: "chain ladder"}},
		Default: "amount",
		Help:    "Whether each age has an amount, or a factor on the previous cumulative.",
	}
	effectsColumn = &compute.Field{
		Label:   "Diagonal effects",
		Choices: compute.Choices("multiply", "add"),
		Default: "multiply",
		Help:    "How a diagonal's value enters.",
	}
	baseLevelColumn = &compute.Field{
		Label:   "Base level",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "Multiplies the reported origin values and divides those of the ages. It changes no fit.",
	}
	modelsTable = &compute.TableSpec{
		Caption:  "Models",
		Required: []*compute.Field{modelColumn},
		Key:      []*compute.Field{modelColumn},
		Optional: []*compute.Field{baseColumn, effectsColumn, baseLevelColumn},
		Help:     "The form of each model in Model terms.",
	}
)

// reducedModelRow is one of the user's models, before its labels are found in a triangle.
type reducedModelRow struct {
	name  compute.Entry
	form  ReducedModel
	used  bool          // by some triangle
	fault *reader.Fault // why the first triangle could not use it
}

type reducedModels struct {
	list  []*reducedModelRow
	names compute.Names
	terms *development.Side
}

func readReducedModels(in *compute.Inputs, book *development.Book) *reducedModels {
	r := &reducedModels{terms: book.Side(in, modelTermsTable)}
	for _, row := range r.terms.Rows {
		name := row.Get(modelColumn)
		if _, builtIn := modelLabels[strings.ToLower(name.Text())]; builtIn {
			in.Refuse(name.Faultf("%s is the name of a built-in model; choose another", name.Text()))
		}
		if r.index(name) < 0 {
			r.names.Add(name.Text())
			r.list = append(r.list, &reducedModelRow{name: name, form: ReducedModel{Name: name.Text()}})
		}
	}
	forms := in.Table(modelsTable)
	for row := range forms.Len() {
		name := forms.Get(row, modelColumn)
		if i := r.names.Find(in, name.Cell, "a model in Model terms"); i >= 0 {
			form := &r.list[i].form
			form.ChainLadder = forms.Get(row, baseColumn).Word == "chain ladder"
			form.AddDiagonals = forms.Get(row, effectsColumn).Word == "add"
			form.BaseLevel = forms.Get(row, baseLevelColumn).Number
		}
	}
	return r
}

func (r *reducedModels) index(name compute.Entry) int {
	return slices.IndexFunc(r.names.List, func(known string) bool { return strings.EqualFold(known, name.Text()) })
}

// addTo gives a triangle the models whose terms it can take.
func (r *reducedModels) addTo(s *study) {
	all := r.terms.For(s.Segment)
	for i, m := range r.list {
		rows := slices.DeleteFunc(slices.Clone(all), func(row *development.Row) bool {
			return r.index(row.Get(modelColumn)) != i
		})
		if len(rows) == 0 {
			continue
		}
		model, fault := s.bind(m.form, rows)
		if fault == nil {
			m.used = true
			s.options.Models = append(s.options.Models, model)
			s.models = append(s.models, m)
			continue
		}
		s.misfits = append(s.misfits, model.Name)
		if m.fault == nil {
			m.fault = fault
		}
	}
}

// refuse refuses the models that no triangle can take.
func (r *reducedModels) refuse(in *compute.Inputs) {
	for _, m := range r.list {
		if !m.used && m.fault != nil {
			in.Refuse(m.fault)
		}
	}
}

func (s *study) bind(model ReducedModel, rows []*development.Row) (ReducedModel, *reader.Fault) {
	for _, row := range rows {
		d := Dimension(row.Get(dimensionColumn).Choice())
		var ends [2]int
		for i, e := range []compute.Entry{row.Get(termFromColumn), row.Get(termToColumn).Or(row.Get(termFromColumn))} {
			ends[i] = s.position(d, e.Cell)
			if ends[i] < 0 {
				_, last := s.layout.span(d)
				return model, e.Faultf("the triangle has no %v %q; type one from %s to %s", d, e.Text(),
					s.label(d, 0).Print(compute.Year), s.label(d, last).Print(compute.Year))
			}
		}
		shape := TermShape(row.Get(shapeColumn).Choice())
		model.Terms = append(model.Terms, ModelTerm{Dimension: d, From: ends[0], To: ends[1], Shape: shape})
	}
	_, err := s.layout.cover(model)
	if fault, ok := errors.AsType[termError](err); ok {
		column := termFromColumn
		if fault.shape {
			column = shapeColumn
		}
		return model, rows[fault.term].Get(column).Faultf("%s", fault.text)
	}
	return model, nil
}

// position finds the age, origin or diagonal that a cell labels, or gives -1.
func (s *study) position(d Dimension, c reader.Cell) int {
	if d == ByOrigin {
		return development.FindOrigin(s.layout.Triangle, c)
	}
	_, last := s.layout.span(d)
	for at := range last + 1 {
		if c.Kind == reader.Number && s.label(d, at).Float() == c.Number {
			return at
		}
	}
	return -1
}

// label keys a position in the results. Yearly diagonals count from the first origin.
func (s *study) label(d Dimension, at int) compute.Value {
	switch first := s.layout.Origins[0]; {
	case d == ByAge:
		return s.AgeValue(s.layout.Ages[at])
	case d == ByOrigin:
		return development.OriginValue(s.layout.Origins[at])
	case first.Months == 12 && s.layout.step == 12:
		return compute.Int(first.Start/12 + at)
	}
	return compute.Int(at)
}
