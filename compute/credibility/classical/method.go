package classical

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

func changeField(label, value, without, help string) *compute.Field {
	return &compute.Field{
		Label:     label,
		Type:      compute.Percent,
		Range:     compute.Above(-1),
		Default:   value,
		Otherwise: without,
		Help:      help,
	}
}

var (
	probability = &compute.Field{
		Label:   "Probability",
		Type:    compute.Percent,
		Range:   compute.Above(0).Below(1),
		Default: "90%",
		Help:    "Full credibility is this chance of being within the tolerance of the truth.",
	}
	tolerance = &compute.Field{
		Label:   "Tolerance",
		Type:    compute.Percent,
		Range:   compute.Above(0),
		Default: "5%",
		Help:    "How near the truth fully credible experience should be.",
	}
	severityCV = &compute.Field{
		Label:   "Severity CV",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help: "The coefficient of variation of claim size. It raises the standard from one for frequency to one " +
			"for pure premium.",
	}
	fullStandard = &compute.Field{
		Label:     "Full credibility standard",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "computed",
		Help:      "In claims.",
	}
	smoothingYears = &compute.Field{
		Label:   "Smoothing years",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(100),
		Default: "5",
		Help:    "How many past years' weights to show, if the review is repeated every year.",
	}
	startingRate = &compute.Field{
		Label:     "Starting rate",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "the first experience in History",
		Help:      "The rate before the first review in History, at the level of that year.",
	}

	experience = &compute.Field{
		Label: "Experience",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The pure premium or loss ratio, developed and trended to the new period.",
	}
	claimCount = &compute.Field{
		Label: "Claims",
		Also:  paneltable.Claims.Also,
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The number of claims in the experience.",
	}
	selectedZ = &compute.Field{
		Label: "Credibility",
		Type:  compute.Percent,
		Range: input.ZeroToOne,
		Help:  "A selected credibility.",
	}
	current = &compute.Field{
		Label: "Current",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "The pure premium, or expected loss ratio, in today's rates. Every segment needs it.",
	}

	lossTrend   = changeField("Trend", "0", "", "The yearly loss trend; for loss ratios, net of premium trend.")
	trendPeriod = &compute.Field{
		Label:   "Trend period",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).AtMost(100),
		Default: "1",
		Help:    "Years from the period of the current rates to the new one.",
	}
	otherChange    = changeField("Other change", "0", "", "Any change in law or benefits since the current rates.")
	filedChange    = changeField("Filed change", "", "", "The change filed at the last review.")
	approvedChange = changeField("Approved change", "", "the filed change", "The change approved at the last review.")
	competitor     = &compute.Field{
		Label: "Competitor",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "A peer's price, on the basis of Current.",
	}
	competitorChange = changeField("Competitor change", "0", "", "The peer's expected move.")
	underwriting     = &compute.Field{
		Label:   "Underwriting factor",
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "The peer's cost level over the company's.",
	}
	complementBasis = &compute.Field{
		Label:   "Complement",
		Default: "current",
		Choices: compute.Choices("current", "filed", "market"),
		Help: "What takes the remaining weight: the current rate for stable rates, the last filed one as a proxy " +
			"for older years, or the market's for pricing.",
	}

	segmentSettings = []*compute.Field{
		experience, claimCount, selectedZ, field.Exponent, current, lossTrend, trendPeriod, otherChange,
		filedChange, approvedChange, competitor, competitorChange, underwriting, complementBasis,
	}

	segmentName     = &compute.Field{Label: "Segment", Help: "The name of a coverage, territory or class."}
	segmentExposure = &compute.Field{
		Label: "Exposure",
		Also:  []string{"Exposures", "Premium", "Earned premium"},
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The weight in the total; for loss ratios, premium.",
	}
	yearWeight = &compute.Field{
		Label:     "Weight",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "equal",
		Help:      "The year's weight. Weights are scaled to add to 1.",
	}

	segmentsTable = &compute.TableSpec{
		Caption:  "Segments",
		Help:     "What is priced. An empty cell falls back on the parameter. With no table there is one segment.",
		Required: []*compute.Field{segmentName},
		Optional: append([]*compute.Field{segmentExposure}, segmentSettings...),
		Key:      []*compute.Field{segmentName},
	}
	experienceYearsTable = &compute.TableSpec{
		Caption: "Experience years",
		Help: "The experience and claims of a segment whose own cells are empty. " +
			"Rows with no segment serve every segment that has no rows.",
		Required: []*compute.Field{paneltable.Year, experience},
		Optional: []*compute.Field{yearWeight, claimCount, segmentName},
		Key:      []*compute.Field{segmentName, paneltable.Year},
	}
	historyTable = &compute.TableSpec{
		Caption:  "History",
		Help:     "A row for each past review. An empty credibility is that of the first segment.",
		Required: []*compute.Field{paneltable.Year, experience},
		Optional: []*compute.Field{selectedZ},
		Key:      []*compute.Field{paneltable.Year},
	}
)

