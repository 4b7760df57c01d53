package investmentequivalent

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

type study struct {
	Market
	rows                          *compute.Rows
	safety                        compute.Entry
	technique                     string
	withInvestment, betweenLosses compute.Entry // the two correlations
	portfolioLoad                 compute.Entry
	contracts, pools              []*deal
}

func (s *study) deals() []*deal { return slices.Concat(s.contracts, s.pools) }

// deal is a contract, or a pool priced as one.
type deal struct {
	name       compute.Entry
	payments   []paymentRow
	members    []*deal // of a pool
	separate   float64 // their safety levels together
	mean, sd   float64
	candidates Candidates
	technique  Technique
}

func (d *deal) constraint() Constraint { return d.candidates.Dominant(d.technique) }

func (d *deal) chosen() Candidate { return d.candidates[d.technique][d.constraint()] }

func (d *deal) term() float64 { return d.payments[len(d.payments)-1].Time }

func (d *deal) single() bool { return len(d.payments) == 1 }

func (d *deal) plainPayments() []Payment {
	payments := make([]Payment, len(d.payments))
	for i, p := range d.payments {
		payments[i] = p.Payment
	}
	return payments
}

// paymentRow is a payment, and what else its row says.
type paymentRow struct {
	Payment
	row        int
	limit      float64
	totalLoss  bool
	loss       dist.Distribution // from the ground up; nil for a total loss or none
	attachment float64
}

// survival is the chance of a loss above an amount; NaN once that reaches the limit.
func (p paymentRow) survival(x float64) float64 {
	switch {
	case x >= p.limit*(1-1e-9):
		return math.NaN()
	case p.totalLoss:
		return p.Mean / p.limit
	}
	return p.loss.Survival(p.attachment + x)
}

func (s *study) run(run *compute.Run) error {
	deals := s.deals()
	for i, d := range deals {
		if err := run.Context().Err(); err != nil {
			return err
		}
		if err := s.price(d); err != nil {
			return s.betweenLosses.Faultf(
				"a correlation of %s between all the losses of %s makes a variance negative; raise it",
				s.betweenLosses.Text(), d.name.Text())
		}
		if !numeric.Finite(d.chosen().RiskLoad) {
			return d.name.Faultf("no amount of assets makes %s as safe as the target investment; "+
				"check its times and safety levels, the Yield SD and the Technique", d.name.Text())
		}
		run.Progress(i+1, len(deals))
	}
	s.exhibit(run.Analysis())
	return nil
}

// pool gives a pool the one payment that stands for all its members'.
func (s *study) pool(d *deal) error {
	var payments []Payment
	for _, member := range d.members {
		payments = append(payments, member.plainPayments()...)
	}
	p, separate, err := s.Pool(payments, s.betweenLosses.Number, s.safety.Number)
	d.payments = []paymentRow{{Payment: p, limit: math.Inf(1), loss: lognormalOf(p.Mean, p.SD)}}
	d.separate = separate
	return err
}

func (s *study) price(d *deal) (err error) {
	if d.members != nil {
		if err := s.pool(d); err != nil {
			return err
		}
	}
	payments := d.plainPayments()
	if d.single() {
		d.mean, d.sd = payments[0].Mean, payments[0].SD
		d.candidates = s.Price(payments[0], s.withInvestment.Number)
	} else {
		d.mean, d.sd, err = sumOf(payments, s.betweenLosses.Number)
		if err != nil {
			return err
		}
		d.candidates, err = s.PriceSeveral(payments, s.betweenLosses.Number)
	}
	switch s.technique {
	case "best":
		d.technique = d.candidates.Best()
	case "option":
		d.technique = Option
	}
	return err
}
