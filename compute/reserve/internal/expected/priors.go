package expected

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Priors is the table that works out the expected and Cape Cod loss ratios of one measure.
type Priors struct {
	Prefix  string // of its id
	Subject string // ends its title
	Ladder  ladder.Cells
	// Follows is the Prefix of the table whose expected loss ratios this one takes, if it does.
	Follows string
}

// prior is a row of that table.
type prior struct {
	*Estimate
	basis *Basis
	given development.Exposure
	row   int
}

// Add adds the table to an analysis.
func (t Priors) Add(x development.Exhibits, bases []*Basis) *development.Segmented {
	words := bases[0].Words()
	table := development.NewTable(x, t.Prefix+"priors", "Expected and Cape Cod "+words.Ratio+"s"+t.Subject,
		t.columns(words, bases)...)
	for _, b := range bases {
		rows := make([]prior, len(b.Estimates))
		for i := range rows {
			rows[i] = prior{Estimate: &b.Estimates[i], basis: b, given: b.Exposures[i], row: i}
		}
		table.Add(b.Segment, rows...)
	}
	return table.Segmented
}

func (t Priors) columns(words Words, bases []*Basis) []exhibit.Column[prior] {
	onLevel := slices.ContainsFunc(bases, func(b *Basis) bool {
		return slices.ContainsFunc(b.Exposures, func(e development.Exposure) bool { return e.OnLevel.IsNumber() })
	})
	trended := slices.ContainsFunc(bases, func(b *Basis) bool { return b.trend.Number != 0 })
	usedPremium, trendedLoss, ownLevel := "premium * developed", "latest", "cape_cod_current"
	if onLevel {
		usedPremium = "premium * on_level * developed"
		ownLevel += " * on_level"
	}
	if trended {
		trendedLoss += " * trend_factor"
		ownLevel += " / trend_factor"
	}
	offered := t.Follows == "" && slices.ContainsFunc(bases, func(b *Basis) bool { return b.Offered })
	isOffered := func(p prior) bool { return p.basis.Offered }
	premium := strings.ToLower(words.Premium)
	setting := func(e compute.Entry) compute.Value { return compute.Num(e.Number).From(e.Cell) }
	return []exhibit.Column[prior]{
		development.OriginKey(func(p prior) triangle.Origin { return p.Origin }),
		exhibit.Amount("premium", words.Premium, func(p prior) compute.Value { return p.given.Premium }),
		exhibit.Amount("latest", "Latest", func(p prior) float64 { return p.Latest }).Is(t.Ladder.Latest()),
		exhibit.Ratio("developed", "Share developed", func(p prior) float64 { return p.Developed }).Digits(1).
			Is("1 / (" + t.Ladder.CDF() + " * earned)").
			Worded("1 over the chain ladder's factor to ultimate, " +
				"which is first cut to the earned share of a period that is not over"),
		exhibit.Factor("on_level", "On-level factor", prior.onLevel).PrintedIf(onLevel),
		exhibit.Amount("used_premium", "Used "+premium, func(p prior) float64 { return p.UsedPremium }).Is(usedPremium),
		exhibit.Factor("trend_factor", "Trend factor", prior.trendFactor).
			Is("(1 + trend) ^ years").Worded("the trend from this origin to the latest").PrintedIf(trended),
		exhibit.Amount("trended_loss", "Trended loss", func(p prior) float64 { return p.TrendedLoss }).Is(trendedLoss),
		exhibit.Typed("cape_cod_current", "Cape Cod, current level", words.RatioType, prior.current).
			Is("sum(trended_loss) / sum(used_premium)").
			Worded("the sum of the trended losses over that of the used " + premium +
				", each weighted by Decay for each year of distance"),
		exhibit.Typed("cape_cod_loss_ratio", "Cape Cod "+words.Ratio, words.RatioType,
			func(p prior) float64 { return p.CapeCodRatio }).Is(ownLevel),
		exhibit.Typed("expected_loss_ratio", "Expected "+words.Ratio, words.RatioType, t.lossRatio).
			Is("cape_cod_loss_ratio").Worded("as given, and otherwise the Cape Cod's"),
		exhibit.Typed("given_loss_ratio", "Given in the input", words.RatioType, func(p prior) compute.Value {
			return p.basis.standing[p.row].LossRatio
		}).Where(isOffered).OnlyIf(offered).Unprinted(),
		exhibit.Typed("entry", "Entered", words.RatioType, func(p prior) compute.Value {
			return p.basis.RatioEntry(p.row)
		}).
			Where(isOffered).OnlyIf(offered).Unprinted(),
		exhibit.Percent("earned", "Earned share", func(p prior) float64 { return p.Earned }).Unprinted(),
		exhibit.Number("years", "Years before the latest origin", prior.years).Unprinted(),
		exhibit.Percent("trend", "Trend", func(p prior) compute.Value { return setting(p.basis.trend) }).Unprinted(),
		exhibit.Factor("decay", "Decay", func(p prior) compute.Value { return setting(p.basis.decay) }).Unprinted(),
		exhibit.Count("iterations", "Iterations", func(p prior) compute.Value { return setting(p.basis.iterations) }).
			Unprinted(),
	}
}

func (p prior) years() float64 {
	origins := p.basis.Triangle.Origins
	return float64(origins[len(origins)-1].Start-p.Origin.Start) / 12
}

func (p prior) trendFactor() float64 { return math.Pow(1+p.basis.trend.Number, p.years()) }

func (p prior) onLevel() compute.Value {
	if p.given.OnLevel.IsNull() {
		return compute.Int(1)
	}
	return p.given.OnLevel
}

func (p prior) current() compute.Value {
	ratio := compute.Num(p.CapeCodCurrent)
	if decay := p.basis.decay; !decay.Given || decay.Number == 1 {
		return ratio
	}
	weight := "decay ^ abs(years - " + development.Literal(p.years()) + ")"
	return ratio.Is("sum(trended_loss * " + weight + ") / sum(used_premium * " + weight + ")")
}

func (t Priors) lossRatio(p prior) compute.Value {
	ratio := compute.Num(p.LossRatio)
	switch {
	case t.Follows != "":
		return ratio.Is(t.Follows + "priors.expected_loss_ratio")
	case p.basis.Offered && p.basis.standing[p.row].LossRatio.IsNumber():
		return ratio.Is("if(isnumber(entry), entry, given_loss_ratio)")
	case p.basis.Offered:
		return ratio.Is("if(isnumber(entry), entry, cape_cod_loss_ratio)")
	case p.given.LossRatio.IsNumber() && ratio.IsNumber():
		return p.given.LossRatio.Fixed()
	}
	return ratio
}
