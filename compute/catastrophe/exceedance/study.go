package exceedance

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// study is what is asked of one table, and then the answers.
type study struct {
	table                *eventtable.Table
	periods, thresholds  []compute.Value
	shown                int
	layer                *Layer // typed as parameters
	tower                []*towerLayer
	cession              stack // what Ceded and Net are for: the layer, or else the tower
	reinstatements       compute.Entry
	reinstatementPremium float64

	moments           []Moments  // of every account
	accounts          []*reading // of those shown
	gross, ceded, net *reading   // of the total; the last two are nil with no cession
	grossCurve        *Curve
	reinstated        Reinstated
	cappedSDs         int
}

// reading is a curve, read at the return periods and thresholds.
type reading struct {
	Moments
	account    compute.Value
	coarse     bool
	periods    []periodLoss
	thresholds []thresholdChance
}

type periodLoss struct {
	account, period            compute.Value
	oep, oepTVaR, aep, aepTVaR float64
}

type thresholdChance struct {
	account, loss compute.Value
	oep, aep      float64
}

func (s *study) hasLimit() bool { return s.layer != nil && numeric.Finite(s.layer.Limit) }

// totals gives the readings of the total: gross, and any ceded and net.
func (s *study) totals() []*reading {
	if s.cession == nil {
		return []*reading{s.gross}
	}
	return []*reading{s.gross, s.ceded, s.net}
}

// accountKey keeps an account apart from the curves that have fixed names.
func (s *study) accountKey(i int) compute.Value {
	name := s.table.Names.List[i]
	if name == "Total" || s.cession != nil && (name == "Ceded" || name == "Net") {
		name += " (account)"
	}
	return compute.Str(name)
}

func (s *study) run(run *compute.Run, a *compute.Analysis) error {
	if err := s.takeMoments(run.Context()); err != nil {
		return err
	}
	if err := s.readAccounts(run); err != nil {
		return err
	}
	if err := s.readTotal(run.Context()); err != nil {
		return err
	}
	s.exhibit(a)
	return nil
}

func (s *study) takeMoments(ctx context.Context) error {
	var capped atomic.Int64
	s.moments = make([]Moments, s.table.Accounts)
	err := parallel.For(ctx, s.table.Accounts, func(i int) error {
		o := NewOccurrences(s.table.Set, s.table.Account(i))
		s.moments[i] = o.Moments()
		capped.Add(int64(o.Capped))
		return nil
	})
	s.cappedSDs = int(capped.Load())
	return err
}

func (s *study) readAccounts(run *compute.Run) error {
	ctx := run.Context()
	shown := exhibit.Largest(s.table.Accounts, s.shown, func(i int) float64 { return s.moments[i].AAL })
	slices.Sort(shown)
	s.accounts = make([]*reading, len(shown))
	var done atomic.Int64
	steps := 2*len(shown) + 3 // the total takes about as long as the accounts
	run.Progress(int(done.Add(1)), steps)
	return parallel.For(ctx, len(shown), func(k int) error {
		curve, err := NewOccurrences(s.table.Set, s.table.Account(shown[k])).Curve(ctx)
		if err != nil {
			return err
		}
		s.accounts[k], err = s.readCurve(ctx, s.accountKey(shown[k]), curve)
		run.Progress(int(done.Add(1)), steps)
		return err
	})
}

func (s *study) readTotal(ctx context.Context) (err error) {
	o := NewOccurrences(s.table.Set, s.table.Total())
	if s.table.Accounts > 1 {
		s.cappedSDs += o.Capped
	}
	if err := s.priceTower(ctx, o); err != nil {
		return err
	}
	if s.cession != nil {
		return s.readCession(ctx, o)
	}
	s.grossCurve, err = o.Curve(ctx)
	if err != nil {
		return err
	}
	s.gross, err = s.readCurve(ctx, compute.Total(), s.grossCurve)
	return err
}

func (s *study) readCession(ctx context.Context, o *Occurrences) error {
	gross, ceded, net, err := o.cede(ctx, s.cession)
	if err != nil {
		return err
	}
	if s.reinstatements.Given {
		s.reinstated, err = ceded.Reinstate(ctx, *s.layer, s.reinstatements.Number, s.reinstatementPremium)
		if err != nil {
			return err
		}
	}
	curves := []*Curve{gross, ceded, net}
	keys := []compute.Value{compute.Total(), compute.Str("Ceded"), compute.Str("Net")}
	readings := make([]*reading, len(curves))
	err = parallel.For(ctx, len(curves), func(i int) (err error) {
		readings[i], err = s.readCurve(ctx, keys[i], curves[i])
		return err
	})
	s.grossCurve = gross
	s.gross, s.ceded, s.net = readings[0], readings[1], readings[2]
	return err
}

func (s *study) readCurve(ctx context.Context, account compute.Value, c *Curve) (_ *reading, err error) {
	r := &reading{Moments: c.Moments, account: account}
	for _, period := range s.periods {
		p := periodLoss{account: account, period: period}
		p.oep, p.oepTVaR = c.OEP(period.Float())
		p.aep, p.aepTVaR, err = c.AEP(ctx, period.Float())
		if err != nil {
			return nil, err
		}
		r.periods = append(r.periods, p)
	}
	for _, loss := range s.thresholds {
		t := thresholdChance{account: account, loss: loss, oep: c.OEPProbability(loss.Float())}
		t.aep, err = c.AEPProbability(ctx, loss.Float())
		if err != nil {
			return nil, err
		}
		r.thresholds = append(r.thresholds, t)
	}
	r.coarse = c.Coarse
	return r, ctx.Err()
}
