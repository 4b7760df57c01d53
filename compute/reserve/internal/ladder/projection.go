package ladder

import "github.com/exhibit/exhibit/compute/triangle"

// Projection is one origin carried to ultimate by the chain ladder.
type Projection struct {
	Origin   triangle.Origin
	Age      int // of the latest, in months
	Latest   float64
	CDF      float64 // the factor to ultimate at that age
	Ultimate float64 // of the whole origin period, accidents still to happen included
}

// Reserve is unpaid loss on a paid triangle, and IBNR on an incurred one.
func (p Projection) Reserve() float64 { return p.Ultimate - p.Latest }

// EarnedUltimate is the part of the ultimate that belongs in a reserve.
func (p Projection) EarnedUltimate() float64 { return p.Ultimate * p.Origin.Earned(p.Age) }

// ChainLadder projects each origin: ultimate = latest × the factor to ultimate at its age.
func ChainLadder(d *triangle.Development) []Projection {
	t := d.Triangle
	all := make([]Projection, len(t.Origins))
	for i, o := range t.Origins {
		latest := t.Latest(i)
		cdf := d.Pattern.ToUltimate(latest.Age)
		all[i] = Projection{Origin: o, Age: latest.Age, Latest: latest.Amount, CDF: cdf, Ultimate: latest.Amount * cdf}
	}
	return all
}
