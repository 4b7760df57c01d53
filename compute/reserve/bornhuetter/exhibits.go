package bornhuetter

import (
	"fmt"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
)

var kinds = []expected.Kind{expected.ChainLadder, expected.Loss, expected.BF, expected.Benktander, expected.CapeCod}

type exhibits struct {
	development.Exhibits
	bases []*expected.Basis // beside Set.Series

	ultimates, reserves, ratios development.Table[origin]
}

// origin is a row of the tables by origin.
type origin struct {
	*Estimate
	premium float64
}

func (x *exhibits) write(cells ladder.Cells) {
	x.declareTables()
	var findings development.Findings
	for _, b := range x.bases {
		rows := make([]origin, len(b.Estimates))
		for i := range rows {
			rows[i] = origin{Estimate: &b.Estimates[i], premium: b.Exposures[i].Premium.Float()}
			b.Check(&findings, x.Set, i)
		}
		for _, t := range []development.Table[origin]{x.ultimates, x.reserves, x.ratios} {
			t.Add(b.Segment, rows...)
			t.AddTotal(b.Segment)
		}
		if !(x.ultimates.Total(b.Segment, "premium") > 0) {
			for _, k := range kinds {
				x.ratios.SetTotal(b.Segment, k.ID, compute.Null())
			}
		}
	}
	x.ultimates.RollUp()
	x.reserves.RollUp()
	expected.Priors{Ladder: cells}.Add(x.Exhibits, x.bases)

	findings.Warn(x.Analysis)
	x.WarnOfOutliers("Bornhuetter-Ferguson reserve on "+x.Set.Prose(), func(seg *development.Segment) (float64, float64) {
		return x.ultimates.Total(seg, "latest"), x.ultimates.Total(seg, "bf")
	})
	x.summarize()
	x.chart(x.bases[x.Feature(x.reserves.Segmented, "bf")])
}

func (x *exhibits) declareTables() {
	words := x.bases[0].Words()
	key := development.OriginKey(func(o origin) triangle.Origin { return o.Origin })
	ultimates := []exhibit.Column[origin]{
		key,
		exhibit.Amount("premium", words.Premium, func(o origin) float64 { return o.premium }).
			Is("priors.premium").Summed(),
		exhibit.Amount("latest", "Latest", func(o origin) float64 { return o.Latest }).Is("priors.latest").Summed(),
	}
	reserves := []exhibit.Column[origin]{key}
	ratios := []exhibit.Column[origin]{key}
	for _, k := range kinds {
		ultimates = append(ultimates,
			exhibit.Amount(k.ID, k.Label, func(o origin) compute.Value { return k.Value(o.Estimate, "") }).
				Is(k.Formula("")).Summed())
		reserves = append(reserves,
			exhibit.Amount(k.ID, k.Label, func(o origin) float64 { return k.Of(o.Estimate) - o.Latest }).
				Is("ultimates."+k.ID+" - ultimates.latest").Summed())
		ratios = append(ratios,
			exhibit.Typed(k.ID, k.Label, words.RatioType, func(o origin) float64 { return k.Of(o.Estimate) / o.premium }).
				Is("ultimates."+k.ID+" / ultimates.premium").
				Where(func(o origin) bool { return o.premium > 0 }).Retaken())
	}
	x.ultimates = development.NewTable(x.Exhibits, "ultimates", "Ultimates by method", ultimates...)
	x.reserves = development.NewTable(x.Exhibits, "reserves", x.Set.Measure.Reserve()+" by method", reserves...)
	x.ratios = development.NewTable(x.Exhibits, "loss_ratios", "Ultimate "+words.Ratio+"s", ratios...)
}

func (x *exhibits) summarize() {
	items := []development.Item{x.ultimates.Item("premium"), x.ultimates.Item("latest")}
	for _, k := range kinds {
		reserve := x.reserves.Item(k.ID).Named(k.ID+"_reserve", k.Label+" reserve")
		reserve.Headline = k.ID == expected.BF.ID
		items = append(items, x.ultimates.Item(k.ID).Named(k.ID+"_ultimate", k.Label+" ultimate").Hide(), reserve)
	}
	x.Summarize("bf_reserve", items...)

	amount := x.Amount.Prose
	x.Opening = fmt.Sprintf("Taking the part of %s that has not yet emerged from premium gives an ultimate of %s%s "+
		"and a reserve of %s, against %s by the chain ladder. "+
		"The youngest origins then rest mostly on the expected loss ratio, so the answer is only as good as that ratio.",
		x.Set.Noun(), amount(x.ultimates.Total(nil, "bf")), x.Across(),
		amount(x.reserves.Total(nil, "bf")), amount(x.reserves.Total(nil, "chain_ladder")))
}

func (x *exhibits) chart(b *expected.Basis) {
	words, rows := b.Words(), x.ratios.Of(b.Segment)
	toDate := compute.Series{Name: "To date", X: rows.Values("origin")}
	for i, e := range b.Estimates {
		toDate.Y = append(toDate.Y, compute.Num(e.Latest/max(0, b.Exposures[i].Premium.Float())))
	}
	series := []compute.Series{toDate}
	for _, k := range kinds {
		series = append(series, exhibit.Drawn(rows.Series(k.Label, "origin", k.ID), compute.Solid))
	}
	x.Chart(compute.Chart{
		Kind:   compute.BarChart,
		Title:  x.Titled("Ultimate "+words.Ratio+" by method", b.Segment),
		X:      compute.Axis{Title: "Origin", Type: compute.Year},
		Y:      compute.Axis{Title: "Losses over " + strings.ToLower(words.Premium), Type: words.RatioType.Base()},
		Series: series,
	})
}
