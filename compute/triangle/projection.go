package triangle

// Projection is one origin carried to ultimate by the chain ladder.
type Projection struct {
	Origin   Origin
	Age      int // of the latest, in months
	Latest   float64
	CDF      float64 // the factor to ultimate at that age
	Ultimate float64 // of the whole origin period, accidents still to happen included
}

// Reserve is unpaid loss on a paid triangle, and IBNR on an incurred one.
func (p Projection) Reserve() float64 { return p.Ultimate - p.Latest }

// EarnedUltimate is the part of the ultimate that belongs in a reserve.
func (p Projection) EarnedUltimate() float64 { return p.Ultimate * p.Origin.Earned(p.Age) }

// Project is the chain ladder: ultimate = latest × the factor to ultimate at its age, for each origin.
func (d *Development) Project() []Projection {
	all := make([]Projection, len(d.Triangle.Origins))
	for i, o := range d.Triangle.Origins {
		latest := d.Triangle.Latest(i)
		cdf := d.Pattern.ToUltimate(latest.Age)
		all[i] = Projection{Origin: o, Age: latest.Age, Latest: latest.Amount, CDF: cdf, Ultimate: latest.Amount * cdf}
	}
	return all
}
