package reserve

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

// estimateKind is one of the five ultimates. Its formula marks the table of
// priors with #, the chain ladder's tables with @, and its own columns with ~.
type estimateKind struct {
	id, label, formula string
	of                 func(*Estimate) float64
}

var estimateKinds = []estimateKind{
	{"chain_ladder", "Chain ladder", "#.latest / #.developed", func(e *Estimate) float64 { return e.ChainLadder }},
	{"expected_loss", "Expected loss", "#.expected_loss_ratio * #.premium", func(e *Estimate) float64 { return e.ExpectedLoss }},
	{"bf", "Bornhuetter-Ferguson", "#.latest + (1 - #.developed) * expected_loss", func(e *Estimate) float64 { return e.BF }},
	{"benktander", "Benktander", "~chain_ladder + (1 - #.developed) ^ #.iterations * (expected_loss - ~chain_ladder)", func(e *Estimate) float64 { return e.Benktander }},
	{"cape_cod", "Cape Cod", "#.latest + (1 - #.developed) * #.cape_cod_loss_ratio * #.premium", func(e *Estimate) float64 { return e.CapeCod }},
}

func (k estimateKind) column(own, priors string) compute.Column {
	return compute.Column{ID: own + k.id, Label: k.label, Type: compute.Amount, Total: compute.Sum, Formula: strings.NewReplacer("#", priors, "~", own).Replace(k.formula)}
}

// value gives the ultimate, which without premium is the chain ladder's.
func (k estimateKind) value(e *Estimate, own string) compute.Value {
	if math.IsNaN(e.UsedPremium) && k.id != "chain_ladder" {
		return compute.Num(k.of(e)).Is(own + "chain_ladder")
	}
	return compute.Num(k.of(e))
}

func bornhuetterFergusonAnalysis(x development.Exhibits, bases []basis, ladder string) error {
	premium, ratio, ratioType := bases[0].words()
	origin := development.OriginKey()
	ultimateColumns := []compute.Column{origin,
		{ID: "premium", Label: premium, Type: compute.Amount, Total: compute.Sum, Formula: "priors.premium"},
		{ID: "latest", Label: "Latest", Type: compute.Amount, Total: compute.Sum, Formula: "priors.latest"}}
	reserveColumns, ratioColumns := []compute.Column{origin}, []compute.Column{origin}
	for _, k := range estimateKinds {
		ultimateColumns = append(ultimateColumns, k.column("", "priors"))
		reserveColumns = append(reserveColumns, compute.Column{ID: k.id, Label: k.label, Type: compute.Amount, Total: compute.Sum, Formula: "ultimates." + k.id + " - ultimates.latest"})
		ratioColumns = append(ratioColumns, compute.Column{ID: k.id, Label: k.label, Type: ratioType, Total: compute.Again, Formula: "ultimates." + k.id + " / ultimates.premium"})
	}
	ultimates := x.Table("ultimates", "Ultimates by method", ultimateColumns...)
	reserves := x.Table("reserves", x.Set.Measure.Reserve()+" by method", reserveColumns...)
	ratios := x.Table("loss_ratios", "Ultimate "+ratio+"s", ratioColumns...)
	priors := priorsTable(x, "priors", "Expected and Cape Cod "+ratio+"s", ladder, bases)
	var findings development.Findings
	for _, b := range bases {
		all, err := BornhuetterFerguson(b.Development, b.plain(), b.options())
		if err != nil {
			return err
		}
		for i := range all {
			e, key := &all[i], development.OriginValue(all[i].Origin)
			ultimate, reserve, lossRatio := []compute.Value{key, compute.Num(b.exposures[i].Premium.Float()), compute.Num(e.Latest)}, []compute.Value{key}, []compute.Value{key}
			for _, k := range estimateKinds {
				ultimate, reserve = append(ultimate, k.value(e, "")), append(reserve, compute.Num(k.of(e)-e.Latest))
				if p := b.exposures[i].Premium.Float(); p > 0 {
					lossRatio = append(lossRatio, compute.Num(k.of(e)/p))
				}
			}
			ultimates.Add(b.Segment, ultimate...)
			reserves.Add(b.Segment, reserve...)
			ratios.Add(b.Segment, lossRatio...)
			addPrior(priors, b, i, e, "")
			exposureWarnings(&findings, x.Set, b, i, e)
		}
		ultimates.AddTotal(b.Segment)
		reserves.AddTotal(b.Segment)
		if ultimates.Total(b.Segment, "premium") > 0 {
			ratios.AddTotal(b.Segment)
		} else {
			ratios.Add(b.Segment, compute.Total())
		}
	}
	ultimates.RollUp()
	reserves.RollUp()
	findings.Warn(x.Analysis)
	x.WarnOfOutliers("Bornhuetter-Ferguson reserve on "+x.Set.Prose(), func(seg *development.Segment) (latest, ultimate float64) {
		return ultimates.Total(seg, "latest"), ultimates.Total(seg, "bf")
	})
	summarizeEstimates(x, ultimates, reserves)
	lossRatioChart(x, bases[x.Feature(reserves, "bf")[0]], ultimates, ratios)
	return nil
}

