package history

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/reader"
)

var (
	MeasureParam = &compute.Field{Label: "Correlation measure", Default: "spearman", Help: "The measure that gives the linear correlations, where they are estimated from past movements.",
		Choices: []compute.Choice{{ID: "spearman", Label: "Spearman"}, {ID: "kendall", Label: "Kendall"}, {ID: "pearson", Label: "Pearson"}}}

	movementColumn = &compute.Field{Label: "Movement", Type: compute.Amount, Default: "0", Help: "Such as the change in incurred claims."}
	MovementsTable = &compute.TableSpec{Caption: "Movements", Required: []*compute.Field{ClassColumn, movementColumn}, Others: "columns that describe a movement, such as its year or region",
		Help: "Past movements in long form, in place of Observations.", Blank: [][]string{{"Year", "Region", "Class", "Movement"}}}

	criterionColumn = &compute.Field{Label: "Criterion", Help: "Any name. The first is the selected one."}
	groupByColumn   = &compute.Field{Label: "Group by", Otherwise: "every descriptive column", Help: "Columns of Movements, with commas. Each combination of their values is one observation."}
	splitByColumn   = &compute.Field{Label: "Split by", Help: "One column. Correlations are measured within each of its values, and averaged."}
	CriteriaTable   = &compute.TableSpec{Caption: "Criteria", Required: []*compute.Field{criterionColumn}, Key: []*compute.Field{criterionColumn},
		Optional: []*compute.Field{groupByColumn, splitByColumn}, Help: "The ways to add up Movements."}

	splitSegment = &compute.Field{Label: "Segment", Help: "A value of a Split by column."}
	splitWeight  = &compute.Field{Label: "Weight", Type: compute.Amount, Range: compute.AtLeast(0), Help: "Such as premium."}
	SplitWeights = &compute.TableSpec{Caption: "Weights", Required: []*compute.Field{splitSegment, splitWeight}, Key: []*compute.Field{splitSegment},
		Help: "Weights of a split's segments, in place of their numbers of observations."}
)

// History is past movements, added up in each of the ways that the user asks for.
type History struct {
	Classes  []string
	Criteria []criterion
	Measure  CorrelationMeasure
}

type criterion struct {
	Name     string
	Split    bool
	Segments []Movements
}

