package ladder

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Cells names the cells of a ladder's pages in formulas. Latest, CDF and Ultimate
// are for a table by origin, and Factor is for one by age.
type Cells struct{ prefix string }

// Latest is the origin's latest amount.
func (c Cells) Latest() string { return c.prefix + "ultimates.latest" }

// CDF is the factor to ultimate at the origin's age.
func (c Cells) CDF() string { return c.prefix + "ultimates.cdf" }

// Ultimate is that of the whole origin period.
func (c Cells) Ultimate() string { return c.prefix + "ultimates.ultimate" }

// Factor is the selected factor of the step that starts at the row's age.
func (c Cells) Factor() string { return c.prefix + "factors.selected" }

// FactorAt is the selected factor of the step that starts at an age in months.
func (c Cells) FactorAt(s *development.Series, age int) string { return c.at(s, age, "selected") }

// Tail is the selected factor from the last age to ultimate.
func (c Cells) Tail(s *development.Series) string {
	return c.FactorAt(s, s.Triangle.Ages[len(s.Triangle.Ages)-1])
}

// CDFAt is the factor to ultimate at one of the triangle's ages.
func (c Cells) CDFAt(s *development.Series, age int) string { return c.at(s, age, "cdf") }

func (c Cells) at(s *development.Series, age int, column string) string {
	return c.prefix + "factors[age = " + development.Literal(s.Scale.Written(age)) + "]." + column
}

// interpolatedCDF spells Pattern.ToUltimate at an age that is no column.
func (c Cells) interpolatedCDF(s *development.Series, age int) string {
	ages := s.Triangle.Ages
	share := func(k int) string { return c.at(s, ages[k], "developed") }
	earned := func(age int) string { return development.Literal(s.Triangle.Origins[0].Earned(age)) }
	between := func(g0, g1 string, part, whole int) string {
		geometric := fmt.Sprintf("1 - (1 - %s) ^ (1 - %[3]d / %[4]d) * (1 - %[2]s) ^ (%[3]d / %[4]d)", g0, g1, part,
			whole)
		linear := fmt.Sprintf("%s + (%s - %[1]s) * %[3]d / %[4]d", g0, g1, part, whole)
		return fmt.Sprintf("if(max(%s, %s) < 1, %s, %s)", g0, g1, geometric, linear)
	}
	switch k, _ := slices.BinarySearch(ages, age); {
	case k == 0:
		return fmt.Sprintf("1 / (%s * %s)", earned(age), between("0", share(0)+" / "+earned(ages[0]), age, ages[0]))
	case k < len(ages):
		return "1 / " + between(share(k-1), share(k), age-ages[k-1], ages[k]-ages[k-1])
	case age-ages[k-1] < triangle.ClosingMonths:
		return fmt.Sprintf("1 / (1 - (1 - %s) * 0.5 ^ (%d / 12))", share(k-1), age-ages[k-1])
	}
	return "1"
}

// earlier is the cumulative cell at the row's origin and age.
func (c Cells) earlier() string { return c.prefix + "triangle.cumulative" }

// later is the cell at which the step from there ends.
func (c Cells) later() string {
	return c.prefix + "triangle[age = " + c.prefix + "factors.to_age].cumulative"
}

// average averages the link ratios that meet a condition. By volume less the high and the low it has no formula.
func (c Cells) average(a triangle.Average, condition string) string {
	rows := c.prefix + "link_ratios[" + condition + "]"
	switch {
	case a.Simple && a.ExHighLow:
		return fmt.Sprintf("if(count(%[1]s) < 3, average(%[1]s), "+
			"(sum(%[1]s) - least(%[1]s) - greatest(%[1]s)) / (count(%[1]s) - 2))", rows+".ratio")
	case a.Simple:
		return "average(" + rows + ".ratio)"
	case a.ExHighLow:
		return ""
	}
	return fmt.Sprintf("sum(%[1]s, %[2]s) / sum(%[1]s, %[3]s)", rows, c.later(), c.earlier())
}