func summarizeEstimates(x development.Exhibits, ultimates, reserves *development.Table) {
	items := []development.Item{development.TotalOf(ultimates, "premium"), development.TotalOf(ultimates, "latest")}
	for _, k := range estimateKinds {
		ultimate, reserve := development.TotalOf(ultimates, k.id).Hide(), development.TotalOf(reserves, k.id)
		ultimate.ID, ultimate.Label = k.id+"_ultimate", k.label+" ultimate"
		reserve.ID, reserve.Label, reserve.Headline = k.id+"_reserve", k.label+" reserve", k.id == "bf"
		items = append(items, ultimate, reserve)
	}
	x.Summarize("bf_reserve", items...)
	amount := x.Amount.Prose
	x.Opening = fmt.Sprintf("Taking the part of %s that has not yet emerged from premium gives an ultimate of %s%s and a reserve of %s, against %s by the chain ladder. "+
		"The youngest origins then rest mostly on the expected loss ratio, so the answer is only as good as that ratio.",
		strings.ToLower(x.Set.Measure.Label()), amount(ultimates.Total(nil, "bf")), x.Across(), amount(reserves.Total(nil, "bf")), amount(reserves.Total(nil, "chain_ladder")))
}

// priorsTable declares the working of the expected and Cape Cod loss ratios.
func priorsTable(x development.Exhibits, id, title, ladder string, bases []basis) *development.Table {
	premium, ratio, ratioType := bases[0].words()
	onLevel := slices.ContainsFunc(bases, func(b basis) bool {
		return slices.ContainsFunc(b.exposures, func(e development.Exposure) bool { return e.OnLevel.IsNumber() })
	})
	trended := slices.ContainsFunc(bases, func(b basis) bool { return b.trend.Number != 0 })
	return x.Table(id, title, development.OriginKey(),
		compute.Column{ID: "premium", Label: premium, Type: compute.Amount},
		compute.Column{ID: "latest", Label: "Latest", Type: compute.Amount, Formula: ladder + "ultimates.latest"},
		compute.Column{ID: "developed", Label: "Share developed", Type: compute.Ratio.Digits(1), Formula: "1 / (" + ladder + "ultimates.cdf * earned)",
			InWords: "1 over the chain ladder's factor to ultimate, which is first cut to the earned share of a period that is not over"},
		compute.Column{ID: "on_level", Label: "On-level factor", Type: compute.Factor, Hidden: !onLevel},
		compute.Column{ID: "used_premium", Label: "Used " + strings.ToLower(premium), Type: compute.Amount, Formula: pick(onLevel, "premium * on_level * developed", "premium * developed")},
		compute.Column{ID: "trend_factor", Label: "Trend factor", Type: compute.Factor, Formula: "(1 + trend) ^ years", InWords: "the trend from this origin to the latest", Hidden: !trended},
		compute.Column{ID: "trended_loss", Label: "Trended loss", Type: compute.Amount, Formula: pick(trended, "latest * trend_factor", "latest")},
		compute.Column{ID: "cape_cod_current", Label: "Cape Cod, current level", Type: ratioType, Formula: "sum(trended_loss) / sum(used_premium)",
			InWords: "the sum of the trended losses over that of the used " + strings.ToLower(premium) + ", each weighted by Decay for each year of distance"},
		compute.Column{ID: "cape_cod_loss_ratio", Label: "Cape Cod " + ratio, Type: ratioType,
			Formula: "cape_cod_current" + pick(onLevel, " * on_level", "") + pick(trended, " / trend_factor", "")},
		compute.Column{ID: "expected_loss_ratio", Label: "Expected " + ratio, Type: ratioType, Formula: "cape_cod_loss_ratio", InWords: "as given, and otherwise the Cape Cod's"},
		compute.Column{ID: "earned", Label: "Earned share", Type: compute.Percent, Hidden: true},
		compute.Column{ID: "years", Label: "Years before the latest origin", Type: compute.Number, Hidden: true},
		compute.Column{ID: "trend", Label: "Trend", Type: compute.Percent, Hidden: true},
		compute.Column{ID: "decay", Label: "Decay", Type: compute.Factor, Hidden: true},
		compute.Column{ID: "iterations", Label: "Iterations", Type: compute.Count, Hidden: true})
}

