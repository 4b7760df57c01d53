package diversification

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// bookResults is what the study works out for the book as a whole.
type bookResults struct {
	Margins
	listedPremium, premium float64 // the policies' premium, and the company's
	basis                  string
	policyBound            float64 // on the error of the average CV ratio
	bound                  float64 // on that of the book diversification ratio
	ratingZ                float64

	byLine     Margins
	lineZ      float64
	offBalance float64
}

// sites gives the exposures of the items that have a place, in order. It reuses dst.
func (s *study) sites(dst []geo.Site, items []item) []geo.Site {
	dst = slices.Grow(dst[:0], len(items)*max(len(s.perilShares), 1))
	for _, it := range items {
		if !it.located() {
			continue
		}
		site := geo.Site{Point: it.at, Weight: it.weight, Class: int(it.peril)}
		if !s.separate {
			site.Class += int(it.line) * max(len(s.perils.List), 1)
		}
		if s.perilShares == nil {
			dst = append(dst, site)
		}
		for peril, share := range s.perilShares {
			if share > 1e-50 {
				dst = append(dst, geo.Site{Point: it.at, Weight: it.weight * share, Class: site.Class + peril})
			}
		}
	}
	return dst
}

func (s *study) listedPolicies() []policy { return s.policies[:len(s.policies)-s.known.Len()] }

func (s *study) itemsOf(p policy) []item { return s.items[p.from:p.to] }

func (s *study) run(run *compute.Run) error {
	tolerance := s.Tolerance
	isLarge := func(p policy) bool { return len(s.itemsOf(p))*max(len(s.perilShares), 1) > s.ExactUpTo }
	if len(s.policies) > 1 && slices.ContainsFunc(s.policies, isLarge) {
		s.Tolerance /= 2 // the book's ratio and the policies' average may both be out
	}
	progress := func(from, to float64) func(float64) {
		return func(share float64) { run.Progress(int(1000*(from+share*(to-from))), 1000) }
	}
	if err := s.measurePolicies(run.Context(), progress(0, 0.2)); err != nil {
		return err
	}
	if err := s.settleBook(run.Context(), progress(0.2, 0.9)); err != nil {
		return err
	}
	if err := s.magnify(); err != nil {
		return err
	}
	if s.separate {
		s.measureLines()
	}
	for i := range s.policies {
		p := &s.policies[i]
		p.relativity = s.ratedRelativity(*p) * numeric.FirstKnown(s.lineRelativity(*p), 1)
		s.offBalance += p.premium * p.relativity / s.listedPremium
	}
	s.Tolerance = tolerance
	s.exhibit(run.Analysis())
	return nil
}

func (s *study) measurePolicies(ctx context.Context, progress func(float64)) error {
	listed := s.listedPolicies()
	chunks, errorBound := min(len(listed), 256), 0.0
	err := parallel.Fold(ctx, chunks, func(c int) (errorBound float64, err error) {
		var sites []geo.Site
		for i := c * len(listed) / chunks; i < (c+1)*len(listed)/chunks && err == nil; i++ {
			var bound float64
			p := &listed[i]
			sites = s.sites(sites, s.itemsOf(*p))
			p.cvRatio, bound, err = s.CVRatio(ctx, sites, nil)
			errorBound += p.premium * p.cvRatio * bound
		}
		return errorBound, err
	}, func(c int, part float64) {
		errorBound += part
		progress(float64(c+1) / float64(chunks))
	})
	weighted := 0.0
	for _, p := range s.policies {
		s.listedPremium += p.premium
		weighted += p.premium * p.cvRatio
	}
	s.Margins = Margins{BaseCV: s.baseCV, AverageCVRatio: weighted / s.listedPremium}
	s.policyBound = errorBound / max(weighted, math.SmallestNonzeroFloat64)
	return err
}

