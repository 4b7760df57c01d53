package catastrophe

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

var (
	attachment = &compute.Field{Label: "Attachment", Also: []string{"Retention"}, Type: compute.Amount, Range: compute.AtLeast(0), Default: "0",
		Help: "Where an occurrence layer on the total starts. This or Limit switches the layer on."}
	layerLimit = &compute.Field{Label: "Limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Default: "unlimited",
		Help: "The layer's width."}
	layerShare     = &compute.Field{Label: "Share", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Default: "100%", Help: "The part of the layer that is ceded."}
	reinstatements = &compute.Field{Label: "Reinstatements", Type: compute.Count, Range: compute.AtLeast(0),
		Help: "How often a year the limit is restored. It prices the layer with an annual cap, and needs Limit."}
	reinstatementPremium = &compute.Field{Label: "Reinstatement premium", Type: compute.Ratio, Range: compute.AtLeast(0), Default: "100%",
		Help: "What a full reinstatement costs, as a share of the upfront premium."}
	accountsShown = &compute.Field{Label: "Accounts shown", Type: compute.Count, Range: compute.AtLeast(0), Default: "20",
		Help: "So many of the largest accounts get curves. All get a mean and an SD."}

	curvePeriod = &compute.Field{Label: "Return period", Type: compute.Number, Range: compute.Above(1).AtMost(1e8), Help: "In years."}
	threshold   = &compute.Field{Label: "Loss", Also: []string{"Losses", "Threshold"}, Type: compute.Amount, Range: compute.AtLeast(0), Help: "An amount."}

	periodsTable = &compute.TableSpec{Caption: "Return periods", Required: []*compute.Field{curvePeriod},
		Help: "In place of 2, 5, 10, 25, 50, 100, 200, 250, 500 and 1,000 years."}
	thresholdsTable = &compute.TableSpec{Caption: "Thresholds", Required: []*compute.Field{threshold}, Help: "Amounts whose chance of being exceeded is wanted."}
)

// ExceedanceCurvesMethod declares exceedance-curves.
var ExceedanceCurvesMethod = &compute.Method{
	ID:       "exceedance-curves",
	Title:    "Exceedance curves",
	Question: "What does this catastrophe exposure cost in an average year, and how bad is the 1-in-100 or 1-in-250 event or year, gross and net of a layer?",
	Source:   `Standard practice with catastrophe event tables. The event model is that of Donald F. Mango, "An Application of Game Theory: Property Catastrophe Risk Load", 1998.`,
	Params:   append(eventtable.Params(), attachment, layerLimit, layerShare, reinstatements, reinstatementPremium, accountsShown),
	Tables:   []*compute.TableSpec{eventtable.Events, eventtable.YearLosses, periodsTable, thresholdsTable},
	Unasked:  "on every event table and year loss table",
	Applies:  eventtable.Present,
	Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
		tables, err := eventtable.Read(in)
		if err != nil {
			return nil, err
		}
		return onEachTable(tables, func(t *eventtable.Table) (study, error) { return readCurveStudy(in, t).run, in.Err() })
	},
}

// curveStudy is what is asked of one table, and then the answers.
type curveStudy struct {
	table               *eventtable.Table
	periods, thresholds []compute.Value
	shown               int
	layer               *Layer
	reinstatements      compute.Entry
	premium             float64

	moments    []Moments // by account
	readings   []*curveReading
	gross      *curveReading
	ceded, net *curveReading // nil with no layer
	reinstated Reinstated
	capped     int
}

// curveReading is a curve, read at the return periods and thresholds.
type curveReading struct {
	Moments
	key        compute.Value
	coarse     bool
	periods    [][4]float64 // the OEP, its TVaR, the AEP, its TVaR
	thresholds [][2]float64 // the chances by occurrence and by year
	curve      *Curve       // kept for the total's alone
}

func readCurveStudy(in *compute.Inputs, t *eventtable.Table) *curveStudy {
	s := &curveStudy{table: t, periods: distinct(in.Table(periodsTable), curvePeriod), thresholds: distinct(in.Table(thresholdsTable), threshold)}
	if s.periods == nil {
		s.periods = compute.Nums(2, 5, 10, 25, 50, 100, 200, 250, 500, 1000)
	}
	if t.Model == events.Years {
		typed := len(s.periods)
		s.periods = slices.DeleteFunc(s.periods, func(v compute.Value) bool { return v.Float() > float64(t.Years) })
		if len(s.periods) < typed && in.Has(periodsTable) {
			in.Warn("Return periods above the %s are left out.", compute.Counted(t.Years, "year simulated", "years simulated"))
		}
	}
	if t.Uncertain && t.Model == events.Binomial {
		in.Refuse(t.Frequencies.ModelEntry.Faultf("the binomial model needs fixed losses, and these have SDs; type poisson, or set Secondary uncertainty to no"))
	}
	if t.Accounts > 1 {
		s.shown = in.Get(accountsShown).Int()
	}
	s.readLayer(in)
	return s
}