func pick[T any](test bool, yes, no T) T {
	if test {
		return yes
	}
	return no
}

// addPrior adds origin i. If ratioFrom names another table of priors, the expected loss ratio is that one's.
func addPrior(t *development.Table, b basis, i int, e *Estimate, ratioFrom string) {
	given, origins := b.exposures[i], b.Triangle.Origins
	years := float64(origins[len(origins)-1].Start-e.Origin.Start) / 12
	current, expected, onLevel := compute.Num(e.CapeCodCurrent), compute.Num(e.LossRatio), given.OnLevel
	if b.decay.Given && b.decay.Number != 1 {
		current = current.Is(fmt.Sprintf("sum(trended_loss * decay ^ abs(years - %[1]s)) / sum(used_premium * decay ^ abs(years - %[1]s))", literal(years)))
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

// exposureWarnings gathers what is doubtful in an origin's premium and loss ratio.
func exposureWarnings(f *development.Findings, set *development.Set, b basis, i int, e *Estimate) {
	origin := e.Origin.String()
	if math.IsNaN(e.UsedPremium) {
		f.Add("Some origins have no premium above 0, so every method gives them the chain ladder, and the total loss ratio counts their losses: %s.", b.Segment, origin)
		return
	}
	if !b.exposures[i].LossRatio.IsNumber() {
		f.Add("No expected loss ratio was given for some or all origins%s. The Cape Cod's is used there, so Bornhuetter-Ferguson is no independent check on the data.", b.Segment, "")
	}
	if e.ExpectedLoss < e.Latest {
		f.Add("The expected loss is below the "+set.Prose()+" to date: %s.", b.Segment, origin)
	}
	if !b.onExposure && (e.CapeCodRatio < 0.1 || e.CapeCodRatio > 3) {
		f.Add("The Cape Cod loss ratio on "+set.Prose()+" is outside 10% to 300%%s. Check that losses and premium are in the same units.", b.Segment, "")
	}
}

func lossRatioChart(x development.Exhibits, b basis, ultimates, ratios *development.Table) {
	_, ratio, ratioType := b.words()
	rows, amounts := ratios.Of(b.Segment), ultimates.Of(b.Segment)
	toDate := compute.Series{Name: "To date", X: rows.Values("origin")}
	for _, r := range amounts.Rows {
		toDate.Y = append(toDate.Y, compute.Num(ultimates.At(r, "latest").Float()/max(0, ultimates.At(r, "premium").Float())))
	}
	chart := compute.Chart{Kind: compute.BarChart, Title: x.Titled("Ultimate "+ratio+" by method", b.Segment), Series: []compute.Series{toDate},
		X: compute.Axis{Title: "Origin", Type: compute.Year}, Y: compute.Axis{Title: "Losses over " + pick(b.onExposure, "exposure", "premium"), Type: ratioType.Base()}}
	for _, k := range estimateKinds {
		line := rows.Series(k.label, "origin", k.id)
		line.Stroke = compute.Solid
		chart.Series = append(chart.Series, line)
	}
	x.Chart(chart)
}
