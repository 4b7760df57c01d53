package clark

import (
	"math"
)

// curve is the share G of an origin period's ultimate that has emerged by an age.
type curve struct {
	weibull      bool
	omega, theta float64
	months       float64 // of an origin period
}

// growth is G, or an increase in it, with its derivatives in omega and theta.
type growth struct {
	g, rest float64 // rest is 1 - G, kept apart since G rounds to 1 far out in the tail
	slope   [2]float64
	bend    [2][2]float64
}

// at gives G at an age in months, which may be infinite.
func (c curve) at(age float64) growth {
	switch {
	case age <= 0:
		return growth{rest: 1}
	case math.IsInf(age, 1):
		return growth{g: 1}
	}
	earned := min(1, age/c.months)
	logTime := math.Log(max(age-c.months/2, age/2) / c.theta)
	power := math.Exp(c.omega * logTime)
	h, rest := power/(1+power), 1/(1+power)
	h1 := h * rest
	h2 := h1 * (rest - h)
	if c.weibull {
		h, rest = -math.Expm1(-power), math.Exp(-power)
		h1 = power * rest
		h2 = h1 * (1 - power)
	}
	z1 := [2]float64{logTime, -c.omega / c.theta}
	z2 := [2][2]float64{{0, -1 / c.theta}, {-1 / c.theta, c.omega / (c.theta * c.theta)}}
	v := growth{g: earned * h, rest: 1 - earned + earned*rest}
	for r := range 2 {
		v.slope[r] = earned * h1 * z1[r]
		for s := range 2 {
			v.bend[r][s] = earned * (h2*z1[r]*z1[s] + h1*z2[r][s])
		}
	}
	return v
}

// since is the increase from an earlier age.
func (v growth) since(earlier growth) growth {
	v.g -= earlier.g
	if earlier.g > 0.5 {
		v.g = earlier.rest - v.rest
	}
	for r := range 2 {
		v.slope[r] -= earlier.slope[r]
		for s := range 2 {
			v.bend[r][s] -= earlier.bend[r][s]
		}
	}
	return v
}

// symmetric is a 2 by 2 matrix in omega and theta.
type symmetric [2][2]float64

func (m symmetric) determinant() float64 { return m[0][0]*m[1][1] - m[0][1]*m[1][0] }

func (m symmetric) isPositiveDefinite() bool {
	return m[0][0] > 0 && m.determinant() > 1e-12*m[0][0]*m[1][1] && m[1][1] > 0
}

func (m symmetric) solve(v [2]float64) [2]float64 {
	d := m.determinant()
	return [2]float64{(m[1][1]*v[0] - m[0][1]*v[1]) / d, (m[0][0]*v[1] - m[1][0]*v[0]) / d}
}
