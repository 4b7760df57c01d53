package diversification

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// item is a row of the exposure list.
type item struct {
	at                       geo.Point // the zero Point if it has no place
	weight                   float64
	row, policy, line, peril int32
}

func (it item) located() bool { return it.at != geo.Point{} }

// policy is a policy of the list, or a known one.
type policy struct {
	name               string
	premium            float64
	cvRatio, lineRatio float64
	relativity         float64
	from, to           int32     // its items
	known              *knownRow // nil for a policy of the list
}

// knownRow is a row of Known policies.
type knownRow struct{ premium, cvRatio compute.Entry }

func (p policy) listed() bool { return p.known == nil }

func (p policy) size() int { return int(p.to - p.from) }

// listing is the exposure list, its items in order of policy and then of row.
type listing struct {
	rows          *compute.Rows
	items         []item
	policies      []policy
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

// read reads the rows, and their lines and perils where those make a difference.
func (l *listing) read(in *compute.Inputs, withLines, withPerils bool) {
	weight, place := l.weigher(in), placer{in: in, rows: l.rows}
	var weightless flagged
	keys := newOEDKeys(l.rows)
	input.OneCurrency(in, l.rows.Table, nil)
	l.items = make([]item, 0, l.rows.Len())
	for row := 0; row < l.rows.Len() && weight != nil; row++ {
		name := l.rows.Get(row, policyField)
		it := item{row: int32(row), weight: weight(row)}
		if !(it.weight > 1e-100) {
			weightless.add(name.Cell.At)
			continue
		}
		it.at = place.read(row)
		it.policy = l.policyNumber(keys.policyName(row, name.Text()))
		if withLines {
			it.line = l.label(in, &l.lines, row, lineField)
		}
		if withPerils {
			it.peril = l.label(in, &l.perils, row, perilField)
		}
		if l.byLimit && keys.isRepeat(in, it) {
			continue
		}
		p := &l.policies[it.policy]
		l.items = append(l.items, it)
		p.premium += it.weight
		p.to++
	}
	if len(l.items) == 0 && in.Err() == nil {
		in.Refuse(l.rows.Faultf("no row has a weight above 0; fill in Premium or Limit"))
	}
	if weightless.count > 0 {
		in.Warn("The weight is 0 in %s, left out of every figure.", weightless)
	}
	keys.note(in)
	place.warn(len(l.items))
	slices.SortFunc(l.items, func(a, b item) int { return int(cmp.Or(a.policy-b.policy, a.row-b.row)) })
	end := int32(0)
	for i := range l.policies {
		p := &l.policies[i]
		p.from = end
		p.to = end + p.to // until now, to was a count
		end = p.to
	}
}

func (l *listing) policyNumber(name string) int32 {
	if last := len(l.policies) - 1; last >= 0 && l.policies[last].name == name {
		return int32(last)
	}
	i, known := l.numbers[name]
	if !known {
		i = int32(len(l.policies))
		l.numbers[name] = i
		l.policies = append(l.policies, policy{name: name, lineRatio: math.NaN()})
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

// weigher chooses the weight: the premium, else the limit, else the insured values of an OED file. It gives
// nil after a fault.
func (l *listing) weigher(in *compute.Inputs) func(row int) float64 {
	var fields []*compute.Field
	l.byLimit = !l.isFilled(premiumField)
	switch {
	case !l.byLimit:
		fields = append(fields, premiumField)
	case l.isFilled(limitField):
		fields = append(fields, limitField)
	default:
		for _, col := range l.rows.Table.InsuredValues() {
			fields = append(fields, l.rows.Bind(col, limitField))
		}
	}
	if fields == nil {
		in.Refuse(l.rows.Faultf("the list has no weights; add a column Premium, or failing that Limit"))
		return nil
	}
	if l.byLimit {
		in.Warn("The list has no premiums, so limits or insured values are the weights. " +
			"Every premium and margin is then in units of limit.")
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
