package development

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

var (
	// LossRatioSetting is the expected loss ratio of origins that have none in the Premium table.
	LossRatioSetting = ByMeasure(&compute.Field{
		Label:     "Expected loss ratio",
		Also:      []string{"ELR", "A priori loss ratio", "Initial expected loss ratio", "Expected loss cost"},
		Type:      compute.Ratio,
		Range:     compute.AtLeast(0).AtMost(5),
		Otherwise: "the Cape Cod's",
		Help:      "For origins that have none in the Premium table. On exposure it is a loss cost.",
	})
	// lossCostSetting is the same parameter on exposure, where it is an amount.
	lossCostSetting = ByMeasure(&compute.Field{
		Label: LossRatioSetting.Plain.Label,
		Also:  LossRatioSetting.Plain.Also,
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
	})

	premiumColumn = &compute.Field{Label: "Premium", Type: compute.Amount, MayBeEmpty: true}
	onLevelColumn = &compute.Field{
		Label:   "On-level factor",
		Also:    []string{"On-level"},
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "Brings the premium to the latest rate level, for the Cape Cod.",
	}

	// PremiumTable declares premium or exposure by origin.
	PremiumTable = &compute.TableSpec{
		Caption:    "Premium",
		Also:       []string{"Exposure", "Earned premium", "Earned exposure"},
		AnyCaption: true,
		Side:       true,
		Many:       true,
		Required:   []*compute.Field{OriginColumn},
		Optional:   []*compute.Field{onLevelColumn, SegmentColumn},
		Others:     "Premium (or Exposure), and optionally Expected loss ratio",
		Accept:     func(t *reader.Table) bool { return slices.ContainsFunc(t.Columns, isPremiumColumn) },
		Help:       "Premium by origin, in any order. It beats premium in the triangle's own data.",
		Blank:      [][]string{{"Origin", "Premium", "Expected loss ratio", "On-level factor"}},
	}
)

func isPremiumColumn(c reader.Column) bool {
	return recognition.MeasureOf(c.Name) == Premium && !isRetrospective(c.Name)
}

// Exposure is one origin's premium and what goes with it, linked to their
// cells. What is absent is null.
type Exposure struct {
	Premium, OnLevel, LossRatio compute.Value
	RatioIsGeneral              bool // the ratio is the parameter, which serves every origin
}

// Level is the on-level factor, which is 1 if none is given.
func (e Exposure) Level() compute.Value {
	if e.OnLevel.IsNumber() {
		return e.OnLevel
	}
	return compute.Int(1)
}

// OnLevelPremium is the premium at the latest rate level, or NaN.
func (e Exposure) OnLevelPremium() float64 { return e.Premium.Float() * e.Level().Float() }

// Premiums reads premium for one method. It is for use in Prepare alone.
type Premiums struct {
	in      *compute.Inputs
	book    *Book
	side    *Side
	columns map[premiumKey]*compute.Field
	found   map[*Row]bool
}

type premiumKey struct {
	rows *compute.Rows
	col  int
}

// HasPremium reports whether the workbook has premium or exposure, without reading it.
func (b *Book) HasPremium(in *compute.Inputs) bool {
	return in.Has(b.premiumSpec(in)) || slices.ContainsFunc(b.Studies, func(s *Study) bool {
		return slices.ContainsFunc(s.Segments, func(seg *Segment) bool { return seg.members[Premium] != nil })
	})
}

// Premiums starts the reading of premium. Call Done after the last use.
func (b *Book) Premiums(in *compute.Inputs) *Premiums {
	p := &Premiums{in, b, b.Side(in, b.premiumSpec(in)), map[premiumKey]*compute.Field{}, map[*Row]bool{}}
	for _, rows := range p.side.Tables {
		for _, col := range p.side.Others(rows) {
			rows.Unread(col)
		}
	}
	return p
}

// Done warns of premium rows whose origin no triangle has.
func (p *Premiums) Done() {
	var stray []string
	for _, row := range p.side.Rows {
		if found, tried := p.found[row]; tried && !found {
			stray = append(stray, row.Get(OriginColumn).Text())
		}
	}
	if stray != nil {
		p.in.Warn("The Premium table has origins that the triangles lack: %s. They are not used.", compute.Some(stray))
	}
}

// Of gives an exposure for each origin of a triangle, and whether they count
// exposure rather than money. With settings, origins that have no expected loss
// ratio take the parameter's.
func (p *Premiums) Of(series *Series, settings *Settings) (all []Exposure, onExposure bool) {
	all = make([]Exposure, len(series.Triangle.Origins))
	onExposure = fromTriangle(series, all)
	rows := p.side.For(series.Segment)
	for _, row := range rows {
		if col := p.premiumColumn(row, series); col >= 0 {
			onExposure = isExposure(row.Rows.Table.Columns[col].Name + " " + captionIfSegment(row.Rows.Table, col))
		}
	}
	setting := LossRatioSetting
	if onExposure {
		setting = lossCostSetting
	}
	p.fromTable(series, rows, setting.Plain, all)
	if settings != nil && !series.Segment.Study.besideLoss &&
		slices.ContainsFunc(all, func(e Exposure) bool { return e.Premium.IsNumber() }) {
		ratio := settings.Get(setting, series).Value()
		for i := range all {
			if all[i].LossRatio.IsNull() {
				all[i].LossRatio, all[i].RatioIsGeneral = ratio, true
			}
		}
	}
	return all, onExposure
}

