package rating

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// bookResults is what the study works out for the book as a whole.
type bookResults struct {
	Margins
	listed, premium float64 // the policies' premium, and the company's
	basis           string
	policyBound     float64 // on the error of the average CV ratio
	bound           float64 // on that of the book diversification ratio
	ratingZ         float64

	byLine     Margins
	lineZ      float64
	offBalance float64
}

// sites gives the exposures of the items that have a place, in order. It reuses dst.
func (s *spreadStudy) sites(dst []geo.Site, items []listedItem) []geo.Site {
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

func (s *spreadStudy) itemsOf(p spreadPolicy) []listedItem { return s.items[p.from:p.to] }

func (s *spreadStudy) run(run *compute.Run) error {
	tolerance := s.Tolerance
	if len(s.policies) > 1 && slices.ContainsFunc(s.policies, func(p spreadPolicy) bool { return len(s.itemsOf(p))*max(len(s.perilShares), 1) > s.ExactUpTo }) {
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
	for _, p := range s.policies {
		s.offBalance += p.premium * s.finalRelativity(p) / s.listed
	}
	s.Tolerance = tolerance
	s.exhibit(run.Analysis())
	return nil
}

func (s *spreadStudy) measurePolicies(ctx context.Context, progress func(float64)) error {
	listed := s.policies[:len(s.policies)-s.known.Len()]
	chunks, doubt := min(len(listed), 256), 0.0
	err := parallel.Fold(ctx, chunks, func(c int) (doubt float64, err error) {
		var sites []geo.Site
		for i := c * len(listed) / chunks; i < (c+1)*len(listed)/chunks && err == nil; i++ {
			var bound float64
			p := &listed[i]
			sites = s.sites(sites, s.itemsOf(*p))
			p.cvRatio, bound, err = s.CVRatio(ctx, sites, nil)
			doubt += p.premium * p.cvRatio * bound
		}
		return doubt, err
	}, func(c int, part float64) {
		doubt += part
		progress(float64(c+1) / float64(chunks))
	})
	weighted := 0.0
	for _, p := range s.policies {
		s.listed, weighted = s.listed+p.premium, weighted+p.premium*p.cvRatio
	}
	s.Margins, s.policyBound = Margins{BaseCV: s.baseCV, AverageCVRatio: weighted / s.listed}, doubt/max(weighted, math.SmallestNonzeroFloat64)
	return err
}

// settleBook finds the book diversification ratio, by the first way that is open.
func (s *spreadStudy) settleBook(ctx context.Context, progress func(float64)) (err error) {
	if s.premium, s.basis = s.listed, "selected"; s.companyPremium.Given {
		s.premium = s.companyPremium.Number
	}
	if s.average.Given {
		s.AverageCVRatio = s.average.Number
	}
	switch {
	case s.bookRatio.Given:
		if s.BookRatio = s.bookRatio.Number; s.companyCV.Given {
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
		if s.basis, s.bound = "computed", s.policyBound; len(s.policies) > 1 {
			if ratio, s.bound, err = s.CVRatio(ctx, s.sites(nil, s.items), progress); !s.average.Given {
				s.bound += s.policyBound
			}
		}
		s.BookRatio = ratio / s.AverageCVRatio
	}
	if err == nil && !(s.AverageCVRatio > 0 && s.BookRatio < math.Inf(1)) {
		return errors.New("the policies have no risk margin to share; check their CV ratios, the correlations and the critical value")
	}
	return err
}

// magnify settles the critical value for rating.
func (s *spreadStudy) magnify() error {
	var ok bool
	switch s.ratingZ = s.z; {
	case s.rating.Given:
		s.ratingZ = s.rating.Number
	case s.surcharge.Given:
		if s.ratingZ, ok = s.CriticalValue(1, 1+s.surcharge.Number); !ok {
			return s.surcharge.Faultf("no critical value gives this surcharge, since no relativity can pass %s, which is 1 over the average CV ratio; type one below %s",
				compute.Factor.Prose(1/s.AverageCVRatio), compute.Percent.Prose(1/s.AverageCVRatio-1))
		}
	case s.discount.Given:
		if s.ratingZ, ok = s.CriticalValue(s.targetRatio.Number, 1-s.discount.Number); !ok {
			return s.discount.Faultf("no critical value gives this discount, since the relativity can only approach %s, the target CV ratio over the average; lower the discount or the Target CV ratio",
				compute.Factor.Prose(s.targetRatio.Number/s.AverageCVRatio))
		}
	}
	return nil
}

// measureLines works out the CV ratios from lines alone.
func (s *spreadStudy) measureLines() {
	n := max(len(s.lines.List), 1)
	ratio := func(mix []float64) float64 {
		if s.lineCorrelations == nil {
			return 1
		}
		v := mat.NewVecDense(n, mix)
		return math.Sqrt(max(mat.Inner(v, s.lineCorrelations, v), 0)) / floats.Sum(mix)
	}
	mix, book, weighted := make([]float64, n), make([]float64, n), 0.0
	for i := range s.policies[:len(s.policies)-s.known.Len()] {
		p := &s.policies[i]
		clear(mix)
		for _, it := range s.itemsOf(*p) {
			mix[it.line] += it.weight
		}
		p.lineRatio = ratio(mix)
		floats.Add(book, mix)
		weighted += p.premium * p.lineRatio
	}
	s.byLine, s.lineZ = Margins{BaseCV: s.baseCV, AverageCVRatio: weighted / floats.Sum(book)}, s.z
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

func (s *spreadStudy) finalRelativity(p spreadPolicy) float64 {
	r := s.Relativity(p.cvRatio, s.ratingZ)
	if byLine := s.byLine.Relativity(p.lineRatio, s.lineZ); !math.IsNaN(byLine) {
		r *= byLine
	}
	return r
}
