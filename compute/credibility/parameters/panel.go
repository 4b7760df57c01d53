package parameters

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/compute/panel"
)

// mostPanelYears bounds the sums kept for each pair of years.
const mostPanelYears = 200

// yearResult is a risk's result in one year at one report.
type yearResult struct {
	year, report int32 // the year's place among the panel's years
	exposure     float64
	x            [2]float64 // the relativity, or else the primary and excess deviations
}

// measuredPanel is a panel turned into results that compare across years.
type measuredPanel struct {
	split   bool
	names   []string
	years   panel.History
	latest  [][]yearResult // by risk, each year at its highest report
	reports [][]yearResult // by risk, year and report; nil if no year has two
	sizes   []float64
	bands   [][]int // the risks in each
}

type reportCorrelation struct {
	splitloss.ReportPair
	value float64
}

func readMeasuredPanel(in *compute.Inputs, table *compute.Rows) (*measuredPanel, error) {
	p := &measuredPanel{
		split: paneltable.Filled(table, splitloss.ExpectedPrimary) ||
			paneltable.Filled(table, splitloss.ExpectedExcess),
	}
	var data *paneltable.Data
	if p.split {
		data = splitloss.ReadPanel(in, table, true)
	} else {
		if !table.Has(paneltable.Exposure) {
			in.Refuse(table.Faultf("the experience has no column Exposure; add it"))
		}
		cols := paneltable.Columns{
			Risk:     paneltable.Risk,
			Year:     paneltable.Year,
			Report:   paneltable.Report,
			Exposure: []*compute.Field{paneltable.Exposure},
			Losses:   paneltable.Outcome(in, table),
		}
		data = paneltable.Read(in, table, cols)
		if in.Err() == nil {
			riskpanel.WarnOfNegativeLosses(in, data, data.Rows, cols.Losses[0])
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	rows := data.Latest()
	byRisk := data.Panel(rows)
	p.names, p.years = data.Risks.List, byRisk.ByYear()
	if len(p.years) < 3 || len(p.years) > mostPanelYears {
		return nil, fmt.Errorf("the experience has %s, but it takes from 3 to %d to see how correlations decay",
			compute.Counted(len(p.years), "year", "years"), mostPanelYears)
	}
	if at := slices.IndexFunc(p.years, func(y panel.Observation) bool { return y.Losses <= 0 }); at >= 0 && !p.split {
		return nil, fmt.Errorf("the risks together have no losses in %d, so none has a relativity; remove that year",
			p.years[at].Year)
	}
	for _, h := range byRisk {
		p.sizes = append(p.sizes, h.Total().Exposure/float64(len(h)))
	}
	p.latest = p.results(data, rows, func(_ paneltable.Row, year int) float64 { return p.years[year].Ratio() })
	if len(rows) < len(data.Rows) {
		totals := map[[2]int]panel.Observation{}
		for _, r := range data.Rows {
			key := [2]int{r.Year, r.Report}
			totals[key] = panel.History{totals[key], r.Observation}.Total()
		}
		p.reports = p.results(data, data.Rows, func(r paneltable.Row, _ int) float64 {
			return totals[[2]int{r.Year, r.Report}].Ratio()
		})
	}
	p.cutBands(in, in.Table(sizeBandsTable))
	if len(p.bands) == 0 {
		return nil, errors.New("no size band has three risks, which a correlation needs; add risks, or widen the bands")
	}
	return p, nil
}

// results divides each row's ratio by that of all risks, or for a split panel takes its deviations.
func (p *measuredPanel) results(
	data *paneltable.Data,
	rows []paneltable.Row,
	overall func(r paneltable.Row, year int) float64,
) [][]yearResult {
	all, byRisk := make([]yearResult, len(rows)), make([][]yearResult, len(p.names))
	for i, r := range rows {
		year, _ := p.years.Find(r.Year)
		all[i] = yearResult{year: int32(year), report: int32(r.Report), exposure: r.Exposure}
		if p.split {
			all[i].x[0], all[i].x[1] = splitloss.YearOf(data, r, true).Deviations()
		} else if mean := overall(r, year); mean > 0 {
			all[i].x[0] = r.Ratio() / mean
		}
		byRisk[r.Risk] = all[i-len(byRisk[r.Risk]) : i+1]
	}
	return byRisk
}

func (p *measuredPanel) cutBands(in *compute.Inputs, table *compute.Rows) {
	if table == nil {
		p.bands = rankBands(p.sizes)
	}
	var limits [][2]compute.Entry
	for row := 0; row < table.Len() && in.Err() == nil; row++ {
		limits = append(limits, [2]compute.Entry{table.Get(row, bandFrom), table.Get(row, bandTo)})
	}
	slices.SortStableFunc(limits, func(a, b [2]compute.Entry) int { return cmp.Compare(a[0].Number, b[0].Number) })
	for i, l := range limits {
		if from, to := l[0], l[1]; to.Number <= from.Number {
			in.Refuse(to.Faultf("the band ends at or below its start; raise To, or empty it"))
		} else if i > 0 && from.Number < limits[i-1][1].Number {
			in.Refuse(from.Faultf("this band overlaps the one that ends in %s; start it where that one ends",
				limits[i-1][1].Cell.At.Ref()))
		}
		var risks []int
		for risk, size := range p.sizes {
			if size >= l[0].Number && size < l[1].Number {
				risks = append(risks, risk)
			}
		}
		p.bands = append(p.bands, risks)
	}
	p.bands = slices.DeleteFunc(p.bands, func(risks []int) bool { return len(risks) < fewestRisks })
	if outside := len(p.sizes) - len(slices.Concat(p.bands...)); outside > 0 {
		in.Note("The fit leaves out %s, for being in no band of three or more.",
			compute.Counted(outside, "risk", "risks"))
	}
}

// series lists what the panel can measure.
func (p *measuredPanel) series() []int {
	if p.split {
		return []int{primarySeries, excessSeries, mixedSeries}
	}
	return []int{totalSeries}
}

// layerPairs says which results a series correlates: the earlier year's, then the later year's.
var layerPairs = [4][][2]int{
	primarySeries: {{0, 0}},
	excessSeries:  {{1, 1}},
	mixedSeries:   {{0, 1}, {1, 0}},
	totalSeries:   {{0, 0}},
}

// measure gives a series' correlations and variance in one band.
func (p *measuredPanel) measure(series int, risks []int) *studiedBand {
	b := &studiedBand{
		Band:    Band{Risks: float64(len(risks)), Intercept: math.NaN(), Slope: math.NaN()},
		use:     true,
		counted: true,
	}
	for _, risk := range risks {
		b.Size += p.sizes[risk]
	}
	b.Size /= b.Risks
	n := len(p.years)
	var variances []float64
	for turn, layers := range layerPairs[series] {
		sums := make([]pairSums, n*n)
		for _, risk := range risks {
			for i, first := range p.latest[risk] {
				for _, second := range p.latest[risk][i:] {
					sums[int(first.year)*n+int(second.year)].add(first.exposure, first.x[layers[0]], second.exposure,
						second.x[layers[1]])
				}
			}
		}
		for at := range sums {
			apart := p.years[at%n].Year - p.years[at/n].Year
			if covariance, correlation, ok := sums[at].measure(); ok && apart > 0 {
				b.correlations = append(b.correlations, Correlation{Separation: float64(apart), Value: correlation})
			} else if ok && turn == 0 {
				variances = append(variances, covariance)
			}
		}
	}
	b.Variance = stat.Mean(variances, nil)
	if p.reports != nil && series != mixedSeries {
		b.reports = p.betweenReports(layerPairs[series][0][0], risks)
	}
	return b
}

// betweenReports correlates each year with itself at two reports, and averages over the years.
func (p *measuredPanel) betweenReports(layer int, risks []int) []reportCorrelation {
	sums := map[splitloss.ReportPair][]pairSums{}
	for _, risk := range risks {
		results := p.reports[risk]
		for i, first := range results {
			for j := i + 1; j < len(results) && results[j].year == first.year && first.report > 0; j++ {
				pair := splitloss.ReportPair{From: int(first.report), To: int(results[j].report)}
				if sums[pair] == nil {
					sums[pair] = make([]pairSums, len(p.years))
				}
				sums[pair][first.year].add(first.exposure, first.x[layer], results[j].exposure, results[j].x[layer])
			}
		}
	}
	var correlations []reportCorrelation
	for _, pair := range slices.SortedFunc(maps.Keys(sums), func(a, b splitloss.ReportPair) int {
		return cmp.Or(a.From-b.From, a.To-b.To)
	}) {
		var values []float64
		for _, year := range sums[pair] {
			if _, correlation, ok := year.measure(); ok {
				values = append(values, correlation)
			}
		}
		if values != nil {
			correlations = append(correlations, reportCorrelation{ReportPair: pair, value: stat.Mean(values, nil)})
		}
	}
	return correlations
}

// riskEstimate is what one risk's experience predicts.
type riskEstimate struct {
	risk                                          int
	observed, credibility, latestYear, relativity float64
	consistent                                    bool
}

func (p *measuredPanel) estimate(s covariance.Structure, risk int, lag float64) (riskEstimate, error) {
	results := p.latest[risk]
	years := make([]covariance.Period, len(results))
	for i, r := range results {
		years[i] = covariance.Period{Year: float64(p.years[r.year].Year), Volume: r.exposure}
	}
	s.Scale = 1
	equations := s.Equations(years, covariance.Period{
		Year:   float64(p.years[len(p.years)-1].Year) + lag,
		Volume: p.sizes[risk],
	})
	weights, err := equations.Solve()
	if err != nil {
		return riskEstimate{}, fmt.Errorf("for %s, %w", p.names[risk], err)
	}
	e := riskEstimate{
		risk:       risk,
		latestYear: weights[len(weights)-1],
		relativity: 1,
		consistent: equations.PositiveDefinite(),
	}
	for i, r := range results {
		e.observed += r.exposure * r.x[0] / (p.sizes[risk] * float64(len(results)))
		e.credibility += weights[i]
		e.relativity += weights[i] * (r.x[0] - 1)
	}
	return e, nil
}
