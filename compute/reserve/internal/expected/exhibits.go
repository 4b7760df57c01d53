package expected

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

// estimateKind is one of the five ultimates. Its formula marks the table of
// priors with #, the chain ladder's tables with @, and its own columns with ~.
type estimateKind struct {
	Id, Label, formula string
	Of                 func(*Estimate) float64
}

var EstimateKinds = []estimateKind{
	{Id: "chain_ladder", Label: "Chain ladder", formula: "#.latest / #.developed", Of: func(e *Estimate) float64 { return e.ChainLadder }},
	{Id: "expected_loss", Label: "Expected loss", formula: "#.expected_loss_ratio * #.premium", Of: func(e *Estimate) float64 { return e.ExpectedLoss }},
	{Id: "bf", Label: "Bornhuetter-Ferguson", formula: "#.latest + (1 - #.developed) * expected_loss", Of: func(e *Estimate) float64 { return e.BF }},
	{Id: "benktander", Label: "Benktander", formula: "~chain_ladder + (1 - #.developed) ^ #.iterations * (expected_loss - ~chain_ladder)", Of: func(e *Estimate) float64 { return e.Benktander }},
	{Id: "cape_cod", Label: "Cape Cod", formula: "#.latest + (1 - #.developed) * #.cape_cod_loss_ratio * #.premium", Of: func(e *Estimate) float64 { return e.CapeCod }},
}

func (k estimateKind) Column(own, priors string) compute.Column {
	return compute.Column{ID: own + k.Id, Label: k.Label, Type: compute.Amount, Total: compute.Sum, Formula: strings.NewReplacer("#", priors, "~", own).Replace(k.formula)}
}

// Value gives the ultimate, which without premium is the chain ladder's.
func (k estimateKind) Value(e *Estimate, own string) compute.Value {
	if math.IsNaN(e.UsedPremium) && k.Id != "chain_ladder" {
		return compute.Num(k.Of(e)).Is(own + "chain_ladder")
	}
	return compute.Num(k.Of(e))
}

// PriorsTable declares the working of the expected and Cape Cod loss ratios.
func PriorsTable(x development.Exhibits, id, title, ladder string, bases []Basis) *development.Table {
	premium, ratio, ratioType := bases[0].Words()
	onLevel := slices.ContainsFunc(bases, func(b Basis) bool {
		return slices.ContainsFunc(b.Exposures, func(e development.Exposure) bool { return e.OnLevel.IsNumber() })
	})
	trended := slices.ContainsFunc(bases, func(b Basis) bool { return b.trend.Number != 0 })
	return x.Table(id, title, development.OriginKey(),
		compute.Column{ID: "premium", Label: premium, Type: compute.Amount},
		compute.Column{ID: "latest", Label: "Latest", Type: compute.Amount, Formula: ladder + "ultimates.latest"},
		compute.Column{ID: "developed", Label: "Share developed", Type: compute.Ratio.Digits(1), Formula: "1 / (" + ladder + "ultimates.cdf * earned)",
			InWords: "1 over the chain ladder's factor to ultimate, which is first cut to the earned share of a period that is not over"},
		compute.Column{ID: "on_level", Label: "On-level factor", Type: compute.Factor, Hidden: !onLevel},
		compute.Column{ID: "used_premium", Label: "Used " + strings.ToLower(premium), Type: compute.Amount, Formula: terse.Pick(onLevel, "premium * on_level * developed", "premium * developed")},
		compute.Column{ID: "trend_factor", Label: "Trend factor", Type: compute.Factor, Formula: "(1 + trend) ^ years", InWords: "the trend from this origin to the latest", Hidden: !trended},
		compute.Column{ID: "trended_loss", Label: "Trended loss", Type: compute.Amount, Formula: terse.Pick(trended, "latest * trend_factor", "latest")},
		compute.Column{ID: "cape_cod_current", Label: "Cape Cod, current level", Type: ratioType, Formula: "sum(trended_loss) / sum(used_premium)",
			InWords: "the sum of the trended losses over that of the used " + strings.ToLower(premium) + ", each weighted by Decay for each year of distance"},
		compute.Column{ID: "cape_cod_loss_ratio", Label: "Cape Cod " + ratio, Type: ratioType,
			Formula: "cape_cod_current" + terse.Pick(onLevel, " * on_level", "") + terse.Pick(trended, " / trend_factor", "")},
		compute.Column{ID: "expected_loss_ratio", Label: "Expected " + ratio, Type: ratioType, Formula: "cape_cod_loss_ratio", InWords: "as given, and otherwise the Cape Cod's"},
		compute.Column{ID: "earned", Label: "Earned share", Type: compute.Percent, Hidden: true},
		compute.Column{ID: "years", Label: "Years before the latest origin", Type: compute.Number, Hidden: true},
		compute.Column{ID: "trend", Label: "Trend", Type: compute.Percent, Hidden: true},
		compute.Column{ID: "decay", Label: "Decay", Type: compute.Factor, Hidden: true},
		compute.Column{ID: "iterations", Label: "Iterations", Type: compute.Count, Hidden: true})
}

