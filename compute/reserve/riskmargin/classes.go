package riskmargin

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/reader"
)

var (
	estimateColumn = &compute.Field{Label: "Central estimate", Type: compute.Amount, Help: "The mean of a lognormal outcome. Give CV or SD with it."}
	cvColumn       = &compute.Field{Label: "CV", Also: []string{"Coefficient of variation", "CoV"}, Type: compute.Ratio, Range: compute.AtLeast(0), Help: "The standard deviation over the mean; 0 for a certain amount."}
	sdColumn       = &compute.Field{Label: "SD", Also: []string{"Standard deviation"}, Type: compute.Amount, Range: compute.AtLeast(0), Help: "In place of CV."}
	lawColumn      = &compute.Field{Label: "Distribution", Type: compute.Distribution, Help: "In place of Central estimate and CV."}
	capColumn      = &compute.Field{Label: "Aggregate limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Default: "Unlimited", Help: "Caps the outcome."}
	rateOfClass    = &compute.Field{Label: "Factor", Type: compute.Factor, Range: compute.Above(0), Default: "1", Help: "A discount or exchange rate, applied after the cap."}
	groupColumn    = &compute.Field{Label: "Group", Help: "For two stages. A class with none is its own group."}
	classesTable   = &compute.TableSpec{Caption: "Classes", AnyCaption: true, Required: []*compute.Field{history.ClassColumn}, Key: []*compute.Field{history.ClassColumn},
		Optional: []*compute.Field{estimateColumn, cvColumn, sdColumn, lawColumn, capColumn, rateOfClass, groupColumn},
		Accept:   func(t *reader.Table) bool { return hasSpread(t) || terse.ColumnOf(t, lawColumn) >= 0 },
		Help:     "One row for each class. Without it, the segments of the triangles are the classes, with Mack's reserves and standard errors."}

	outcomeColumn = &compute.Field{Label: "Outcome", Type: compute.Amount, MayBeEmpty: true}
	outcomesTable = &compute.TableSpec{Caption: "Simulated outcomes", Others: "one column for each class, headed with its name",
		Help: "Equally likely outcomes, such as a bootstrap's, of the classes whose row gives no distribution. Their order does not matter.", Blank: [][]string{{"First", "Second"}}}
)

func hasSpread(t *reader.Table) bool {
	return terse.ColumnOf(t, history.ClassColumn) >= 0 && terse.ColumnOf(t, estimateColumn) >= 0 && (terse.ColumnOf(t, cvColumn) >= 0 || terse.ColumnOf(t, sdColumn) >= 0)
}

// marginClass is a class with the cells that its mean and standard deviation lead back to.
type marginClass struct {
	Class
	name     string
	group    compute.Entry
	mean, sd compute.Value
	cv       compute.Entry // where the standard deviation is this times the mean
}

func classNames(classes []marginClass) (names []string) {
	for _, c := range classes {
		names = append(names, c.name)
	}
	return names
}

func readClasses(in *compute.Inputs) []marginClass {
	rows, outcomes := in.Table(classesTable), in.Table(outcomesTable)
	if in.Err() != nil {
		return nil
	}
	var headers compute.Names
	columns := map[int]int{}
	for _, col := range outcomes.Others() {
		columns[headers.Add(outcomes.Table.Columns[col].Header.String())], columns[headers.Add(outcomes.Table.Columns[col].Name)] = col, col
		outcomes.Unread(col)
	}
	classes := make([]marginClass, rows.Len())
	for row := range classes {
		name := rows.Get(row, history.ClassColumn)
		c := marginClass{Class: Class{Limit: rows.Get(row, capColumn).Number, Factor: rows.Get(row, rateOfClass).Number}, name: name.Text(), group: rows.Get(row, groupColumn)}
		var simulated []float64
		if i := headers.Index(c.name); i >= 0 {
			simulated = slices.DeleteFunc(outcomes.Numbers(outcomes.Bind(columns[i], outcomeColumn)), math.IsNaN)
		}
		if c.Distribution = classDistribution(in, rows, row, simulated); c.Distribution != nil && !compute.Num(c.Mean()+c.SD()).IsNumber() {
			in.Refuse(rows.Get(row, lawColumn).Or(name).Faultf("%s has no finite variance, so no margin can be set; give it an Aggregate limit, or a lighter tail", c.name))
		} else if c.Distribution != nil {
			c.mean, c.sd = terse.Linked(c.Mean(), rows.Get(row, estimateColumn)), terse.Linked(c.SD(), rows.Get(row, sdColumn))
			if cv := rows.Get(row, cvColumn); terse.Nearly(c.SD(), cv.Number*c.Mean()) {
				c.cv = cv
			}
		}
		classes[row] = c
	}
	return classes
}

// classDistribution reads the one way in which a row gives its distribution; nil if it is refused.
func classDistribution(in *compute.Inputs, rows *compute.Rows, row int, simulated []float64) dist.Distribution {
	name, mean, cv, sd, law := rows.Get(row, history.ClassColumn), rows.Get(row, estimateColumn), rows.Get(row, cvColumn), rows.Get(row, sdColumn), rows.Get(row, lawColumn)
	spread := cv.Or(sd)
	if len(simulated) > 0 && (law.Given || spread.Given) {
		in.Warn("The simulated outcomes of %s are not used, since its row in Classes gives a distribution.", name.Text())
	}
	switch {
	case law.Given && spread.Given:
		in.Refuse(spread.Faultf("%s has both a Distribution and a CV or SD; empty one of them", name.Text()))
	case law.Given || len(simulated) > 0 && !spread.Given:
		d := law.Dist
		if !law.Given {
			d = dist.Empirical(simulated)
		}
		if own := dist.Mean(d); mean.Given && math.Abs(own-mean.Number) > 0.001*math.Abs(own) {
			in.Warn("The central estimate of %s is not used. Its distribution's own mean, %s, is.", name.Text(), compute.Amount.Prose(own))
		}
		return d
	case !mean.Given || !spread.Given:
		in.Refuse(name.Faultf("%s has no distribution; give it a Central estimate with a CV or SD, a Distribution, or a column in Simulated outcomes", name.Text()))
	case cv.Given && sd.Given && math.Abs(cv.Number*mean.Number-sd.Number) > 0.005*math.Abs(mean.Number):
		in.Refuse(sd.Faultf("the SD of %s is not its CV times its central estimate; empty one of them", name.Text()))
	case spread.Number == 0 || mean.Number == 0 && cv.Given:
		return dist.Constant{Value: mean.Number}
	case mean.Number <= 0:
		in.Refuse(mean.Faultf("a lognormal needs a central estimate above 0; give %s a Distribution such as normal(mean, sd), or a CV of 0", name.Text()))
	default:
		return dist.LognormalFromMean(mean.Number, terse.Pick(cv.Given, cv.Number, sd.Number/mean.Number))
	}
	return nil
}

// mostSegments bounds the segments that are taken as classes, since every pair is listed.
const mostSegments = 100

// runOnMack takes each study's segments as the classes, on the first measure that has them.
func (m *marginInputs) runOnMack(run *compute.Run) error {
	analyses, err := run.ResultOf(mack.Method)
	if err != nil {
		return err
	}
	why, ran := errors.New("the triangles have no segments of losses to take as classes; add a table captioned Classes"), false
	for _, measure := range []development.Measure{development.Paid, development.Losses, development.Incurred} {
		for _, mack := range analyses {
			if t := mack.Find("segments"); t == nil || t.Columns[t.Col("reserve")].Label != measure.Reserve() {
				continue
			}
			classes := classesOfMack(mack)
			if err := m.checkSegments(classes); err != nil {
				why = err
				continue
			}
			x := &marginExhibits{Analysis: run.Analysis(), marginInputs: m, classes: classes}
			x.explainMack(mack, measure)
			entered, stray := align(m.entered, classNames(classes))
			for _, i := range stray {
				x.Note("The matrix names %s, which is not a segment and is passed over.", m.entered.Labels[i])
			}
			if err := x.write(run, entered); err != nil {
				return err
			}
			ran = true
		}
		if ran {
			return nil
		}
	}
	return why
}

func classesOfMack(mack *compute.Analysis) (classes []marginClass) {
	t := mack.Find("segments")
	for _, row := range t.Body().Rows {
		mean, sd := t.At(row, "reserve").Float(), t.At(row, "standard_error").Float()
		c := marginClass{Class: Class{Distribution: dist.Constant{Value: mean}, Limit: math.Inf(1), Factor: 1}, name: t.At(row, "segment").Text(),
			mean: compute.Num(mean).Is("mack:segments[segment = class].reserve"), sd: compute.Num(sd).Is("mack:segments[segment = class].standard_error")}
		if sd > 0 && mean > 0 {
			c.Distribution = dist.LognormalFromMean(mean, sd/mean)
		} else if sd > 0 {
			c.Distribution = dist.Normal{Mean: mean, SD: sd}
		}
		classes = append(classes, c)
	}
	return classes
}

// checkSegments explains a matrix that is not of these segments, and refuses one with a misspelled label.
func (m *marginInputs) checkSegments(classes []marginClass) error {
	names := classNames(classes)
	_, stray := align(m.entered, names)
	switch matched := len(m.entered.Labels) - len(stray); {
	case m.matrix != nil && matched == 0:
		return fmt.Errorf("the matrix of correlations (%s) names %s, but the segments are %s; label it with the segments, or add a table captioned Classes",
			m.matrix.Table.At, compute.Some(m.entered.Labels), compute.Some(names))
	case len(stray) > 0 && matched < len(names):
		label, fix := m.matrix.Table.Cell(stray[0], 0), "choose from "+compute.Some(names)
		if near := reader.Nearest(label.String(), names); near != "" {
			fix = fmt.Sprintf("did you mean %q?", near)
		}
		return reader.Faultf(label.At, "%q is not a segment of the triangles; %s", label.String(), fix)
	case len(names) > mostSegments:
		return fmt.Errorf("%d segments are too many to take as classes; set Segment by to add them up into at most %d", len(names), mostSegments)
	}
	return nil
}

func (x *marginExhibits) explainMack(mack *compute.Analysis, measure development.Measure) {
	x.Link("mack", mack)
	x.Subject, x.Valuation = mack.Subject, mack.Valuation
	x.source = " The classes are the segments, with the chain ladder reserves and Mack standard errors of " + map[development.Measure]string{
		development.Paid: "paid losses", development.Losses: "losses", development.Incurred: "incurred losses"}[measure] + "."
	x.Note("The central estimate is the chain ladder's, not a selected reserve, and Mack's errors leave out the risk of a wrong model. Add a table captioned Classes to set both yourself.")
	if mack.Valuation != "" {
		x.source = strings.TrimSuffix(x.source, ".") + " at " + mack.Valuation + "."
	}
	if measure == development.Incurred {
		x.Warn("The risk margin rests on incurred losses, so its central estimate and provision are IBNR alone. Add the case reserves to both.")
	}
	var normal, certain []string
	for _, c := range x.classes {
		if !(c.sd.Float() > 0) {
			certain = append(certain, c.name)
		} else if c.Mean() <= 0 {
			normal = append(normal, c.name)
		}
	}
	if normal != nil {
		x.Warn("The risk margin takes a normal distribution for %s, since a reserve that is not above 0 cannot be lognormal.", compute.Some(normal))
	}
	if certain != nil {
		x.Warn("Mack gives no standard error for %s, so the risk margin takes that reserve as certain.", compute.Some(certain))
	}
}
