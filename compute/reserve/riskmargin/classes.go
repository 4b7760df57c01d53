package riskmargin

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
	"github.com/exhibit/exhibit/reader"
)

var (
	estimateColumn = &compute.Field{
		Label: "Central estimate",
		Words: []string{"Mean", "Best estimate"},
		Type:  compute.Amount,
		Help:  "The mean of a lognormal outcome. Give CV or SD with it.",
	}
	cvColumn = &compute.Field{
		Label: "CV",
		Also:  []string{"Coefficient of variation", "CoV"},
		Type:  compute.Ratio,
		Range: compute.AtLeast(0),
		Help:  "The standard deviation over the mean; 0 for a certain amount.",
	}
	sdColumn = &compute.Field{
		Label: "SD",
		Also:  []string{"Standard deviation"},
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "In place of CV.",
	}
	distributionColumn = &compute.Field{
		Label: "Distribution",
		Type:  compute.Distribution,
		Help:  "In place of Central estimate and CV.",
	}
	capColumn = &compute.Field{
		Label:   "Aggregate limit",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Choices: compute.Unlimited(),
		Default: "Unlimited",
		Help:    "Caps the outcome.",
	}
	factorColumn = &compute.Field{
		Label:   "Factor",
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "A discount or exchange rate, applied after the cap.",
	}
	groupColumn  = &compute.Field{Label: "Group", Help: "For two stages. A class with none is its own group."}
	classesTable = &compute.TableSpec{
		Caption:    "Classes",
		AnyCaption: true,
		Required:   []*compute.Field{history.ClassColumn},
		Key:        []*compute.Field{history.ClassColumn},
		Optional: []*compute.Field{
			estimateColumn, cvColumn, sdColumn, distributionColumn, capColumn, factorColumn, groupColumn,
		},
		Accept: func(t *reader.Table) bool { return hasSpread(t) || input.ColumnOf(t, distributionColumn) >= 0 },
		Help: "One row for each class. Without it, the segments of the triangles are the classes, with Mack's " +
			"reserves and standard errors.",
	}

	outcomeColumn = &compute.Field{Label: "Outcome", Type: compute.Amount, MayBeEmpty: true}
	outcomesTable = &compute.TableSpec{
		Caption: "Simulated outcomes",
		Others:  "one column for each class, headed with its name",
		Help: "Equally likely outcomes, such as a bootstrap's, of the classes whose row gives no distribution. " +
			"Their order does not matter.",
		Blank: [][]string{{"First", "Second"}},
	}
)

func hasSpread(t *reader.Table) bool {
	has := func(f *compute.Field) bool { return input.ColumnOf(t, f) >= 0 }
	return has(history.ClassColumn) && has(estimateColumn) && (has(cvColumn) || has(sdColumn))
}

// class is a class with the cells that its mean and standard deviation lead back to.
type class struct {
	Class
	name     string
	group    compute.Entry
	mean, sd compute.Value
	cv       compute.Entry // where the standard deviation is this times the mean
}

func classNames(classes []class) (names []string) {
	for _, c := range classes {
		names = append(names, c.name)
	}
	return names
}

func readClasses(in *compute.Inputs) []class {
	rows, outcomes := in.Table(classesTable), in.Table(outcomesTable)
	if in.Err() != nil {
		return nil
	}
	var headers compute.Names
	columns := map[int]int{} // by header
	for _, col := range outcomes.Others() {
		column := outcomes.Table.Columns[col]
		columns[headers.Add(column.Header.String())] = col
		columns[headers.Add(column.Name)] = col
		outcomes.Unread(col)
	}
	classes := make([]class, rows.Len())
	for row := range classes {
		var simulated []float64
		if i := headers.Index(rows.Get(row, history.ClassColumn).Text()); i >= 0 {
			simulated = slices.DeleteFunc(outcomes.Numbers(outcomes.Bind(columns[i], outcomeColumn)), math.IsNaN)
		}
		classes[row] = readClass(in, rows, row, simulated)
	}
	return classes
}

func readClass(in *compute.Inputs, rows *compute.Rows, row int, simulated []float64) class {
	name := rows.Get(row, history.ClassColumn)
	c := class{name: name.Text(), group: rows.Get(row, groupColumn)}
	c.Class = Class{
		Distribution: classDistribution(in, rows, row, simulated),
		Limit:        rows.Get(row, capColumn).Number,
		Factor:       rows.Get(row, factorColumn).Number,
	}
	if c.Distribution == nil {
		return c
	}
	if !numeric.Finite(c.Mean() + c.SD()) {
		in.Refuse(
			rows.Get(row, distributionColumn).Or(name).Faultf("%s has no finite variance, so no margin can be set; "+
				"give it an Aggregate limit, or a lighter tail", c.name))
		return c
	}
	c.mean = input.Linked(c.Mean(), rows.Get(row, estimateColumn))
	c.sd = input.Linked(c.SD(), rows.Get(row, sdColumn))
	if cv := rows.Get(row, cvColumn); input.Nearly(c.SD(), cv.Number*c.Mean()) {
		c.cv = cv
	}
	return c
}

// classDistribution reads the one way in which a row gives its distribution; nil if it is refused.
func classDistribution(in *compute.Inputs, rows *compute.Rows, row int, simulated []float64) dist.Distribution {
	name, law := rows.Get(row, history.ClassColumn), rows.Get(row, distributionColumn)
	mean, cv, sd := rows.Get(row, estimateColumn), rows.Get(row, cvColumn), rows.Get(row, sdColumn)
	spread := cv.Or(sd)
	if len(simulated) > 0 && (law.Given || spread.Given) {
		in.Warn("The simulated outcomes of %s are not used, since its row in Classes gives a distribution.",
			name.Text())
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
			in.Warn("The central estimate of %s is not used. Its distribution's own mean, %s, is.", name.Text(),
				compute.Amount.Prose(own))
		}
		return d
	case !mean.Given || !spread.Given:
		in.Refuse(name.Faultf("%s has no distribution; give it a Central estimate with a CV or SD, a Distribution, "+
			"or a column in Simulated outcomes", name.Text()))
	case cv.Given && sd.Given && math.Abs(cv.Number*mean.Number-sd.Number) > 0.005*math.Abs(mean.Number):
		in.Refuse(sd.Faultf("the SD of %s is not its CV times its central estimate; empty one of them", name.Text()))
	case spread.Number == 0 || mean.Number == 0 && cv.Given:
		return dist.Constant{Value: mean.Number}
	case mean.Number <= 0:
		in.Refuse(mean.Faultf("a lognormal needs a central estimate above 0; give %s a Distribution such as "+
			"normal(mean, sd), or a CV of 0", name.Text()))
	case cv.Given:
		return dist.LognormalFromMean(mean.Number, cv.Number)
	default:
		return dist.LognormalFromMean(mean.Number, sd.Number/mean.Number)
	}
	return nil
}