// settleBook finds the book diversification ratio, by the first way that is open.
func (s *study) settleBook(ctx context.Context, progress func(float64)) (err error) {
	s.premium, s.basis = s.listedPremium, "selected"
	if s.companyPremium.Given {
		s.premium = s.companyPremium.Number
	}
	if s.average.Given {
		s.AverageCVRatio = s.average.Number
	}
	switch {
	case s.bookRatio.Given:
		s.BookRatio = s.bookRatio.Number
		if s.companyCV.Given {
			s.AverageCVRatio = s.companyCV.Number / (s.BookRatio * s.baseCV)
		}
	case s.companyCV.Given:
		s.BookRatio = s.companyCV.Number / (s.baseCV * s.AverageCVRatio)
	case s.companyMargin.Given:
		s.BookRatio = s.companyMargin.Number / (s.z * s.baseCV * s.AverageCVRatio * s.premium)
	case !s.isComputed():
		s.BookRatio, s.basis = s.estimate, "estimated"
	default:
		ratio := s.policies[0].cvRatio
		s.basis, s.bound = "computed", s.policyBound
		if len(s.policies) > 1 {
			ratio, s.bound, err = s.CVRatio(ctx, s.sites(nil, s.items), progress)
			if !s.average.Given {
				s.bound += s.policyBound
			}
		}
		s.BookRatio = ratio / s.AverageCVRatio
	}
	if err == nil && !(s.AverageCVRatio > 0 && s.BookRatio < math.Inf(1)) {
		return errors.New(
			"the policies have no risk margin to share; check their CV ratios, the correlations and the critical value")
	}
	return err
}

// magnify settles the critical value for rating.
func (s *study) magnify() error {
	var ok bool
	s.ratingZ = s.z
	switch {
	case s.rating.Given:
		s.ratingZ = s.rating.Number
	case s.surcharge.Given:
		s.ratingZ, ok = s.CriticalValue(1, 1+s.surcharge.Number)
		if !ok {
			return s.surcharge.Faultf("no critical value gives this surcharge, since no relativity can pass %s, "+
				"which is 1 over the average CV ratio; type one below %s",
				compute.Factor.Prose(1/s.AverageCVRatio), compute.Percent.Prose(1/s.AverageCVRatio-1))
		}
	case s.discount.Given:
		s.ratingZ, ok = s.CriticalValue(s.targetRatio.Number, 1-s.discount.Number)
		if !ok {
			return s.discount.Faultf("no critical value gives this discount, since the relativity can only approach "+
				"%s, the target CV ratio over the average; lower the discount or the Target CV ratio",
				compute.Factor.Prose(s.targetRatio.Number/s.AverageCVRatio))
		}
	}
	return nil
}

// measureLines works out the CV ratios from lines alone.
func (s *study) measureLines() {
	n := max(len(s.lines.List), 1)
	ratio := func(mix []float64) float64 {
		if s.lineCorrelations == nil {
			return 1
		}
		v := mat.NewVecDense(n, mix)
		return math.Sqrt(max(mat.Inner(v, s.lineCorrelations, v), 0)) / floats.Sum(mix)
	}
	mix := make([]float64, n)
	book := make([]float64, n)
	weighted := 0.0
	for i := range s.listedPolicies() {
		p := &s.policies[i]
		clear(mix)
		for _, it := range s.itemsOf(*p) {
			mix[it.line] += it.weight
		}
		p.lineRatio = ratio(mix)
		floats.Add(book, mix)
		weighted += p.premium * p.lineRatio
	}
	s.byLine = Margins{BaseCV: s.baseCV, AverageCVRatio: weighted / floats.Sum(book)}
	s.lineZ = s.z
	if s.lineAverage.Given {
		s.byLine.AverageCVRatio = s.lineAverage.Number
	}
	if s.lineCritical.Given {
		s.lineZ = s.lineCritical.Number
	}
	if s.companyMix != nil {
		book = s.companyMix
	}
	s.byLine.BookRatio = ratio(book) / s.byLine.AverageCVRatio
}

func (s *study) ratedRelativity(p policy) float64 { return s.Relativity(p.cvRatio, s.ratingZ) }

// lineRelativity is NaN in the combined form, and for a known policy.
func (s *study) lineRelativity(p policy) float64 { return s.byLine.Relativity(p.lineRatio, s.lineZ) }