// captionIfSegment gives the caption of a table whose column is headed by a segment's name.
func captionIfSegment(t *reader.Table, col int) string {
	if isPremiumColumn(t.Columns[col]) || t.Named("Exposure", "Earned exposure") {
		return ""
	}
	return "premium"
}

// fromTriangle takes each origin's premium to be its latest value in the triangle's own data.
func fromTriangle(series *Series, all []Exposure) (onExposure bool) {
	t := series.Triangle
	for _, m := range series.Segment.members[Premium] {
		onExposure = isExposure(m.source.Label)
		latest := map[int]cell{}
		for _, c := range m.cells {
			if c.filled() && c.valuation() <= t.Valuation && c.age > latest[c.origin.Start].age {
				latest[c.origin.Start] = c
			}
		}
		for _, c := range m.cells {
			if i := t.Row(c.origin.Within(t.Origins[0].Months)); i >= 0 && c.filled() &&
				c.age == latest[c.origin.Start].age {
				all[i].Premium = plus(all[i].Premium, compute.Input(*c.Cell))
			}
		}
	}
	return onExposure
}

func plus(sum, v compute.Value) compute.Value {
	if sum.IsNull() {
		return v
	}
	return compute.Num(sum.Float() + v.Float())
}

func (p *Premiums) fromTable(series *Series, rows []*Row, ratioField *compute.Field, all []Exposure) {
	t := series.Triangle
	taken := make([]*Row, len(all))
	for _, row := range rows {
		origin := row.Get(OriginColumn)
		i, part := FindOrigin(t, origin.Cell), false
		if period, ok := reader.ParsePeriod(origin.Cell); ok && period.Months < t.Origins[0].Months &&
			(i < 0 || p.book.grain.origin > 0) {
			i, part = t.Row(triangle.Origin(period).Within(t.Origins[0].Months)), true
		}
		p.found[row] = p.found[row] || i >= 0
		if i < 0 {
			continue
		}
		premium := p.entry(row, p.premiumColumn(row, series), premiumColumn)
		ratio := p.entry(row,
			slices.IndexFunc(row.Rows.Table.Columns, func(c reader.Column) bool { return names(ratioField, c.Name) }),
			ratioField)
		onLevel := row.Get(onLevelColumn)
		again := taken[i] != nil && taken[i].Rank() == row.Rank() && premium.Given
		switch {
		case part && (ratio.Given || onLevel.Given):
			p.in.Refuse(origin.Faultf(
				"%s is only part of the origin %v; give loss ratios and on-level factors for whole origins",
				origin.Text(), t.Origins[i]))
		case again && part:
			all[i].Premium = plus(all[i].Premium, premium.Value())
		case again && premium.Number == all[i].Premium.Float() && row.Rows != taken[i].Rows:
			// Workings repeat the premium wherever they use it.
		case again && row.Rows != taken[i].Rows && !row.Rows.Table.Named(PremiumTable.Caption):
			p.in.Warn("The premium in %s is not used, since the table in %s has other premium for the same origins.",
				row.Rows.Table.At, taken[i].Rows.Table.At)
			continue
		case again:
			p.in.Refuse(origin.Faultf(
				"the origin %s already has premium, in %s; keep one of the rows, or add a Segment column",
				origin.Text(), taken[i].Get(OriginColumn).Cell.At))
		case premium.Given:
			all[i].Premium, taken[i] = premium.Value(), row
			if !row.Named && series.Segment.Study.Segmented() && p.sharedColumn(row, series) {
				p.in.Warn("Premium rows with no Segment give the same premium to every segment, so the total counts " +
					"it once for each.")
			}
		}
		if ratio.Given && !row.LeavesOut(series.Segment) {
			all[i].LossRatio = ratio.Value()
		}
		if onLevel.Given {
			all[i].OnLevel = onLevel.Value()
		}
	}
}

func (p *Premiums) sharedColumn(row *Row, series *Series) bool {
	return isPremiumColumn(row.Rows.Table.Columns[p.premiumColumn(row, series)])
}

// premiumColumn finds a row's premium for a triangle: the column headed by its
// segment's name, else the premium that fits its study best; -1 if there is none.
func (p *Premiums) premiumColumn(row *Row, series *Series) int {
	seg, t := series.Segment, row.Rows.Table
	if col := t.Column(seg.Name); seg.Name != "" && col >= 0 {
		return col
	}
	best, least := -1, math.MaxInt
	for col, c := range t.Columns {
		if !isPremiumColumn(c) {
			continue
		}
		rank, fits := premiumFit(c.Name+" "+t.Caption, series.terms[0].source().basis(), seg.Study.Name != "")
		if fits && rank < least && (rank < 0 || row.Rank() > 0 || seg.Study == p.book.Studies[0]) {
			best, least = col, rank
		}
	}
	return best
}

func (p *Premiums) entry(row *Row, col int, like *compute.Field) compute.Entry {
	if col < 0 {
		return compute.Entry{}
	}
	key := premiumKey{row.Rows, col}
	if p.columns[key] == nil {
		f := *like
		f.MayBeEmpty = true
		p.columns[key] = row.Rows.Bind(col, &f)
	}
	return row.Get(p.columns[key])
}
