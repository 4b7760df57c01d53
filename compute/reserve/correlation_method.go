package reserve

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/reader"
)

var (
	correlationMeasure = &compute.Field{Label: "Correlation measure", Default: "spearman", Help: "The measure that gives the linear correlations, where they are estimated from past movements.",
		Choices: []compute.Choice{{ID: "spearman", Label: "Spearman"}, {ID: "kendall", Label: "Kendall"}, {ID: "pearson", Label: "Pearson"}}}

	movementColumn = &compute.Field{Label: "Movement", Type: compute.Amount, Default: "0", Help: "Such as the change in incurred claims."}
	movementsTable = &compute.TableSpec{Caption: "Movements", Required: []*compute.Field{classColumn, movementColumn}, Others: "columns that describe a movement, such as its year or region",
		Help: "Past movements in long form, in place of Observations.", Blank: [][]string{{"Year", "Region", "Class", "Movement"}}}

	criterionColumn = &compute.Field{Label: "Criterion", Help: "Any name. The first is the selected one."}
	groupByColumn   = &compute.Field{Label: "Group by", Otherwise: "every descriptive column", Help: "Columns of Movements, with commas. Each combination of their values is one observation."}
	splitByColumn   = &compute.Field{Label: "Split by", Help: "One column. Correlations are measured within each of its values, and averaged."}
	criteriaTable   = &compute.TableSpec{Caption: "Criteria", Required: []*compute.Field{criterionColumn}, Key: []*compute.Field{criterionColumn},
		Optional: []*compute.Field{groupByColumn, splitByColumn}, Help: "The ways to add up Movements."}

	splitSegment = &compute.Field{Label: "Segment", Help: "A value of a Split by column."}
	splitWeight  = &compute.Field{Label: "Weight", Type: compute.Amount, Range: compute.AtLeast(0), Help: "Such as premium."}
	splitWeights = &compute.TableSpec{Caption: "Weights", Required: []*compute.Field{splitSegment, splitWeight}, Key: []*compute.Field{splitSegment},
		Help: "Weights of a split's segments, in place of their numbers of observations."}

	copulaDegrees = &compute.Field{Label: "Degrees of freedom", Type: compute.Number, Range: degreesParam.Range, Help: "Of one t copula."}
	copulasTable  = &compute.TableSpec{Caption: "Copulas", Required: []*compute.Field{copulaDegrees}, Key: []*compute.Field{copulaDegrees}, Help: "The t copulas to try, in place of 3, 10, 15 and 25."}
)

// EmpiricalCorrelationMethod estimates the correlations between classes from past movements, and finds the closest copula.
var EmpiricalCorrelationMethod = &compute.Method{
	ID:       "empirical-correlation",
	Title:    "Empirical correlations",
	Question: "What correlations between classes do past claim movements show, is the matrix usable, and which copula is closest to the data?",
	Source:   piwcewicz,
	Params:   []*compute.Field{correlationMeasure, copulaDraws, compute.Seed},
	Tables:   []*compute.TableSpec{dependence.ObservationsTable, movementsTable, criteriaTable, splitWeights, copulasTable},
	Prepare:  prepareCorrelation,
}

// history is past movements, added up in each of the ways that the user asks for.
type history struct {
	classes  []string
	criteria []criterion
	measure  CorrelationMeasure
}

type criterion struct {
	name     string
	split    bool
	segments []Movements
}

func prepareCorrelation(in *compute.Inputs) (compute.Calculation, error) {
	h := readHistory(in)
	if h == nil && in.Err() == nil {
		in.Missing("empirical-correlation needs a table captioned Observations, or one captioned Movements; add one (`exhibit new empirical-correlation` shows the layout)")
	}
	draws := in.Get(copulaDraws)
	opt := CopulaOptions{DegreesOfFreedom: []float64{3, 10, 15, 25}, Simulations: draws.Int(), Seed: int64(in.Get(compute.Seed).Int())}
	if rows := in.Table(copulasTable); rows != nil {
		opt.DegreesOfFreedom = rows.Numbers(copulaDegrees)
	}
	if h != nil && len(h.classes)*opt.Simulations > mostDraws {
		in.Refuse(draws.Faultf("%s", tooManyDraws(len(h.classes))))
	}
	return func(run *compute.Run) error {
		return (&correlationExhibits{Analysis: run.Analysis(), history: h}).write(run.Context(), opt)
	}, in.Err()
}

