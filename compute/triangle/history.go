package triangle

import (
	"cmp"
	"math"
	"slices"
)

// Observation is one amount of one origin.
type Observation struct {
	Origin Origin
	Point
}

// Record is an origin's amounts at whatever ages they are known, youngest first.
type Record struct {
	Origin Origin
	Points []Point
}

// History is records, oldest origin first: a triangle before its columns are
// settled. Grain, sums and cumulation are worked out in this form.
type History []Record

// Collect sorts observations, in place, into records. Those of one origin and
// age are added.
func Collect(obs []Observation) History {
	order := func(a, b Observation) int {
		return cmp.Or(a.Origin.Start-b.Origin.Start, a.Age-b.Age)
	}
	if !slices.IsSortedFunc(obs, order) {
		slices.SortStableFunc(obs, order)
	}
	var h History
	points := make([]Point, 0, len(obs))
	first := 0
	for n, o := range obs {
		if n == 0 || o.Origin.Start != obs[n-1].Origin.Start {
			h, first = append(h, Record{Origin: o.Origin}), len(points)
		}
		if last := len(points) - 1; last >= first && points[last].Age == o.Age {
			points[last].Amount += o.Amount
		} else {
			points = append(points, o.Point)
		}
		h[len(h)-1].Points = slices.Clip(points[first:])
	}
	return h
}

// Cumulate turns increments into cumulative amounts at the given valuations,
// which ascend. An absent increment is no movement, even for a whole origin
// between others. No amount is given before firstAge or after lastAge.
func (h History) Cumulate(valuations []int, firstAge, lastAge int) History {
	out := h.filled()
	for i, r := range out {
		var points []Point
		sum, next := 0.0, 0
		for _, v := range valuations {
			age := v - r.Origin.Start
			if age < firstAge || age > lastAge {
				continue
			}
			for ; next < len(r.Points) && r.Points[next].Age <= age; next++ {
				sum += r.Points[next].Amount
			}
			points = append(points, Point{age, sum})
		}
		out[i].Points = points
	}
	return out
}

// filled copies h, with an empty record for each origin that is absent between others.
func (h History) filled() History {
	out := make(History, 0, len(h))
	for i, r := range h {
		if i > 0 {
			o := h[i-1].Origin
			for o.Start += o.Months; o.Start+o.Months <= r.Origin.Start; o.Start += o.Months {
				out = append(out, Record{Origin: o})
			}
		}
		out = append(out, r)
	}
	return out
}

// Keep gives the cells whose valuation passes the test.
func (h History) Keep(test func(valuation int) bool) History {
	out := make(History, len(h))
	for i, r := range h {
		points := slices.DeleteFunc(slices.Clone(r.Points), func(p Point) bool { return !test(r.Origin.Start + p.Age) })
		out[i] = Record{r.Origin, points}
	}
	return out
}

// Negated gives every amount with its sign changed.
func (h History) Negated() History {
	out := make(History, len(h))
	for i, r := range h {
		out[i] = Record{r.Origin, slices.Clone(r.Points)}
		for j := range r.Points {
			out[i].Points[j].Amount *= -1
		}
	}
	return out
}

// Within gives the calendar period of the given length that holds o. A length
// of 0, or one no longer than o's own, gives o.
func (o Origin) Within(months int) Origin {
	if months <= o.Months {
		return o
	}
	return Origin{Start: o.Start - o.Start%months, Months: months}
}

// Sum adds cumulative histories by valuation, into origins of the given length
// (0 keeps their own). A sum is missing where a member that has begun lacks the
// cell; lost counts those sums.
func Sum(months int, parts ...History) (sum History, lost int) {
	var members []Record
	for _, h := range parts {
		for _, r := range h {
			if len(r.Points) > 0 {
				members = append(members, r)
			}
		}
	}
	slices.SortStableFunc(members, func(a, b Record) int { return a.Origin.Start - b.Origin.Start })
	for len(members) > 0 {
		origin := members[0].Origin.Within(months)
		n := 1
		for n < len(members) && members[n].Origin.Within(months).Start == origin.Start {
			n++
		}
		r, missing := merge(origin, members[:n])
		sum, lost, members = append(sum, r), lost+missing, members[n:]
	}
	return sum, lost
}

