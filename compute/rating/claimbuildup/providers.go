package claimbuildup

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// reviewScore is the number of standard errors beyond which a provider is marked.
const reviewScore = 3

// patients totals the claimants of one provider, or of all.
type patients struct {
	provider            string
	count, over, liable float64
	mean, squares       float64 // of medical bills; the squares are about the mean
}

// add updates the mean and the squares by West's method, which keeps the digits of bills that are all alike.
func (p *patients) add(c InjuryClaim, threshold float64, liable bool) {
	if c.Count == 0 {
		return
	}
	p.count += c.Count
	gap := c.Medical - p.mean
	p.mean += gap * (c.Count / p.count)
	p.squares += c.Count * gap * (c.Medical - p.mean)
	if c.Medical > threshold {
		p.over += c.Count
	}
	if liable {
		p.liable += c.Count
	}
}

func (p patients) overShare() float64 { return p.over / p.count }

func (p patients) liableShare() float64 { return p.liable / p.count }

// score gives how many standard errors a provider's share lies above that of all patients; NaN if that is 0 or 1.
func (s *study) score(p patients, share func(patients) float64) float64 {
	overall := share(s.everyone)
	return numeric.Quotient(share(p)-overall, math.Sqrt(overall*(1-overall)/p.count))
}

func (s *study) thresholdScore(p patients) float64 { return s.score(p, patients.overShare) }

func (s *study) liabilityScore(p patients) float64 { return s.score(p, patients.liableShare) }

func (s *study) higherScore(p patients) float64 {
	threshold, liability := s.thresholdScore(p), s.liabilityScore(p)
	return numeric.FirstKnown(max(threshold, liability), threshold, liability)
}

func (s *study) marked(p patients) bool {
	return p.count >= s.minimum && s.higherScore(p) > reviewScore
}

// screenProviders adds their exhibits, and gives its finding in a sentence.
func (s *study) screenProviders(a *compute.Analysis) (finding string) {
	t := s.providerTable(a)
	marked := len(t.Body().Where("review", compute.Bool(true)).Rows)
	a.Summarize(exhibit.Item("share_over_threshold", "Share of all patients over the threshold", compute.Percent,
		s.everyone.overShare()))
	if s.list.Has(liabilityClaim) {
		a.Summarize(exhibit.Item("liability_ratio", "Share of all patients with a liability claim", compute.Percent,
			s.everyone.liableShare()))
	}
	a.Summarize(exhibit.Item("providers_to_review", "Providers marked for review", compute.Count, marked).Lead())
	s.funnelChart(a, t)
	return fmt.Sprintf("The screen marks %d of %s for peer review, which is not a finding of fraud. ",
		marked, compute.Counted(len(s.providers), "provider", "providers"))
}

func (s *study) providerTable(a *compute.Analysis) *compute.Table {
	const score = "(%s - summary.%[1]s) / sqrt(summary.%[1]s * (1 - summary.%[1]s) / patients)"
	ifKnown := func(c exhibit.Column[patients]) exhibit.Column[patients] {
		known := s.list.Has(liabilityClaim)
		return c.Where(func(patients) bool { return known }).PrintedIf(known)
	}
	cv := func(p patients) float64 { return math.Sqrt(p.squares/p.count) / p.mean }
	review := func(p patients) compute.Value {
		if s.marked(p) {
			return compute.Bool(true).Marked(compute.Strong)
		}
		return compute.Bool(false)
	}
	t := exhibit.Rows(a, "providers", "Providers against all patients", s.providers,
		exhibit.Text("provider", "Provider", func(p patients) string { return p.provider }).Key(),
		exhibit.Amount("patients", "Patients", func(p patients) float64 { return p.count }),
		exhibit.Amount("mean_medical", "Mean bills", func(p patients) float64 { return p.mean }).
			Where(func(p patients) bool { return p.count > 0 }),
		exhibit.Factor("cv", "Coefficient of variation", cv).
			Noted("The standard deviation of the bills over their mean. A low one means bills that are much alike."),
		exhibit.Amount("over_threshold", "Over the threshold", func(p patients) float64 { return p.over }),
		exhibit.Percent("share_over_threshold", "Share over", patients.overShare).Is("over_threshold / patients"),
		exhibit.Number("threshold_z", "Threshold score", s.thresholdScore).Digits(2).
			Is(fmt.Sprintf(score, "share_over_threshold")).
			Worded("(p − a) / √(a (1 − a) / patients), where p is the provider's share and a that of all patients"),
		ifKnown(exhibit.Amount("with_liability_claim", "With a liability claim", func(p patients) float64 {
			return p.liable
		})),
		ifKnown(exhibit.Percent("liability_ratio", "Share with a claim", patients.liableShare)).
			Is("with_liability_claim / patients"),
		ifKnown(exhibit.Number("liability_z", "Liability score", s.liabilityScore)).Digits(2).
			Is(fmt.Sprintf(score, "liability_ratio")).Worded("the same for the share with a claim"),
		exhibit.Text("review", "Review", review).
			Noted(fmt.Sprintf("Yes with at least %s patients and a score above %d.", compute.Count.Prose(s.minimum),
				reviewScore)),
		exhibit.Number("highest_z", "Higher score", s.higherScore).Digits(2).Unprinted(),
	)
	t.RankBy = "highest_z"
	t.Note("Review marks a pattern for peer review. It is not a finding of fraud: a provider may simply treat worse " +
		"injuries.")
	return t.Table
}

func (s *study) funnelChart(a *compute.Analysis, providers *compute.Table) {
	fewest, most := math.Inf(1), 0.0
	for _, p := range s.providers {
		if p.count > 0 {
			fewest = min(fewest, p.count)
			most = max(most, p.count)
		}
	}
	if most == 0 {
		return
	}
	var series []compute.Series
	for i, name := range []string{"Not marked", "Marked for review"} {
		if rows := providers.Body().Where("review", compute.Bool(i == 1)); len(rows.Rows) > 0 {
			series = append(series, rows.Series(name, "patients", "share_over_threshold"))
		}
	}
	const steps = 30
	overall := s.everyone.overShare()
	var counts, upper, lower [steps + 1]float64
	for i := range counts {
		counts[i] = 0.8 * fewest * math.Pow(1.4*most/fewest, float64(i)/steps)
		reach := reviewScore * math.Sqrt(overall*(1-overall)/counts[i])
		upper[i] = min(1, overall+reach)
		lower[i] = max(0, overall-reach)
	}
	a.Chart(compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "Providers' shares of bills over the threshold",
		After: providers,
		X:     compute.Axis{Title: "Patients", Type: compute.Amount, Log: most > 30*fewest},
		Y:     compute.Axis{Title: "Share over the threshold", Type: compute.Percent},
		Series: append(series,
			exhibit.Drawn(exhibit.Curve("3 standard errors", counts[:], upper[:]), compute.Dashed),
			exhibit.Drawn(exhibit.Curve("", counts[:], lower[:]), compute.Dashed)),
		Rules: []compute.Rule{{Label: "All patients", At: overall}},
	})
}