// distinct gives a column's figures, rising and each once.
func distinct(rows *compute.Rows, f *compute.Field) []compute.Value {
	var values []compute.Value
	for _, row := range slices.Backward(largest(rows.Len(), rows.Len(), func(row int) float64 { return rows.Get(row, f).Number })) {
		values = append(values, rows.Get(row, f).Value())
	}
	return slices.CompactFunc(values, func(a, b compute.Value) bool { return a.Float() == b.Float() })
}

func (s *curveStudy) readLayer(in *compute.Inputs) {
	if in.Given(attachment) || in.Given(layerLimit) {
		s.layer = &Layer{in.Get(attachment).Number, in.Get(layerLimit).Number, in.Get(layerShare).Number}
	} else if in.Given(layerShare) {
		in.Get(layerShare)
		in.Warn("Share is not used, since there is no layer. Give an Attachment or a Limit.")
	}
	if s.reinstatements = in.Get(reinstatements); !s.reinstatements.Given {
		if in.Given(reinstatementPremium) {
			in.Get(reinstatementPremium)
			in.Warn("Reinstatement premium is not used, since Reinstatements is not given.")
		}
		return
	}
	if s.premium = in.Get(reinstatementPremium).Number; !s.hasLimit() {
		in.Refuse(s.reinstatements.Faultf("reinstatements need a limit to reinstate; add the parameter Limit, or remove this row"))
	}
}

func (s *curveStudy) hasLimit() bool { return s.layer != nil && s.layer.Limit < 1e300 }

func (s *curveStudy) run(run *compute.Run, a *compute.Analysis) error {
	ctx, t := run.Context(), s.table
	capped := make([]int, t.Accounts)
	s.moments = make([]Moments, t.Accounts)
	err := parallel.For(ctx, t.Accounts, func(i int) error {
		o := NewOccurrences(t.Set, t.Account(i))
		s.moments[i], capped[i] = o.Moments(), o.Capped
		return nil
	})
	if err != nil {
		return err
	}
	for _, n := range capped {
		s.capped += n
	}
	shown := largest(t.Accounts, s.shown, func(i int) float64 { return s.moments[i].AAL })
	slices.Sort(shown)
	s.readings = make([]*curveReading, len(shown))
	var done atomic.Int64
	steps := 2*len(shown) + 2 // the total takes about as long as the accounts
	run.Progress(1, steps+1)
	err = parallel.For(ctx, len(shown), func(k int) error {
		curve, err := NewOccurrences(t.Set, t.Account(shown[k])).Curve(ctx)
		if err == nil {
			s.readings[k], err = s.read(ctx, s.accountKey(shown[k]), curve)
		}
		run.Progress(int(done.Add(1))+1, steps+1)
		return err
	})
	if err == nil {
		err = s.readTotal(ctx)
	}
	if err == nil {
		s.exhibit(a)
	}
	return err
}

// accountKey keeps an account apart from the curves that have fixed names.
func (s *curveStudy) accountKey(i int) compute.Value {
	name := s.table.Names.List[i]
	if name == "Total" || s.layer != nil && (name == "Ceded" || name == "Net") {
		name += " (account)"
	}
	return compute.Str(name)
}

func (s *curveStudy) readTotal(ctx context.Context) (err error) {
	o := NewOccurrences(s.table.Set, s.table.Total())
	if s.table.Accounts > 1 {
		s.capped += o.Capped
	}
	curves := make([]*Curve, 3)
	if s.layer == nil {
		curves[0], err = o.Curve(ctx)
		curves = curves[:1]
	} else {
		curves[0], curves[1], curves[2], err = o.Cede(ctx, *s.layer)
	}
	if err == nil && s.reinstatements.Given {
		s.reinstated, err = curves[1].Reinstate(ctx, *s.layer, s.reinstatements.Number, s.premium)
	}
	if err != nil {
		return err
	}
	keys, readings := []compute.Value{compute.Total(), compute.Str("Ceded"), compute.Str("Net")}, make([]*curveReading, 3)
	err = parallel.For(ctx, len(curves), func(i int) (err error) {
		readings[i], err = s.read(ctx, keys[i], curves[i])
		return err
	})
	if err == nil {
		s.readings = append(s.readings, readings[:len(curves)]...)
		s.gross, s.ceded, s.net = readings[0], readings[1], readings[2]
		s.gross.curve = curves[0]
	}
	return err
}

func (s *curveStudy) read(ctx context.Context, key compute.Value, c *Curve) (*curveReading, error) {
	r := &curveReading{Moments: c.Moments, key: key}
	for _, period := range s.periods {
		oep, oepTVaR := c.OEP(period.Float())
		aep, aepTVaR, err := c.AEP(ctx, period.Float())
		if err != nil {
			return nil, err
		}
		r.periods = append(r.periods, [4]float64{oep, oepTVaR, aep, aepTVaR})
	}
	for _, loss := range s.thresholds {
		aep, err := c.AEPProbability(ctx, loss.Float())
		if err != nil {
			return nil, err
		}
		r.thresholds = append(r.thresholds, [2]float64{c.OEPProbability(loss.Float()), aep})
	}
	r.coarse = c.Coarse
	return r, ctx.Err()
}
