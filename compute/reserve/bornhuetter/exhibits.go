package bornhuetter

import (
	"fmt"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

func bornhuetterFergusonAnalysis(x development.Exhibits, bases []expected.Basis, ladder string) error {
	premium, ratio, ratioType := bases[0].Words()
	origin := development.OriginKey()
	ultimateColumns := []compute.Column{origin,
		{ID: "premium", Label: premium, Type: compute.Amount, Total: compute.Sum, Formula: "priors.premium"},
		{ID: "latest", Label: "Latest", Type: compute.Amount, Total: compute.Sum, Formula: "priors.latest"}}
	reserveColumns, ratioColumns := []compute.Column{origin}, []compute.Column{origin}
	for _, k := range expected.EstimateKinds {
		ultimateColumns = append(ultimateColumns, k.Column("", "priors"))
		reserveColumns = append(reserveColumns, compute.Column{ID: k.Id, Label: k.Label, Type: compute.Amount, Total: compute.Sum, Formula: "ultimates." + k.Id + " - ultimates.latest"})
		ratioColumns = append(ratioColumns, compute.Column{ID: k.Id, Label: k.Label, Type: ratioType, Total: compute.Again, Formula: "ultimates." + k.Id + " / ultimates.premium"})
	}
	ultimates := x.Table("ultimates", "Ultimates by method", ultimateColumns...)
	reserves := x.Table("reserves", x.Set.Measure.Reserve()+" by method", reserveColumns...)
	ratios := x.Table("loss_ratios", "Ultimate "+ratio+"s", ratioColumns...)
	priors := expected.PriorsTable(x, "priors", "Expected and Cape Cod "+ratio+"s", ladder, bases)
	var findings development.Findings
	for _, b := range bases {
		all, err := expected.BornhuetterFerguson(b.Development, b.Plain(), b.Options())
		if err != nil {
			return err
		}
		for i := range all {
			e, key := &all[i], development.OriginValue(all[i].Origin)
			ultimate, reserve, lossRatio := []compute.Value{key, compute.Num(b.Exposures[i].Premium.Float()), compute.Num(e.Latest)}, []compute.Value{key}, []compute.Value{key}
			for _, k := range expected.EstimateKinds {
				ultimate, reserve = append(ultimate, k.Value(e, "")), append(reserve, compute.Num(k.Of(e)-e.Latest))
				if p := b.Exposures[i].Premium.Float(); p > 0 {
					lossRatio = append(lossRatio, compute.Num(k.Of(e)/p))
				}
			}
			ultimates.Add(b.Segment, ultimate...)
			reserves.Add(b.Segment, reserve...)
			ratios.Add(b.Segment, lossRatio...)
			expected.AddPrior(priors, b, i, e, "")
			expected.ExposureWarnings(&findings, x.Set, b, i, e)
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
	for _, k := range expected.EstimateKinds {
		ultimate, reserve := development.TotalOf(ultimates, k.Id).Hide(), development.TotalOf(reserves, k.Id)
		ultimate.ID, ultimate.Label = k.Id+"_ultimate", k.Label+" ultimate"
		reserve.ID, reserve.Label, reserve.Headline = k.Id+"_reserve", k.Label+" reserve", k.Id == "bf"
		items = append(items, ultimate, reserve)
	}
	x.Summarize("bf_reserve", items...)
	amount := x.Amount.Prose
	x.Opening = fmt.Sprintf("Taking the part of %s that has not yet emerged from premium gives an ultimate of %s%s and a reserve of %s, against %s by the chain ladder. "+
		"The youngest origins then rest mostly on the expected loss ratio, so the answer is only as good as that ratio.",
		strings.ToLower(x.Set.Measure.Label()), amount(ultimates.Total(nil, "bf")), x.Across(), amount(reserves.Total(nil, "bf")), amount(reserves.Total(nil, "chain_ladder")))
}

func lossRatioChart(x development.Exhibits, b expected.Basis, ultimates, ratios *development.Table) {
	_, ratio, ratioType := b.Words()
	rows, amounts := ratios.Of(b.Segment), ultimates.Of(b.Segment)
	toDate := compute.Series{Name: "To date", X: rows.Values("origin")}
	for _, r := range amounts.Rows {
		toDate.Y = append(toDate.Y, compute.Num(ultimates.At(r, "latest").Float()/max(0, ultimates.At(r, "premium").Float())))
	}
	chart := compute.Chart{Kind: compute.BarChart, Title: x.Titled("Ultimate "+ratio+" by method", b.Segment), Series: []compute.Series{toDate},
		X: compute.Axis{Title: "Origin", Type: compute.Year}, Y: compute.Axis{Title: "Losses over " + terse.Pick(b.OnExposure, "exposure", "premium"), Type: ratioType.Base()}}
	for _, k := range expected.EstimateKinds {
		line := rows.Series(k.Label, "origin", k.Id)
		line.Stroke = compute.Solid
		chart.Series = append(chart.Series, line)
	}
	x.Chart(chart)
}
