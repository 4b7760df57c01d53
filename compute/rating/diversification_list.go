package rating

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// listedItem is a row of the exposure list.
type listedItem struct {
	at                       geo.Point // the zero Point if it has no place
	weight                   float64
	row, policy, line, peril int32
}

func (it listedItem) located() bool { return it.at != geo.Point{} }

// spreadPolicy is a policy of the list, or a known one.
type spreadPolicy struct {
	name               string
	premium            float64
	cvRatio, lineRatio float64
	from, to           int32 // its items; none for a known policy
}

// listing is the exposure list, its items in order of policy and then of row.
type listing struct {
	rows          *compute.Rows
	items         []listedItem
	policies      []spreadPolicy
	numbers       map[string]int32 // of the policies, while reading
	lines, perils labels
	byLimit       bool
}

// labels numbers lines or perils, whatever their case, and keeps where each first stands.
type labels struct {
	compute.Names
	entries []compute.Entry
	settled int // so many came from another table, and are found whatever their punctuation too
}

func (l *labels) number(e compute.Entry) int {
	if i := l.Index(e.Text()); i >= 0 && i < l.settled {
		return i
	}
	i := input.AddName(&l.Names, e.Text())
	if i == len(l.entries) {
		l.entries = append(l.entries, e)
	}
	return i
}

// flagged counts the rows with some flaw, and names the first few.
type flagged struct {
	count int
	first []string
}

func (f *flagged) add(at reader.Address) {
	if f.count++; f.count <= 5 {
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

// read reads the rows, and their lines and perils where those make a difference.
func (l *listing) read(in *compute.Inputs, withLines, withPerils bool) {
	weight, place := l.weigher(in), placer{in: in, rows: l.rows}
	var weightless flagged
	l.items = make([]listedItem, 0, l.rows.Len())
	for row := 0; row < l.rows.Len() && weight != nil; row++ {
		name := l.rows.Get(row, spread.policy)
		it := listedItem{row: int32(row), weight: weight(row)}
		if !(it.weight > 1e-100) {
			weightless.add(name.Cell.At)
			continue
		}
		it.at, it.policy = place.read(row), l.policyNumber(name.Text())
		if withLines {
			it.line = l.label(in, &l.lines, row, spread.line)
		}
		if withPerils {
			it.peril = l.label(in, &l.perils, row, spread.peril)
		}
		p := &l.policies[it.policy]
		l.items, p.premium, p.to = append(l.items, it), p.premium+it.weight, p.to+1
	}
	if len(l.items) == 0 && in.Err() == nil {
		in.Refuse(l.rows.Faultf("no row has a weight above 0; fill in Premium or Limit"))
	}
	if weightless.count > 0 {
		in.Warn("The weight is 0 in %s, left out of every figure.", weightless)
	}
	place.warn(len(l.items))
	slices.SortFunc(l.items, func(a, b listedItem) int { return int(int64(a.policy-b.policy)<<32 + int64(a.row-b.row)) })
	end := int32(0)
	for i := range l.policies {
		p := &l.policies[i]
		p.from, p.to, end = end, end+p.to, end+p.to
	}
}

func (l *listing) policyNumber(name string) int32 {
	if last := len(l.policies) - 1; last >= 0 && l.policies[last].name == name {
		return int32(last)
	}
	i, known := l.numbers[name]
	if !known {
		i = int32(len(l.policies))
		l.numbers[name], l.policies = i, append(l.policies, spreadPolicy{name: name, lineRatio: math.NaN()})
	}
	return i
}

func (l *listing) label(in *compute.Inputs, names *labels, row int, f *compute.Field) int32 {
	e := l.rows.Get(row, f)
	if !e.Given {
		in.Refuse(e.Faultf("%s has no value; type one, or remove the row", f.Label))
		return 0
	}
	return int32(names.number(e))
}

// isFilled reports whether the list has a column with something in it.
func (l *listing) isFilled(f *compute.Field) bool {
	for row := 0; l.rows.Has(f) && row < l.rows.Len(); row++ {
		if l.rows.Get(row, f).Given {
			return true
		}
	}
	return false
}

// weigher chooses the weight: the premium, else the limit, else the insured values of an OED file. It gives nil after a fault.
func (l *listing) weigher(in *compute.Inputs) func(row int) float64 {
	var fields []*compute.Field
	switch l.byLimit = !l.isFilled(spread.premium); {
	case !l.byLimit:
		fields = append(fields, spread.premium)
	case l.isFilled(spread.limit):
		fields = append(fields, spread.limit)
	default:
		for _, col := range l.rows.Table.InsuredValues() {
			fields = append(fields, l.rows.Bind(col, spread.limit))
		}
	}
	if fields == nil {
		in.Refuse(l.rows.Faultf("the list has no weights; add a column Premium, or failing that Limit"))
		return nil
	}
	if l.byLimit {
		in.Warn("The list has no premiums, so limits or insured values are the weights. Every premium and margin is then in units of limit.")
	}
	return func(row int) (sum float64) {
		for _, f := range fields {
			if e := l.rows.Get(row, f); e.Given {
				sum += e.Number
			} else if len(fields) == 1 || l.rows.Table.Cell(row, l.rows.Table.Column(f.Label)).Kind == reader.Missing {
				in.Refuse(e.Faultf("%s has no value; type an amount, or remove the row", f.Label))
			}
		}
		return sum
	}
}

// placer reads coordinates, and keeps what to warn of.
type placer struct {
	in                   *compute.Inputs
	rows                 *compute.Rows
	absent, zero, coarse flagged
}

func (p *placer) read(row int) geo.Point {
	north, east := p.rows.Get(row, spread.latitude), p.rows.Get(row, spread.longitude)
	hasNorth, hasEast := north.Given && north.Cell.Kind != reader.Missing, east.Given && east.Cell.Kind != reader.Missing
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
	latitude, longitude := p.degrees(north, "latitude", 90, "EWew"), p.degrees(east, "longitude", 180, "NSns")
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
		p.in.Refuse(e.Faultf("%s is not a %s, which lies between -%.0f and %.0[3]f; if latitude and longitude are swapped, swap them back", e.Text(), what, most))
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
		p.in.Warn("The coordinates have under 4 decimals in %s. Rounding can put nearby buildings at one point, which understates their discount.", p.coarse)
	}
}
