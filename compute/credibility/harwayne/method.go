package harwayne

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

var (
	stateStandard = &compute.Field{
		Label: "State standard",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Expected losses for full credibility of home experience. It is needed as a parameter or in Standards.",
	}
	nationalStandard = &compute.Field{
		Label: "National standard",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Claims for full credibility of the other states. It is needed as a parameter or in Standards.",
	}
	exponent    = field.WithDefault(field.Exponent, "2/3")
	nationalCap = &compute.Field{
		Label:   "National cap",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "50%",
		Help:    "The most that the other states may take of the weight that home experience leaves.",
	}

	partName = &compute.Field{
		Label:   "Part",
		Default: "All",
		Help:    "A part of the pure premium, such as serious, non-serious or medical.",
	}
	classLosses = &compute.Field{
		Label:      "Losses",
		Also:       paneltable.Losses.Also,
		Type:       compute.Amount,
		Range:      compute.AtLeast(0),
		MayBeEmpty: true,
		Help:       "Developed and on level.",
	}
	classClaims = &compute.Field{
		Label: "Claims",
		Also:  paneltable.Claims.Also,
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The claim count. Only other states need it.",
	}
	classYear  = &compute.Field{Label: "Year", Also: paneltable.Year.Also, Help: "The years are added together."}
	underlying = &compute.Field{
		Label: "Underlying pure premium",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "In the current rates, brought to the new level, for each unit of exposure.",
	}

	experienceTable = &compute.TableSpec{
		Caption:  "Class experience",
		Needed:   true,
		Help:     "The experience of every state. Each part's row repeats the class's exposure.",
		Required: []*compute.Field{field.StateName, field.ClassName, paneltable.Exposure, classLosses},
		Optional: []*compute.Field{classClaims, partName, classYear},
	}
	classesTable = &compute.TableSpec{
		Caption:  "Classes",
		Needed:   true,
		Help:     "What is priced. It may hold classes with no home experience.",
		Required: []*compute.Field{field.ClassName, underlying},
		Optional: []*compute.Field{partName},
		Key:      []*compute.Field{partName, field.ClassName},
	}
	standardsTable = &compute.TableSpec{
		Caption:  "Standards",
		Help:     "The standards by part. An empty cell falls back on the parameter.",
		Required: []*compute.Field{partName},
		Optional: []*compute.Field{stateStandard, nationalStandard},
		Key:      []*compute.Field{partName},
	}
)

// Method declares harwayne-credibility.
var Method = &compute.Method{
	ID:    "harwayne-credibility",
	Title: "Three-way class credibility (Harwayne)",
	Question: "What pure premium should each class get from its own state's experience, other states' at this " +
		"state's cost level, and the current rate?",
	Source:  "Frank Harwayne's method of 1977, as described by " + field.FeldblumPaper + ".",
	Params:  []*compute.Field{field.HomeState, stateStandard, nationalStandard, exponent, nationalCap},
	Tables:  []*compute.TableSpec{experienceTable, classesTable, standardsTable},
	Unasked: "on a table Class experience, with Underlying pure premium in Classes",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Has(experienceTable) && input.HasColumn(in, classesTable, underlying)
}

// part is one part of the pure premium.
type part struct {
	name            string
	byState         [][]Experience // then by class; nil for a state with no rows
	state, national compute.Entry  // the standards
	priced          []pricedClass
}

type pricedClass struct {
	class      int
	underlying compute.Entry
}

type study struct {
	parts           []*part
	states, classes []string
	order           []int // the priced classes, as Classes first names them
	home            int
	exponent, cap   float64
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{exponent: in.Get(exponent).Number, cap: in.Get(nationalCap).Number}
	table := in.Table(experienceTable)
	classes := in.Table(classesTable)
	standards := in.Table(standardsTable)
	data := paneltable.Read(in, table, paneltable.Columns{
		Risk:     field.ClassName,
		Keys:     []*compute.Field{partName, field.StateName},
		Exposure: []*compute.Field{paneltable.Exposure},
		Losses:   []*compute.Field{classLosses},
		Amounts:  []*compute.Field{classClaims},
	})
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.home, s.states = riskpanel.ReadHome(in, data, &data.Keys[1]), data.Keys[1].List
	if s.home < 0 {
		return nil, in.Err()
	}
	s.readClasses(in, data, classes)
	s.readExperience(in, data)
	s.readStandards(in, &data.Keys[0], standards)
	return s.calculate, in.Err()
}

// join finds one of a table's names among the known ones, or adds it. Punctuation is
// passed over unless the table has the other spelling too, as with classes 1.1 and 11.
func join(known, table *compute.Names, name string) int {
	if i := known.Index(name); i >= 0 && table.Index(known.List[i]) == table.Index(name) {
		return i
	}
	return input.AddName(known, name)
}

