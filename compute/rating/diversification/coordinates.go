package diversification

import (
	"math"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/reader"
)

// placer reads coordinates, and keeps what to warn of.
type placer struct {
	in                   *compute.Inputs
	rows                 *compute.Rows
	absent, zero, coarse flagged
}

func (p *placer) read(row int) geo.Point {
	north := p.rows.Get(row, latitudeField)
	east := p.rows.Get(row, longitudeField)
	hasNorth := north.Given && north.Cell.Kind != reader.Missing
	hasEast := east.Given && east.Cell.Kind != reader.Missing
	if !hasNorth && !hasEast {
		p.absent.add(north.Cell.At)
		return geo.Point{}
	}
	if hasNorth != hasEast {
		if hasNorth {
			north = east
		}
		p.in.Refuse(north.Faultf("the row has one coordinate without the other; type both, or empty both"))
		return geo.Point{}
	}
	latitude := p.degrees(north, "latitude", 90, "EWew")
	longitude := p.degrees(east, "longitude", 180, "NSns")
	if latitude == 0 && longitude == 0 {
		p.zero.add(north.Cell.At)
		return geo.Point{}
	}
	if isCoarse(north.Cell, latitude) && isCoarse(east.Cell, longitude) {
		p.coarse.add(north.Cell.At)
	}
	return geo.At(latitude, longitude)
}

func (p *placer) degrees(e compute.Entry, what string, most float64, otherAxis string) float64 {
	x, ok := reader.ParseDegrees(e.Cell)
	switch {
	case !ok:
		p.in.Refuse(e.Faultf("%q is not a %s; type decimal degrees, such as 41.5868", e.Text(), what))
	case math.Abs(x) > most || e.Cell.Kind == reader.Text && strings.ContainsAny(e.Text(), otherAxis):
		p.in.Refuse(e.Faultf("%s is not a %s, which lies between -%.0f and %.0[3]f; if latitude and longitude are "+
			"swapped, swap them back", e.Text(), what, most))
	}
	return x
}

// isCoarse reports whether a coordinate has under 4 decimals, counting any zeros that were typed.
func isCoarse(c reader.Cell, degrees float64) bool {
	if math.Abs(degrees*1000-math.Round(degrees*1000)) > 1e-6 {
		return false
	}
	mark := strings.IndexAny(c.String(), ".,")
	return mark < 0 || len(strings.TrimRight(c.String()[mark+1:], "NSEWnsew° ")) < 4
}

func (p *placer) warn(items int) {
	const effect = "Such rows count in their policy's premium, but not in its CV ratio."
	if p.absent.count > 0 {
		p.in.Warn("There are no coordinates in %s. %s", p.absent, effect)
	}
	if p.zero.count > 0 {
		p.in.Warn("The coordinates are 0, 0 in %s, which is taken as no location. %s", p.zero, effect)
	}
	if 50*p.coarse.count > items { // one precise row in 100 ends in zeros by chance
		p.in.Warn("The coordinates have under 4 decimals in %s. Rounding can put nearby buildings at one point, "+
			"which understates their discount.", p.coarse)
	}
}

// flagged counts the rows with some flaw, and names the first few.
type flagged struct {
	count int
	first []string
}

func (f *flagged) add(at reader.Address) {
	f.count++
	if f.count <= 5 {
		f.first = append(f.first, strconv.Itoa(int(at.Row)))
	}
}

func (f flagged) String() string {
	if f.count == 1 {
		return "row " + f.first[0]
	}
	if more := f.count - len(f.first); more > 0 {
		return "rows " + strings.Join(f.first, ", ") + " and " + compute.Counted(more, "more", "more")
	}
	return "rows " + compute.Enumerate(f.first, "and")
}