// readHistory reads Observations or Movements, or gives nil if there are none or they are refused.
func readHistory(in *compute.Inputs) *history {
	observations, movements := dependence.ReadObservations(in), in.Table(movementsTable)
	if observations != nil && movements != nil {
		in.Refuse(movements.Faultf("there are both Observations and Movements; keep one of the tables"))
	}
	if observations == nil && movements == nil || in.Err() != nil {
		return nil
	}
	h := &history{measure: CorrelationMeasure(max(0, slices.Index([]string{"spearman", "kendall", "pearson"}, in.Get(correlationMeasure).Word)))}
	if observations != nil {
		h.classes, h.criteria = observations.Names, []criterion{{name: "All", segments: []Movements{{observations.Values, math.NaN()}}}}
		return h
	}
	h.readMovements(in, movements)
	return h
}

// coded is a column whose values are numbered in order of first appearance, whatever their case.
type coded struct {
	values []string
	codes  []int
}

func codeColumn(t *reader.Table, col int) *coded {
	c, known := &coded{codes: make([]int, t.Len())}, map[string]int{}
	for row := range c.codes {
		text := t.Cell(row, col).String()
		code, ok := known[text]
		if !ok {
			if code, ok = known[strings.ToLower(text)]; !ok {
				code, c.values = len(c.values), append(c.values, text)
			}
			known[text], known[strings.ToLower(text)] = code, code
		}
		c.codes[row] = code
	}
	return c
}

// ledger is a Movements table, ready to be added up.
type ledger struct {
	classes *coded
	amounts []float64
	headers compute.Names
	columns []*coded // beside the headers
}

func (h *history) readMovements(in *compute.Inputs, rows *compute.Rows) {
	l := &ledger{classes: codeColumn(rows.Table, columnOf(rows.Table, classColumn)), amounts: rows.Numbers(movementColumn)}
	for _, col := range rows.Others() {
		if l.headers.Add(rows.Table.Columns[col].Name) == len(l.columns) {
			l.columns = append(l.columns, codeColumn(rows.Table, col))
		}
	}
	if h.classes = l.classes.values; len(h.classes) < 2 {
		in.Refuse(rows.Get(0, classColumn).Faultf("%s is the only class; add the movements of at least one more", h.classes[0]))
	} else if len(h.classes) > 500 {
		in.Refuse(rows.Faultf("the Class column has %d different names; it should name at most 500 classes of business", len(h.classes)))
	}
	if l.columns == nil {
		in.Refuse(rows.Faultf("nothing says which movements belong together; add a column such as Year"))
	}
	criteria := in.Table(criteriaTable)
	if in.Err() == nil && criteria == nil {
		h.criteria = []criterion{{name: "All", segments: l.addUp(l.columns, nil)}}
	}
	for row := 0; in.Err() == nil && row < criteria.Len(); row++ {
		groupBy, splitBy := l.named(in, criteria.Get(row, groupByColumn)), l.named(in, criteria.Get(row, splitByColumn))
		c := criterion{name: criteria.Get(row, criterionColumn).Text(), split: splitBy != nil}
		if groupBy == nil {
			groupBy = l.columns
		}
		if len(splitBy) > 1 {
			in.Refuse(criteria.Get(row, splitByColumn).Faultf("a criterion is split by one column; keep one"))
		}
		if c.segments = l.addUp(groupBy, splitBy); c.split {
			weigh(in, c, splitBy[0].values)
		}
		h.criteria = append(h.criteria, c)
	}
}

// named finds the descriptive columns that a cell lists.
func (l *ledger) named(in *compute.Inputs, e compute.Entry) (columns []*coded) {
	for name := range strings.FieldsFuncSeq(pick(e.Given, e.Text(), ""), func(r rune) bool { return r == ',' || r == ';' }) {
		if i := l.headers.Index(strings.TrimSpace(name)); i >= 0 {
			columns = append(columns, l.columns[i])
		} else {
			in.Refuse(e.Faultf("%q is not a descriptive column of Movements; choose from %s", strings.TrimSpace(name), compute.Enumerate(l.headers.List, "and")))
		}
	}
	return columns
}