func (s *study) readClasses(in *compute.Inputs, data *paneltable.Data, classes *compute.Rows) {
	for _, name := range data.Keys[0].List {
		s.parts = append(s.parts, &part{name: name})
	}
	var typedClasses, typedParts compute.Names
	for row := range classes.Len() {
		typedClasses.Add(classes.Get(row, field.ClassName).Text())
		typedParts.Add(classes.Get(row, partName).Text())
	}
	seen, listed := map[[2]int]bool{}, map[int]bool{}
	for row := range classes.Len() {
		name, typedPart := classes.Get(row, field.ClassName), classes.Get(row, partName).Text()
		class := join(&data.Risks, &typedClasses, name.Text())
		p := join(&data.Keys[0], &typedParts, typedPart)
		if p == len(s.parts) {
			s.parts = append(s.parts, &part{name: typedPart})
			in.Warn("The part %s has no experience in any state, so its pure premiums stay as they are. "+
				"Check its spelling.", typedPart)
		}
		if seen[[2]int{p, class}] {
			in.Refuse(name.Faultf("the class %s is repeated in this part; keep one of the rows", name.Text()))
		}
		if !listed[class] {
			s.order = append(s.order, class)
		}
		seen[[2]int{p, class}], listed[class] = true, true
		s.parts[p].priced = append(s.parts[p].priced, pricedClass{
			class:      class,
			underlying: classes.Get(row, underlying),
		})
	}
	s.classes = data.Risks.List
	var missing compute.Names
	for _, r := range data.Rows {
		if r.Keys[1] == s.home && !seen[[2]int{r.Keys[0], r.Risk}] {
			missing.Add(s.classes[r.Risk] + s.parts[r.Keys[0]].suffix())
		}
	}
	if missing.List != nil {
		in.Warn("These have home experience but are missing from Classes, and so are not priced: %s.",
			compute.Some(missing.List))
	}
}

// suffix names the part after a class or state, unless it is the whole.
func (p *part) suffix() string {
	if p.name == "All" {
		return ""
	}
	return " (" + p.name + ")"
}

func (s *study) readExperience(in *compute.Inputs, data *paneltable.Data) {
	for _, p := range s.parts {
		p.byState = make([][]Experience, len(s.states))
		p.byState[s.home] = make([]Experience, len(s.classes))
	}
	uncounted := false
	for _, r := range data.Rows {
		state := &s.parts[r.Keys[0]].byState[r.Keys[1]]
		if *state == nil {
			*state = make([]Experience, len(s.classes))
		}
		(*state)[r.Risk] = Experience{Exposure: r.Exposure, Losses: r.Losses, Claims: data.Amount(r, 0)}
		uncounted = uncounted || r.Keys[1] != s.home && math.IsNaN(data.Amount(r, 0))
	}
	t := data.Table
	headed := t.Table.Column(classClaims.Also...) >= 0
	if uncounted && !headed {
		in.Refuse(t.Faultf("the other states need their claim counts; add a column Claims"))
	}
	for row := 0; uncounted && headed && row < t.Len(); row++ {
		if e := t.Get(row, classClaims); !e.Given &&
			!strings.EqualFold(t.Get(row, field.StateName).Text(), s.states[s.home]) &&
			t.Get(row, paneltable.Exposure).Number > 0 {
			in.Refuse(e.Faultf("a row of another state needs its claim count; type it, or 0"))
		}
	}
}

func (s *study) readStandards(in *compute.Inputs, parts *compute.Names, standards *compute.Rows) {
	rowOf := slices.Repeat([]int{-1}, len(s.parts))
	for row := range standards.Len() {
		if p := parts.Find(in, standards.Get(row, partName).Cell, "a part in Classes or the experience"); p >= 0 {
			rowOf[p] = row
		}
	}
	for i, p := range s.parts {
		if p.priced == nil {
			continue
		}
		get := func(f *compute.Field) compute.Entry {
			if rowOf[i] < 0 {
				if !in.Given(f) {
					in.Missing("there is no %s for the part %s; add it as a parameter, or in a table Standards",
						f.Label, p.name)
				}
				return in.Get(f)
			}
			e := in.Setting(standards, rowOf[i], f)
			if !e.Given {
				in.Refuse(standards.Get(rowOf[i], f).
					Faultf("the part %s has no %s; type it here, or as a parameter", p.name, f.Label))
			}
			return e
		}
		p.state, p.national = get(stateStandard), get(nationalStandard)
	}
}
