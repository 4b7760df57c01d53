package emergence

import "math"

// Outcome is the verdict on one implication.
type Outcome string

// The outcomes.
const (
	OutcomeUntested Outcome = "untested"
	OutcomePass     Outcome = "pass"
	OutcomeReview   Outcome = "review"
	OutcomeFail     Outcome = "fail"
)

// Verdict sums up the tests of one implication. Allowance is how many chance might flag, or NaN.
type Verdict struct {
	Tested, Flagged int
	Allowance       float64
	Outcome         Outcome
}

func verdictOf(tested, flagged int, most float64) Verdict {
	v := Verdict{Tested: tested, Flagged: flagged, Allowance: math.NaN(), Outcome: OutcomePass}
	switch {
	case tested == 0:
		v.Outcome = OutcomeUntested
	case float64(flagged) > most:
		v.Outcome = OutcomeFail
	case flagged > 0:
		v.Outcome = OutcomeReview
	}
	return v
}

// byChance allows for the αm of m tests that chance flags, and 10/3 standard deviations more.
func byChance[T any](tests []T, level float64, pValue func(T) float64) Verdict {
	var tested, flagged int
	for _, test := range tests {
		p := pValue(test)
		if !math.IsNaN(p) {
			tested++
		}
		if p < level {
			flagged++
		}
	}
	allowance := level*float64(tested) + 10.0/3*math.Sqrt(level*(1-level)*float64(tested))
	v := verdictOf(tested, flagged, allowance)
	if tested > 0 {
		v.Allowance = allowance
	}
	return v
}

func (e *Tests) judge(level float64) {
	e.Verdicts = [6]Verdict{
		e.judgeSignificance(),
		e.judgeAlternatives(),
		byChance(e.Ages, level, func(a AgeTest) float64 { return a.BySize.P }),
		byChance(e.Ages, level, func(a AgeTest) float64 { return a.ByTime.P }),
		byChance(e.Correlations, level, func(c FactorCorrelation) float64 { return c.P }),
		byChance(e.Diagonals, level, func(d DiagonalTest) float64 { return d.ChainLadder.P }),
	}
}

// judgeSignificance fails if over half the ages have no significant factor.
func (e *Tests) judgeSignificance() Verdict {
	var found, weak int
	for _, a := range e.Ages {
		if a.Finding != "" {
			found++
		}
		if a.Finding == "constant" || a.Finding == "neither" {
			weak++
		}
	}
	return verdictOf(found, weak, float64(found)/2)
}

// judgeAlternatives fails if any model ranks above every chain ladder.
func (e *Tests) judgeAlternatives() Verdict {
	var rivals, best int
	for _, f := range e.Fits {
		if f.Rank > 0 && !f.ChainLadder {
			rivals++
		} else if f.Rank > 0 && (best == 0 || f.Rank < best) {
			best = f.Rank
		}
	}
	if best == 0 {
		return verdictOf(0, 0, 0)
	}
	return verdictOf(rivals, best-1, 0)
}