// AddPrior adds origin i. If ratioFrom names another table of priors, the expected loss ratio is that one's.
func AddPrior(t *development.Table, b Basis, i int, e *Estimate, ratioFrom string) {
	given, origins := b.Exposures[i], b.Triangle.Origins
	years := float64(origins[len(origins)-1].Start-e.Origin.Start) / 12
	current, expected, onLevel := compute.Num(e.CapeCodCurrent), compute.Num(e.LossRatio), given.OnLevel
	if b.decay.Given && b.decay.Number != 1 {
		current = current.Is(fmt.Sprintf("sum(trended_loss * decay ^ abs(years - %[1]s)) / sum(used_premium * decay ^ abs(years - %[1]s))", terse.Literal(years)))
	}
	switch {
	case ratioFrom != "":
		expected = expected.Is(ratioFrom + ".expected_loss_ratio")
	case given.LossRatio.IsNumber() && expected.IsNumber():
		expected = given.LossRatio.Fixed()
	}
	if onLevel.IsNull() {
		onLevel = compute.Int(1)
	}
	t.Add(b.Segment, development.OriginValue(e.Origin), given.Premium, compute.Num(e.Latest), compute.Num(e.Developed), onLevel, compute.Num(e.UsedPremium),
		compute.Num(math.Pow(1+b.trend.Number, years)), compute.Num(e.TrendedLoss), current, compute.Num(e.CapeCodRatio), expected,
		compute.Num(e.Earned), compute.Num(years), compute.Num(b.trend.Number).From(b.trend.Cell), compute.Num(b.decay.Number).From(b.decay.Cell),
		compute.Num(b.iterations.Number).From(b.iterations.Cell))
}

// ExposureWarnings gathers what is doubtful in an origin's premium and loss ratio.
func ExposureWarnings(f *development.Findings, set *development.Set, b Basis, i int, e *Estimate) {
	origin := e.Origin.String()
	if math.IsNaN(e.UsedPremium) {
		f.Add("Some origins have no premium above 0, so every method gives them the chain ladder, and the total loss ratio counts their losses: %s.", b.Segment, origin)
		return
	}
	if !b.Exposures[i].LossRatio.IsNumber() {
		f.Add("No expected loss ratio was given for some or all origins%s. The Cape Cod's is used there, so Bornhuetter-Ferguson is no independent check on the data.", b.Segment, "")
	}
	if e.ExpectedLoss < e.Latest {
		f.Add("The expected loss is below the "+set.Prose()+" to date: %s.", b.Segment, origin)
	}
	if !b.OnExposure && (e.CapeCodRatio < 0.1 || e.CapeCodRatio > 3) {
		f.Add("The Cape Cod loss ratio on "+set.Prose()+" is outside 10% to 300%%s. Check that losses and premium are in the same units.", b.Segment, "")
	}
}
