package indexhedge

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/reader"
)

// eventLosses is the index's and the accounts' losses by event, however they were given.
type eventLosses struct {
	events    *eventtable.Frequencies
	index     []float64
	indexAt   reader.Address
	names     compute.Names
	cells     []reader.Cell // that name the accounts
	ofAccount func(i int) []events.Loss
	// The total exposures, where they are given.
	exposures     []float64
	indexExposure float64
}

type study struct {
	eventLosses
	asked                    bool
	capitalRate              float64
	scale, divisor, investor compute.Entry
	settlements              []compute.Value

	contracts []*contract
	accounts  []*account
	values    []float64 // of the index, by event
	plain     contract  // pays the index value itself
}

type contract struct {
	IndexContract
	name                            string
	strike, upper, premium, netCost compute.Entry
	at                              reader.Address
	shareOfMean                     float64 // the net cost of a default contract
	mean, sd, cost                  float64
	weights                         []float64 // for covariances with its payoff
}

type account struct {
	name             string
	otherSD          compute.Entry
	mean, sd, scale  float64 // the first two after scaling
	indexCorrelation float64
	hedges           []Hedge // by contract
}

// unfit refuses data with no variance, or leaves the method out if it was not asked for.
func (s *study) unfit(at reader.Address, text string) error {
	if s.asked {
		return reader.Faultf(at, "%s", text)
	}
	return errors.New(text)
}

func (s *study) run(run *compute.Run, a *compute.Analysis) error {
	if err := s.priceContracts(); err != nil {
		return err
	}
	err := parallel.Fold(run.Context(), len(s.accounts),
		func(i int) (struct{}, error) { return struct{}{}, s.measure(i) },
		func(i int, _ struct{}) { run.Progress(i+1, len(s.accounts)) })
	if err != nil {
		return err
	}
	index, err := exceedance.NewOccurrences(s.events.Set, events.Sparse(s.values)).Curve(run.Context())
	if err != nil {
		return err
	}
	s.exhibit(a, index)
	return nil
}

func (s *study) priceContracts() error {
	mean, variance := s.events.Moments(events.Sparse(s.index))
	if variance == 0 {
		return s.unfit(s.indexAt, "the index is the same every year, so it hedges nothing; fill in its losses")
	}
	if !s.divisor.Given {
		s.divisor.Number = mean
	}
	s.values = make([]float64, len(s.index))
	for i, loss := range s.index {
		s.values[i] = loss / s.divisor.Number
	}
	s.price(&s.plain)
	if !(s.plain.sd > 0 && s.plain.sd < 1e100) {
		return s.divisor.Faultf(
			"this divisor leaves no usable index values; type one nearer the size of the index's losses")
	}
	for _, c := range s.contracts {
		s.price(c)
		if c.sd == 0 {
			return reader.Faultf(c.at, "the contract %s pays the same every year, since index values reach only %s; "+
				"lower its strike, or set Index divisor to 1 if it is an amount",
				c.name, compute.Number.Prose(slices.Max(s.values)))
		}
	}
	return nil
}

func (s *study) price(c *contract) {
	payoffs := make([]float64, len(s.values))
	for i, v := range s.values {
		payoffs[i] = c.Payoff(v)
	}
	losses := events.Sparse(payoffs)
	mean, variance := s.events.Moments(losses)
	c.mean = mean
	c.sd = math.Sqrt(variance)
	c.weights = s.events.CovarianceWeights(losses)
	switch {
	case c.premium.Given:
		c.cost = c.premium.Number - mean
	case c.netCost.Given:
		c.cost = c.netCost.Number
	default:
		c.cost = c.shareOfMean * mean
	}
}

// measure sets an account's losses against the index and each contract.
func (s *study) measure(i int) error {
	losses, a := s.ofAccount(i), s.accounts[i]
	mean, variance := s.events.Moments(losses)
	if variance == 0 {
		return s.unfit(s.cells[i].At, "the account "+a.name+" has the same loss every year, "+
			"so there is nothing to hedge; fill in its losses, or remove it")
	}
	a.scale = 1
	if s.scale.Given {
		a.scale = s.scale.Number / math.Sqrt(variance)
	}
	covariance := func(c *contract) (sum float64) {
		for _, l := range losses {
			sum += c.weights[l.Event] * l.Mean
		}
		return a.scale * sum
	}
	a.mean = a.scale * mean
	a.sd = a.scale * math.Sqrt(variance)
	a.indexCorrelation = min(covariance(&s.plain)/(a.sd*s.plain.sd), 1)
	for _, c := range s.contracts {
		a.hedges = append(a.hedges, Hedge{
			CapitalRate:   s.capitalRate,
			ExpectedLoss:  a.mean,
			CatastropheSD: a.sd,
			OtherSD:       a.otherSD.Number,
			PayoffSD:      c.sd,
			NetCost:       c.cost,
			Covariance:    covariance(c),
		})
	}
	return nil
}
