package development

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// cappedClaim is a row of the table large_claims.
type cappedClaim struct {
	largeClaim
	limit compute.Value
}

// originExcess is a row of the table excess.
type originExcess struct {
	origin triangle.Origin
	claims int
	excess float64
}

// excess adds the claims that are over the Loss cap at the valuation, and what the cap takes off each origin.
func (x Exhibits) excess(set *Set, prefix string) {
	if set.Measure == Counts || !slices.ContainsFunc(set.Series, func(s *Series) bool {
		return s.Segment.capping != nil
	}) {
		return
	}
	x.Warn("Each claim is limited to the Loss cap, so the ultimates and reserves leave out all losses above it.")
	if !slices.ContainsFunc(set.Series, func(s *Series) bool { return len(s.largeClaims()) > 0 }) {
		x.Note("No claim's %s are over the Loss cap.", set.Noun())
		return
	}
	claims := NewTable(x, prefix+"large_claims", "Claims over the cap: "+set.Noun(),
		OriginKey(func(c cappedClaim) triangle.Origin { return c.origin }),
		exhibit.Text("claim", "Claim", func(c cappedClaim) string { return c.name }).Key(),
		exhibit.Amount("amount", "Amount to date", func(c cappedClaim) float64 { return c.amount }),
		exhibit.Amount("cap", "Cap", func(c cappedClaim) compute.Value { return c.limit }),
		exhibit.Derived[cappedClaim]("excess", "Excess", compute.Amount, "amount - cap"))
	origins := NewTable(x, prefix+"excess", "Excess over the cap: "+set.Noun(),
		OriginKey(func(o originExcess) triangle.Origin { return o.origin }),
		exhibit.Count("claims", "Claims", func(o originExcess) int { return o.claims }).Summed(),
		exhibit.Amount("excess", "Excess to date", func(o originExcess) float64 { return o.excess }).Summed())
	for _, s := range set.Series {
		var byOrigin []originExcess
		for _, c := range s.largeClaims() {
			claims.Add(s.Segment, c)
			if n := len(byOrigin); n == 0 || byOrigin[n-1].origin != c.origin {
				byOrigin = append(byOrigin, originExcess{origin: c.origin})
			}
			byOrigin[len(byOrigin)-1].claims++
			byOrigin[len(byOrigin)-1].excess += c.amount - c.limit.Float()
		}
		origins.Add(s.Segment, byOrigin...)
		origins.AddTotal(s.Segment)
	}
	origins.RollUp()
}

// largeClaims gives the claims over the cap, under the triangle's own origins.
func (s *Series) largeClaims() []cappedClaim {
	capping := s.Segment.capping
	if capping == nil {
		return nil
	}
	var claims []cappedClaim
	for _, c := range capping.over[s.Measure] {
		c.origin = c.origin.Within(s.Triangle.Origins[0].Months)
		claims = append(claims, cappedClaim{largeClaim: c, limit: capping.limit})
	}
	return claims
}
