package covariancegenerators

import "slices"

// layout places a line's rows among its own companies and years, so that a
// resample can count rows by either.
type layout struct {
	// companies are in order of first appearance, and years rise.
	companies, years []int
	// company and year hold each row's place in those.
	company, year []int
}

func (e Experience) layout() layout {
	l := layout{years: slices.Compact(slices.Sorted(slices.Values(e.Years)))}
	places := map[int]int{}
	for row, company := range e.Companies {
		if _, seen := places[company]; !seen {
			places[company] = len(l.companies)
			l.companies = append(l.companies, company)
		}
		year, _ := slices.BinarySearch(l.years, e.Years[row])
		l.company = append(l.company, places[company])
		l.year = append(l.year, year)
	}
	return l
}

func (l layout) sumByCompany(amounts []float64) []float64 {
	return sumBy(len(l.companies), l.company, amounts)
}

func (l layout) sumByYear(amounts []float64) []float64 { return sumBy(len(l.years), l.year, amounts) }

func sumBy(n int, places []int, amounts []float64) []float64 {
	sums := make([]float64, n)
	for row, place := range places {
		sums[place] += amounts[row]
	}
	return sums
}

func valuesAt(values []float64, places []int) []float64 {
	picked := make([]float64, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}
