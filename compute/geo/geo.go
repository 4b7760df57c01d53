// Package geo measures distances on the earth, correlates places by their
// distance, and sums those correlations over all pairs of a large book.
package geo

import "math"

// The earth's radius in miles, and the kilometers in a mile.
const (
	RadiusInMiles     = 3959
	KilometersPerMile = 1.609344
)

// Point is a place on the sphere of radius 1, or a centroid inside it.
type Point [3]float64

// At returns the point at a latitude and longitude in degrees.
func At(latitude, longitude float64) Point {
	if longitude == -180 {
		longitude = 180
	}
	if math.Abs(latitude) == 90 {
		return Point{0, 0, latitude / 90}
	}
	sinLat, cosLat := math.Sincos(latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	return Point{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// Degrees undoes [At].
func (p Point) Degrees() (latitude, longitude float64) {
	return math.Atan2(p[2], math.Hypot(p[0], p[1])) * 180 / math.Pi, math.Atan2(p[1], p[0]) * 180 / math.Pi
}

func (p *Point) squaredChord(q *Point) float64 {
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return x*x + y*y + z*z
}

// Distance returns the great-circle distance on a sphere of some radius. It equals the
// haversine formula, and is exactly 0 from a point to itself, as the arccosine form is not.
func Distance(p, q Point, radius float64) float64 {
	return arc(math.Sqrt(p.squaredChord(&q)), radius)
}

func arc(chord, radius float64) float64 { return 2 * radius * math.Asin(min(chord/2, 1)) }