// merge adds the records of one period, which are in order of their start.
func merge(origin Origin, members []Record) (sum Record, lost int) {
	sum = Record{origin, make([]Point, 0, len(members[0].Points))}
	next := make([]int, len(members))
	for {
		valuation := math.MaxInt
		for m, r := range members {
			if next[m] < len(r.Points) {
				valuation = min(valuation, r.Origin.Start+r.Points[next[m]].Age)
			}
		}
		if valuation == math.MaxInt {
			return sum, lost
		}
		total, whole := 0.0, true
		for m, r := range members {
			if next[m] < len(r.Points) && r.Origin.Start+r.Points[next[m]].Age == valuation {
				total += r.Points[next[m]].Amount
				next[m]++
			} else if r.Origin.Start < valuation {
				whole = false
			}
		}
		if whole {
			sum.Points = append(sum.Points, Point{valuation - origin.Start, total})
		} else {
			lost++
		}
	}
}

// Cycle says which valuations make a triangle's columns.
type Cycle struct {
	Valuation int   // of the latest diagonal
	Step      int   // months between columns; 0 takes the ages as they come
	Off       []int // valuations that are off the cycle, ascending
	Ages      []int // of the columns, ascending, where they are known and may be uneven
}

// FindCycle takes the step to be the commonest gap between the valuations,
// which ascend, and the longer on a tie. It is counted from the first.
func FindCycle(valuations []int) Cycle {
	if len(valuations) == 0 {
		return Cycle{}
	}
	c := Cycle{Valuation: valuations[len(valuations)-1]}
	count := map[int]int{}
	for i := 1; i < len(valuations); i++ {
		gap := valuations[i] - valuations[i-1]
		count[gap]++
		if count[gap] > count[c.Step] || count[gap] == count[c.Step] && gap > c.Step {
			c.Step = gap
		}
	}
	for _, v := range valuations[1:] {
		if (v-valuations[0])%c.Step != 0 {
			c.Off = append(c.Off, v)
		}
	}
	return c
}

// IsOff reports whether a valuation is off the cycle.
func (c Cycle) IsOff(valuation int) bool {
	_, off := slices.BinarySearch(c.Off, valuation)
	return off
}

// Triangle lays a cumulative history out in columns. Origins with no cells are
// kept between others and dropped at either end.
func (h History) Triangle(c Cycle) *Triangle {
	for len(h) > 0 && len(h[0].Points) == 0 {
		h = h[1:]
	}
	for len(h) > 0 && len(h[len(h)-1].Points) == 0 {
		h = h[:len(h)-1]
	}
	h = h.filled()
	t := &Triangle{Ages: h.columns(c), Valuation: c.Valuation, Origins: make([]Origin, len(h)), Cells: make([][]float64, len(h))}
	n := len(t.Ages)
	cells := slices.Repeat([]float64{math.NaN()}, len(h)*n)
	for i, r := range h {
		t.Origins[i], t.Cells[i] = r.Origin, cells[i*n:(i+1)*n:(i+1)*n]
		for _, p := range r.Points {
			if !c.IsOff(r.Origin.Start + p.Age) {
				t.Cells[i][t.Column(p.Age)] = p.Amount
				continue
			}
			if t.OffCycle == nil {
				t.OffCycle = make([][]Point, len(h))
			}
			t.OffCycle[i] = append(t.OffCycle[i], p)
		}
	}
	return t
}

// columns lists the ages on the cycle. Empty columns between others are put in,
// so that no ratio spans them.
func (h History) columns(c Cycle) []int {
	var ages []int
	for _, r := range h {
		for _, p := range r.Points {
			if k, found := slices.BinarySearch(ages, p.Age); !found && !c.IsOff(r.Origin.Start+p.Age) {
				ages = slices.Insert(ages, k, p.Age)
			}
		}
	}
	for k := 1; k < len(ages) && c.Step > 0; k++ {
		next := ages[k-1] + c.Step
		if j, _ := slices.BinarySearch(c.Ages, ages[k-1]+1); j < len(c.Ages) && c.Ages[j]-ages[k-1] <= h[0].Origin.Months {
			next = c.Ages[j]
		}
		if next < ages[k] {
			ages = slices.Insert(ages, k, next)
		}
	}
	return ages
}