// Method declares classical-credibility.
var Method = &compute.Method{
	ID:    "classical-credibility",
	Title: "Classical credibility and its complement",
	Question: "How credible is the experience by the square-root rule, what should take the remaining weight, and " +
		"what rate change results?",
	Source: field.FeldblumPaper + ".",
	Params: append([]*compute.Field{probability, tolerance, severityCV, fullStandard, smoothingYears, startingRate},
		segmentSettings...),
	Tables:  []*compute.TableSpec{segmentsTable, experienceYearsTable, historyTable},
	Unasked: "on Current with Experience, as parameters or columns",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	hasCurrent := in.Given(current) || input.HasColumn(in, segmentsTable, current)
	return hasCurrent && (in.Given(experience) || input.HasColumn(in, segmentsTable, experience) ||
		input.HasColumn(in, experienceYearsTable, experience) || input.HasColumn(in, historyTable, experience))
}

// pastReview is a row of History.
type pastReview struct{ year, experience, credibility compute.Entry }

type study struct {
	segments       []*segment
	history        []pastReview
	standard, odds float64 // claims for full credibility, and the probability that they give
	typedStandard  bool
	smoothing      int
	start, trend   compute.Entry
	level          compute.Type // how experience and rates are printed
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{smoothing: in.Get(smoothingYears).Int(), typedStandard: in.Given(fullStandard), level: compute.Number}
	within, cv := in.Get(tolerance).Number, in.Get(severityCV).Number
	if s.typedStandard {
		s.standard = in.Get(fullStandard).Number
	} else {
		s.standard = FullStandard(in.Get(probability).Number, within, cv)
	}
	s.odds = StandardProbability(s.standard, within, cv)
	s.readSegments(in)
	if history := in.Table(historyTable); history != nil {
		s.start, s.trend = in.Get(startingRate), in.Get(lossTrend)
		for row := range history.Len() {
			s.history = append(s.history, pastReview{
				year:        history.Get(row, paneltable.Year),
				experience:  history.Get(row, experience),
				credibility: history.Get(row, selectedZ),
			})
		}
		slices.SortFunc(s.history, func(a, b pastReview) int { return cmp.Compare(a.year.Number, b.year.Number) })
		if len(s.history) > 0 {
			s.start = s.start.Or(s.history[0].experience)
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if s.segments[0].current.Cell.Percent {
		s.level = compute.Ratio
	}
	return s.calculate, nil
}

func (s *study) readSegments(in *compute.Inputs) {
	table, years := in.Table(segmentsTable), in.Table(experienceYearsTable)
	if in.Err() != nil {
		return
	}
	var names compute.Names
	for row := range table.Len() {
		names.Add(table.Get(row, segmentName).Text())
	}
	own, common := map[int][]experienceYear{}, []experienceYear(nil)
	for row := range years.Len() {
		y := experienceYear{
			year:       years.Get(row, paneltable.Year),
			experience: years.Get(row, experience),
			weight:     years.Get(row, yearWeight),
			claims:     years.Get(row, claimCount),
		}
		if name := years.Get(row, segmentName); !name.Given {
			common = append(common, y)
		} else {
			if table == nil {
				names.Add(name.Text())
			}
			i := names.Find(in, name.Cell, "a segment in Segments")
			own[i] = append(own[i], y)
		}
	}
	if names.List == nil {
		names.Add("All")
	}
	for row, name := range names.List {
		g := &segment{name: name, standard: s.standard, years: own[row]}
		if g.years == nil {
			g.years = common
		}
		g.read(in, table, row)
		s.segments = append(s.segments, g)
	}
}