// ReadHistory reads Observations or Movements, or gives nil if there are none or they are refused.
func ReadHistory(in *compute.Inputs) *History {
	observations, movements := dependence.ReadObservations(in), in.Table(MovementsTable)
	if observations != nil && movements != nil {
		in.Refuse(movements.Faultf("there are both Observations and Movements; keep one of the tables"))
	}
	if observations == nil && movements == nil || in.Err() != nil {
		return nil
	}
	h := &History{Measure: CorrelationMeasure(max(0, slices.Index([]string{"spearman", "kendall", "pearson"}, in.Get(MeasureParam).Word)))}
	if observations != nil {
		h.Classes, h.Criteria = observations.Names, []criterion{{Name: "All", Segments: []Movements{{Values: observations.Values, Weight: math.NaN()}}}}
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

func (h *History) readMovements(in *compute.Inputs, rows *compute.Rows) {
	l := &ledger{classes: codeColumn(rows.Table, terse.ColumnOf(rows.Table, ClassColumn)), amounts: rows.Numbers(movementColumn)}
	for _, col := range rows.Others() {
		if l.headers.Add(rows.Table.Columns[col].Name) == len(l.columns) {
			l.columns = append(l.columns, codeColumn(rows.Table, col))
		}
	}
	if h.Classes = l.classes.values; len(h.Classes) < 2 {
		in.Refuse(rows.Get(0, ClassColumn).Faultf("%s is the only class; add the movements of at least one more", h.Classes[0]))
	} else if len(h.Classes) > 500 {
		in.Refuse(rows.Faultf("the Class column has %d different names; it should name at most 500 classes of business", len(h.Classes)))
	}
	if l.columns == nil {
		in.Refuse(rows.Faultf("nothing says which movements belong together; add a column such as Year"))
	}
	criteria := in.Table(CriteriaTable)
	if in.Err() == nil && criteria == nil {
		h.Criteria = []criterion{{Name: "All", Segments: l.addUp(l.columns, nil)}}
	}
	for row := 0; in.Err() == nil && row < criteria.Len(); row++ {
		groupBy, splitBy := l.named(in, criteria.Get(row, groupByColumn)), l.named(in, criteria.Get(row, splitByColumn))
		c := criterion{Name: criteria.Get(row, criterionColumn).Text(), Split: splitBy != nil}
		if groupBy == nil {
			groupBy = l.columns
		}
		if len(splitBy) > 1 {
			in.Refuse(criteria.Get(row, splitByColumn).Faultf("a criterion is split by one column; keep one"))
		}
		if c.Segments = l.addUp(groupBy, splitBy); c.Split {
			weigh(in, c, splitBy[0].values)
		}
		h.Criteria = append(h.Criteria, c)
	}
}

// named finds the descriptive columns that a cell lists.
func (l *ledger) named(in *compute.Inputs, e compute.Entry) (columns []*coded) {
	for name := range strings.FieldsFuncSeq(terse.Pick(e.Given, e.Text(), ""), func(r rune) bool { return r == ',' || r == ';' }) {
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
			segments = append(segments, Movements{Values: make([][]float64, len(l.classes.values)), Weight: math.NaN()})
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
	rows := in.Table(SplitWeights)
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
			c.Segments[s].Weight = rows.Get(row, splitWeight).Number
		} else {
			lacking = append(lacking, name)
		}
	}
	if len(lacking) == len(segments) {
		in.Warn("Weights names no segment of the criterion %s, so its segments are weighted by their observations.", c.Name)
	} else if lacking != nil {
		in.Refuse(rows.Faultf("the criterion %s has weights for only some of its segments; add %s", c.Name, compute.Some(lacking)))
	}
}

const (
	SharedPattern   = "A shared development pattern, or growth in volume, makes raw movements look correlated. Take both out before relying on these figures."
	NotIndependence = "A correlation of zero is not independence: classes may still move together in the worst years."
)

// Measured gives a criterion's pairs, and warns of those that are missing or rest on little.
func (h *History) Measured(ctx context.Context, a *compute.Analysis, c criterion) ([]ClassPair, error) {
	pairs, err := MeasureCorrelations(ctx, c.Segments)
	var missing, thin []string
	for _, p := range pairs {
		if name := h.Classes[p.First] + " with " + h.Classes[p.Second]; math.IsNaN(p.Spearman) {
			missing = append(missing, name)
		} else if p.Observations < 20 {
			thin = append(thin, name)
		}
	}
	under := terse.Pick(len(h.Criteria) > 1, " by the criterion "+c.Name, "")
	if missing != nil {
		a.Warn("No correlation can be measured%s for %s, which takes three observations and some spread in both. None is assumed.", under, compute.Some(missing))
	}
	if thin != nil {
		a.Warn("Under 20 observations stand behind the correlation%s of %s, so it is very unsure.", under, terse.Pick(len(thin) == len(pairs) && len(thin) > 1, "every pair", compute.Some(thin)))
	}
	return pairs, err
}

// AsEntered gives the selected linear correlations of the pairs that can be measured.
func (h *History) AsEntered(ctx context.Context, a *compute.Analysis) (dependence.Entered, error) {
	entered := dependence.None(h.Classes)
	pairs, err := h.Measured(ctx, a, h.Criteria[0])
	if err != nil {
		return entered, err
	}
	repaired, err := dependence.Repair(a.Warn, "estimated correlations", LinearMatrix(len(h.Classes), pairs, h.Measure))
	for _, p := range pairs {
		if err == nil && !math.IsNaN(p.Spearman) {
			entered.Set(p.First, p.Second, compute.Entry{Number: repaired.Matrix.At(p.First, p.Second)})
		}
	}
	a.Warn("The correlations are estimated from past movements. %s", SharedPattern)
	return entered, err
}

var (
	ClassColumn = &compute.Field{Label: "Class", Also: []string{"Class of business"}, Help: "The name of the class."}
)
