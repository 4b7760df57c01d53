package triangle

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Pair is an origin's cumulative cells at two neighboring columns.
type Pair struct {
	Row      int // of the origin
	X, Y     float64
	Excluded bool // left out before any average is taken
	Used     bool // in the average that applies at this age
}

// Ratio is the link ratio Y / X, which exists only if X is above 0.
func (p Pair) Ratio() float64 {
	if p.X > 0 {
		return p.Y / p.X
	}
	return math.NaN()
}

// Average is a way to average link ratios. The zero value weights all of them by volume.
type Average struct {
	Simple    bool // the mean of the ratios, in place of ΣY / ΣX
	Latest    int  // how many of the latest pairs to keep; 0 keeps all
	ExHighLow bool // drop the lowest and the highest of three or more ratios
}

var averageText = regexp.MustCompile(`^(volume|simple)(?:weighted)?(\d{1,6})?(exhighlow)?$`)

// ParseAverage reads "volume", "simple 3" or "volume 5 ex high low", whatever
// the case and spacing.
func ParseAverage(text string) (Average, error) {
	m := averageText.FindStringSubmatch(strings.NewReplacer(" ", "", "-", "", "_", "", "/", "", ",", "").Replace(strings.ToLower(text)))
	if m != nil {
		latest, _ := strconv.Atoi(m[2]) // no count reads as 0
		if m[2] == "" || latest > 0 {
			return Average{m[1] == "simple", latest, m[3] != ""}, nil
		}
	}
	return Average{}, fmt.Errorf("%q is not an average; write volume or simple, then any count of latest periods, as in simple 5 ex high low", text)
}

// String gives the text that ParseAverage reads.
func (a Average) String() string {
	text := "volume"
	if a.Simple {
		text = "simple"
	}
	if a.Latest > 0 {
		text += " " + strconv.Itoa(a.Latest)
	}
	if a.ExHighLow {
		text += " ex high low"
	}
	return text
}

// Of averages pairs that are in order of origin. An average that does not
// exist, or is not above 0, is NaN.
func (a Average) Of(pairs []Pair) float64 {
	var x, y float64
	a.Each(pairs, func(j int) {
		if p := pairs[j]; a.Simple {
			x, y = x+1, y+p.Y/p.X
		} else {
			x, y = x+p.X, y+p.Y
		}
	})
	if x > 0 && y > 0 {
		return y / x
	}
	return math.NaN()
}

// Each calls visit with the index of every pair that enters the average.
// Exclusions come first, then the count, then the high and the low.
func (a Average) Each(pairs []Pair, visit func(j int)) {
	first := 0
	if a.Latest > 0 {
		first = len(pairs)
		for kept := 0; first > 0 && kept < a.Latest; {
			if first--; !pairs[first].Excluded {
				kept++
			}
		}
	}
	low, high := -1, -1
	if a.ExHighLow {
		low, high = extremes(pairs, first)
	}
	for j := first; j < len(pairs); j++ {
		if p := pairs[j]; !p.Excluded && j != low && j != high && (p.X > 0 || !a.Simple) {
			visit(j)
		}
	}
}

// extremes finds the lowest and highest ratio from first on, ranked by ratio
// and then by X. With under three ratios both are -1.
func extremes(pairs []Pair, first int) (low, high int) {
	below := func(p, q Pair) bool {
		r, s := p.Ratio(), q.Ratio()
		return r < s || r == s && p.X < q.X
	}
	low, high = -1, -1
	ratios := 0
	for j := first; j < len(pairs); j++ {
		p := pairs[j]
		if p.Excluded || p.X <= 0 {
			continue
		}
		ratios++
		if low < 0 || below(p, pairs[low]) {
			low = j
		}
		if high < 0 || !below(p, pairs[high]) {
			high = j
		}
	}
	if ratios < 3 {
		return -1, -1
	}
	return low, high
}
