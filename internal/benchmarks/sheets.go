package main

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
)

func lognormal(r *rand.Rand, median, sigma float64) float64 {
	return median * math.Exp(sigma*r.NormFloat64())
}

func triangles(w *bufio.Writer, r *rand.Rand, segments int) {
	fmt.Fprintln(w, "Line,Accident year,Age,Cumulative paid")
	for s := range segments {
		for origin := range 10 {
			paid := 0.0
			for age := range 10 - origin {
				paid += lognormal(r, 5000*math.Pow(0.6, float64(age)), 0.2)
				fmt.Fprintf(w, "Line %d,%d,%d,%.0f\n", s, 2016+origin, 12*(age+1), paid)
			}
		}
	}
}

func bootstrap(w *bufio.Writer, r *rand.Rand, runs int) {
	fmt.Fprintf(w, "Method,bootstrap\nSimulations,%d\n\n", runs)
	triangles(w, r, 1)
}

// eventTable has 20 rows to an event, and an account for each 400 rows.
func eventTable(w *bufio.Writer, r *rand.Rand, rows int) {
	fmt.Fprintln(w, "Event,Rate,Account,Loss")
	for event := range rows / 20 {
		rate, first := r.Float64()*100/float64(rows), r.IntN(rows/400)
		for k := range 20 {
			fmt.Fprintf(w, "%d,%.4g,A%d,%.0f\n", event, rate, (first+7*k)%(rows/400), 1+lognormal(r, 5e4, 1.5))
		}
	}
}

// locations has three to a policy, around 200 towns.
func locations(w *bufio.Writer, r *rand.Rand, n int) {
	var towns [200][2]float64
	for i := range towns {
		towns[i] = [2]float64{28 + 18*r.Float64(), -120 + 45*r.Float64()}
	}
	fmt.Fprintln(w, "Policy,Latitude,Longitude,Premium")
	for i := range n {
		town := towns[r.IntN(len(towns))]
		fmt.Fprintf(w, "P%d,%.5f,%.5f,%.0f\n", i/3, town[0]+0.3*r.NormFloat64(), town[1]+0.3*r.NormFloat64(), 1+lognormal(r, 1000, 1))
	}
}

func aggregateLines(w *bufio.Writer, _ *rand.Rand, lines int) {
	fmt.Fprint(w, "Points,1048576\nCovariance coefficient,0.01\n\nLines\nLine,Frequency,Severity,Limit\n")
	for i := range lines {
		fmt.Fprintf(w, "L%d,\"negative_binomial(mean=%d, contagion=0.02)\",\"lognormal(mean=%d, cv=3)\",1000000\n", i, 100+10*i, 10000+100*i)
	}
}

func copulaRisks(w *bufio.Writer, _ *rand.Rand, trials int) {
	const risks = 200
	fmt.Fprintf(w, "Simulations,%d\nCopula,normal\n\nRisks\nRisk,Distribution\n", trials)
	for i := range risks {
		fmt.Fprintf(w, "R%d,\"lognormal(mean=%d, cv=0.5)\"\n", i, 1000+i)
	}
	fmt.Fprint(w, "\nCorrelations\nRisk")
	for i := range risks {
		fmt.Fprint(w, ",R", i)
	}
	for i := range risks {
		fmt.Fprint(w, "\nR", i)
		for j := range i + 1 {
			fmt.Fprintf(w, ",%.6f", math.Pow(0.97, float64(i-j)))
		}
	}
}

func claims(w *bufio.Writer, r *rand.Rand, n int) {
	fmt.Fprintln(w, "Claim,Group,Loss")
	for i := range n {
		fmt.Fprintf(w, "C%d,G%d,%.0f\n", i, i%7, 1+lognormal(r, 5000, 1.7))
	}
}

func panel(w *bufio.Writer, r *rand.Rand, risks int) {
	fmt.Fprintln(w, "Risk,Year,Exposure,Losses")
	for i := range risks {
		size, level := 1+lognormal(r, 100, 1), lognormal(r, 1, 0.3)
		for year := range 10 {
			level = lognormal(r, level, 0.1)
			fmt.Fprintf(w, "R%d,%d,%.0f,%.0f\n", i, 2016+year, size, lognormal(r, 60*size*level, 3/math.Sqrt(9+size)))
		}
	}
}

func modifications(w *bufio.Writer, r *rand.Rand, risks int) {
	fmt.Fprint(w, "Method,split-experience-rating\n\nCovariance parameters\nSeries,Scale,Rho,Gamma,I,J,K,Omega\nPrimary,0.015,0.85,0.8,18000,0.1,80000,5000\n",
		"Excess,0.26,0.8,0.8,20000,0.15,315000,5000\nMixed,0.04,0.83,0.8,20000,0.13,140000,5000\n",
		"\nExperience\nRisk,Year,Expected primary,Expected excess,Actual primary,Actual excess\n")
	for i := range risks {
		size := 100 + lognormal(r, 3000, 1)
		for year := range 3 {
			fmt.Fprintf(w, "R%d,%d,%.0f,%.0f,%.0f,%.0f\n", i, 2021+year, size, 3.5*size, size*r.ExpFloat64(), 3.5*size*r.ExpFloat64())
		}
	}
}

func company(w *bufio.Writer, _ *rand.Rand, paths int) {
	rows := func(head string, n int, row func(int) string) {
		fmt.Fprintln(w, "\n"+head)
		for i := range n {
			fmt.Fprintln(w, row(i))
		}
	}
	fmt.Fprintf(w, "Method,corporate-model\nValuation,2025\nYears,10\nSimulations,%d\nCash,2000\n", paths)
	rows("Lines\nLine,Written premium,Loss ratio,Expense ratio,Target loss ratio,Reserve CV,Payout volatility", 10, func(i int) string {
		return fmt.Sprintf(`L%d,1000,"lognormal(mean=0.7, cv=0.15)",25%%,70%%,10%%,0.1`, i)
	})
	rows("Payout pattern\nYear,Share", 10, func(i int) string { return fmt.Sprint(i+1, ",10%") })
	rows("Reserves\nLine,Accident year,Held reserve", 90, func(i int) string { return fmt.Sprintf("L%d,%d,200", i/9, 2025-i%9) })
	rows("Bonds\nMaturity year,Book value,Par value,Coupon,Tax-exempt", 60, func(i int) string { return fmt.Sprintf("%d,400,400,4%%,%t", 2026+i/2, i%2 == 0) })
	rows("Assets\nClass,Kind,Market value,Yield", 1, func(int) string { return "Stocks,stock,4000,2%" })
	rows("Strategies\nStrategy,Taxable bonds,Stocks,Cash", 3, func(i int) string { return fmt.Sprintf("S%d,%d%%,%d%%,10%%", i, 90-15*i, 15*i) })
}
