package limits

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// The inputs that several of these methods share.
var (
	severity = &compute.Field{Label: "Severity", Type: compute.Distribution, Otherwise: "the Claims table",
		Help: "The ground-up size of one occurrence, such as pareto(shape=1.1, scale=5000)."}
	basicLimit = &compute.Field{Label: "Basic limit", Type: compute.Amount, Range: compute.Above(0), Otherwise: "the smallest limit",
		Help: "The limit whose factor is 1."}
	severityUncertainty = &compute.Field{Label: "Severity uncertainty", Type: compute.Number, Range: compute.AtLeast(0).Below(1.0 / 3), Default: "0",
		Help: "The variance of a factor with mean 1 on the scale of the severity."}
	frequencyUncertainty = &compute.Field{Label: "Frequency uncertainty", Type: compute.Number, Range: compute.AtLeast(0), Default: "0",
		Help: "The variance of a factor with mean 1 on the expected count."}
	countDispersion = &compute.Field{Label: "Count dispersion", Type: compute.Number, Range: compute.AtLeast(-1), Default: "0",
		Help: "With that factor known, the count's variance is its mean times 1 plus this. Poisson is 0."}
	loadMultiplier = &compute.Field{Label: "Risk load multiplier", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "solved from a target load, or else 0",
		Help: "The risk load for each unit of variance."}
	totalRiskLoad = &compute.Field{Label: "Total risk load", Type: compute.Amount, Range: compute.AtLeast(0),
		Help: "A yearly amount from which the multiplier is solved."}
	averageRiskLoad = &compute.Field{Label: "Average risk load", Type: compute.Percent, Range: compute.AtLeast(0),
		Help: "A share of expected loss from which the multiplier is solved."}
	limit      = &compute.Field{Label: "Limit", Type: compute.Amount, Range: compute.Above(0), Help: "A policy limit."}
	attachment = &compute.Field{Label: "Attachment", Also: []string{"Retention"}, Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "Where the layer starts."}
	layerLimit = &compute.Field{Label: "Limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Default: "unlimited",
		Help: "The layer's width."}
	claimsTable = input.ClaimList("Claims that stand for the severity, each equally likely. Used only with no Severity.")

	layerName            = &compute.Field{Label: "Layer", Otherwise: "1, 2 and so on", Help: "A name."}
	permissibleLossRatio = &compute.Field{Label: "Permissible loss ratio", Type: compute.Ratio, Range: compute.Above(0),
		Help: "Turns excess ratios into excess loss factors, which are shares of premium."}
)

// limitList declares a table that only lists limits.
func limitList(help string, needed bool) *compute.TableSpec {
	return &compute.TableSpec{Caption: "Limits", Needed: needed, Help: help, Required: []*compute.Field{limit}, Key: []*compute.Field{limit}}
}

// readLimits gives a list's limits, rising.
func readLimits(list *compute.Rows) []compute.Value {
	limits := make([]compute.Value, list.Len())
	for row := range limits {
		limits[row] = list.Get(row, limit).Value()
	}
	slices.SortFunc(limits, byFigure)
	return limits
}

func byFigure(a, b compute.Value) int { return cmp.Compare(a.Float(), b.Float()) }

// nameLayer gives a layer's name, or else its number, and refuses one that is taken.
func nameLayer(in *compute.Inputs, names *compute.Names, layers *compute.Rows, row int) string {
	e := layers.Get(row, layerName)
	name := cmp.Or(e.Text(), strconv.Itoa(row+1))
	if names.Add(name) < row {
		in.Refuse(e.Faultf("the layer %s is repeated; give each layer a name of its own", name))
	}
	return name
}

// claimSeverity is the claim list as a severity, read when it is first wanted.
type claimSeverity struct {
	in   *compute.Inputs
	read bool
	list dist.Distribution
}

// unless gives the typed severity, or with none the claim list. It is nil after a fault.
func (c *claimSeverity) unless(typed compute.Entry) dist.Distribution {
	if typed.Given {
		input.NonNegative(c.in, typed)
		return typed.Dist
	}
	if !c.read {
		c.read = true
		list := c.in.Table(claimsTable)
		if list == nil {
			c.in.Missing("there is no Severity; add that parameter, such as pareto(shape=1.1, scale=5000), or a table Claims with the column Loss")
		}
		if losses, _ := input.Claims(c.in, list); losses != nil {
			c.list = dist.Empirical(losses)
			c.in.Note("The severity is the list of %s, each equally likely.", compute.Counted(len(losses), "claim", "claims"))
		}
	}
	return c.list
}

// warnAboveClaims warns where a claim list is asked about amounts that it never reaches.
func warnAboveClaims(in *compute.Inputs, typed compute.Entry, d dist.Distribution, top float64) {
	if _, largest := d.Support(); !typed.Given && top > largest {
		in.Warn("Some cover lies above the largest listed claim, %s. The list gives no cost for that part.", compute.Amount.Prose(largest))
	}
}

// loadLevel is the three ways to set the risk load multiplier, of which one may be given.
type loadLevel struct{ typed, total, average compute.Entry }

func readLoadLevel(in *compute.Inputs) loadLevel {
	l := loadLevel{in.Get(loadMultiplier), in.Get(totalRiskLoad), in.Get(averageRiskLoad)}
	given := slices.DeleteFunc([]compute.Entry{l.typed, l.total, l.average}, func(e compute.Entry) bool { return !e.Given })
	for _, extra := range given[min(1, len(given)):] {
		in.Refuse(extra.Faultf("only one of Risk load multiplier, Total risk load and Average risk load may be given; remove the others"))
	}
	return l
}

// multiplier solves for the level, from the load for each unit of the multiplier and the expected loss. It is null if none is given.
func (l loadLevel) multiplier(in *compute.Inputs, base, loss float64) compute.Value {
	switch target := l.total.Or(l.average); {
	case l.typed.Given:
		return l.typed.Value()
	case target.Given && base == 0:
		in.Refuse(target.Faultf("a target load needs expected claims to spread it over; fill in the column Expected claims, or give a Risk load multiplier"))
	case l.total.Given:
		return compute.Num(l.total.Number / base)
	case l.average.Given:
		return compute.Num(l.average.Number * loss / base)
	}
	return compute.Null()
}