// addUp makes an observation of each combination that occurs in a segment. A class that is absent from it is 0.
func (l *ledger) addUp(groupBy, splitBy []*coded) (segments []Movements) {
	observations, keys := map[string]int{}, slices.Concat(splitBy, groupBy)
	var key []byte
	for row, amount := range l.amounts {
		s := 0
		if splitBy != nil {
			s = splitBy[0].codes[row]
		}
		if s == len(segments) {
			segments = append(segments, Movements{make([][]float64, len(l.classes.values)), math.NaN()})
		}
		key = key[:0]
		for _, c := range keys {
			key = binary.AppendVarint(key, int64(c.codes[row]))
		}
		values := segments[s].Values
		at, ok := observations[string(key)]
		if !ok {
			at, observations[string(key)] = len(values[0]), len(values[0])
			for j := range values {
				values[j] = append(values[j], 0)
			}
		}
		values[l.classes.codes[row]][at] += amount
	}
	return segments
}

// weigh gives a split's segments their weights, if the table has them.
func weigh(in *compute.Inputs, c criterion, segments []string) {
	rows := in.Table(splitWeights)
	if rows == nil {
		return
	}
	var names compute.Names
	for row := range rows.Len() {
		names.Add(rows.Get(row, splitSegment).Text())
	}
	var lacking []string
	for s, name := range segments {
		if row := names.Index(name); row >= 0 {
			c.segments[s].Weight = rows.Get(row, splitWeight).Number
		} else {
			lacking = append(lacking, name)
		}
	}
	if len(lacking) == len(segments) {
		in.Warn("Weights names no segment of the criterion %s, so its segments are weighted by their observations.", c.name)
	} else if lacking != nil {
		in.Refuse(rows.Faultf("the criterion %s has weights for only some of its segments; add %s", c.name, compute.Some(lacking)))
	}
}

const (
	sharedPattern   = "A shared development pattern, or growth in volume, makes raw movements look correlated. Take both out before relying on these figures."
	notIndependence = "A correlation of zero is not independence: classes may still move together in the worst years."
)

// measured gives a criterion's pairs, and warns of those that are missing or rest on little.
func (h *history) measured(ctx context.Context, a *compute.Analysis, c criterion) ([]ClassPair, error) {
	pairs, err := MeasureCorrelations(ctx, c.segments)
	var missing, thin []string
	for _, p := range pairs {
		if name := h.classes[p.First] + " with " + h.classes[p.Second]; math.IsNaN(p.Spearman) {
			missing = append(missing, name)
		} else if p.Observations < 20 {
			thin = append(thin, name)
		}
	}
	under := pick(len(h.criteria) > 1, " by the criterion "+c.name, "")
	if missing != nil {
		a.Warn("No correlation can be measured%s for %s, which takes three observations and some spread in both. None is assumed.", under, compute.Some(missing))
	}
	if thin != nil {
		a.Warn("Under 20 observations stand behind the correlation%s of %s, so it is very unsure.", under, pick(len(thin) == len(pairs) && len(thin) > 1, "every pair", compute.Some(thin)))
	}
	return pairs, err
}

// asEntered gives the selected linear correlations of the pairs that can be measured.
func (h *history) asEntered(ctx context.Context, a *compute.Analysis) (dependence.Entered, error) {
	entered := dependence.None(h.classes)
	pairs, err := h.measured(ctx, a, h.criteria[0])
	if err != nil {
		return entered, err
	}
	repaired, err := dependence.Repair(a.Warn, "estimated correlations", LinearMatrix(len(h.classes), pairs, h.measure))
	for _, p := range pairs {
		if err == nil && !math.IsNaN(p.Spearman) {
			entered.Set(p.First, p.Second, compute.Entry{Number: repaired.Matrix.At(p.First, p.Second)})
		}
	}
	a.Warn("The correlations are estimated from past movements. %s", sharedPattern)
	return entered, err
}
