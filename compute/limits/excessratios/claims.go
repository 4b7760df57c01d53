package excessratios

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/sample"
)

var (
	indemnity = &compute.Field{
		Label:   "Indemnity",
		Type:    compute.Amount,
		Default: "0",
		Help:    "With Medical, in place of Loss.",
	}
	medical = &compute.Field{
		Label:   "Medical",
		Type:    compute.Amount,
		Default: "0",
		Help:    "With Indemnity, in place of Loss.",
	}
	accident = &compute.Field{
		Label: "Accident",
		Also:  []string{"Accident ID", "Accident number", "Occurrence"},
		Help:  "Claims of a group that share it are one accident.",
	}
	policy = &compute.Field{
		Label: "Policy",
		Also:  []string{"Policy number", "Policy ID"},
		Help:  "With Accident date, in place of Accident.",
	}
	accidentDate = &compute.Field{Label: "Accident date", Help: "With Policy, in place of Accident."}
	medicalOnly  = &compute.Field{
		Label:   "Medical only",
		Type:    compute.Flag,
		Default: "no",
		Help:    "Such a claim counts in its group's total and nowhere else.",
	}
	claimYear  = &compute.Field{Label: "Year", Help: "Picks the adjustment factor."}
	injuryKind = &compute.Field{Label: "Injury kind", Help: "Picks the adjustment factor."}

	adjustment = &compute.Field{
		Label: "Factor",
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "For the whole claim.",
	}
	indemnityAdjustment = &compute.Field{
		Label: "Indemnity",
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "For that part, in place of Factor.",
	}
	medicalAdjustment = &compute.Field{
		Label: "Medical",
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "For that part, in place of Factor.",
	}

	claimsTable = func() *compute.TableSpec {
		spec := input.ClaimList("One row for each claim, with Loss, or Indemnity and Medical.",
			indemnity, medical, hazardGroup, accident, policy, accidentDate, medicalOnly, claimYear, injuryKind)
		spec.Required, spec.Optional = nil, spec.Columns()
		return spec
	}()
	adjustmentsTable = &compute.TableSpec{
		Caption: "Adjustment factors",
		Help: "Trend, law and development together. A claim takes the first row that matches it, and an empty " +
			"key matches anything.",
		Optional: []*compute.Field{claimYear, injuryKind, adjustment, indemnityAdjustment, medicalAdjustment},
	}
)

// claimGroup gathers one group's adjusted claims.
type claimGroup struct {
	claims, accidents []float64
	byAccident        map[[2]string]int
	unlisted          float64 // medical-only and primary losses
}

func (g *claimGroup) add(amount float64, key [2]string) {
	g.claims = append(g.claims, amount)
	if i, ok := g.byAccident[key]; ok {
		g.accidents[i] += amount
		return
	}
	if key != [2]string{} {
		g.byAccident[key] = len(g.accidents)
	}
	g.accidents = append(g.accidents, amount)
}

func (s *study) readClaims(in *compute.Inputs) error {
	list, factors := in.Table(claimsTable), readAdjustments(in)
	if !list.Has(input.Loss) && !list.Has(indemnity) && !list.Has(medical) {
		in.Refuse(list.Faultf("the claims have no amounts; add the column Loss, or Indemnity and Medical"))
	}
	if err := in.Err(); err != nil {
		return err
	}
	var (
		names   compute.Names
		groups  []*claimGroup
		amounts = make([]float64, list.Len())
	)
	for row := range amounts {
		amounts[row] = factors.adjust(in, list, row)
	}
	for _, row := range input.PositiveClaims(in, list, amounts) {
		name := list.Get(row, hazardGroup)
		if list.Has(hazardGroup) && !name.Given {
			in.Refuse(name.Faultf("the claim has no group; type one, or remove the column"))
		}
		i := names.Add(cmp.Or(name.Text(), "All"))
		if i == len(groups) {
			groups = append(groups, &claimGroup{byAccident: map[[2]string]int{}})
		}
		if list.Has(medicalOnly) && list.Get(row, medicalOnly).Yes() {
			groups[i].unlisted += amounts[row]
		} else {
			groups[i].add(amounts[row], accidentKey(list, row))
		}
	}
	known := in.Table(groupsTable)
	for row := range known.Len() {
		if i := names.Find(in, known.Get(row, hazardGroup).Cell, "a group of the claims"); i >= 0 {
			groups[i].unlisted += known.Get(row, primaryLosses).Number
		}
	}
	if err := in.Err(); err != nil {
		return err
	}
	return s.summarizeClaims(in, names.List, groups)
}

func accidentKey(list *compute.Rows, row int) [2]string {
	if list.Has(accident) {
		if id := list.Get(row, accident); id.Given {
			return [2]string{id.Text()}
		}
	}
	if list.Has(policy) && list.Has(accidentDate) {
		if number, date := list.Get(row, policy), list.Get(row, accidentDate); number.Given && date.Given {
			return [2]string{number.Text(), date.Text()}
		}
	}
	return [2]string{}
}

func (s *study) summarizeClaims(in *compute.Inputs, names []string, groups []*claimGroup) (err error) {
	var all []float64
	for i, c := range groups {
		total := floats.SumCompensated(c.accidents) + c.unlisted
		g := &group{name: names[i], total: compute.Num(total)}
		if c.accidents != nil {
			g.accidents, err = sample.New(c.accidents)
			if err != nil {
				return err
			}
		}
		g.claims = g.accidents
		if len(c.claims) > len(c.accidents) {
			g.claims, err = sample.New(c.claims)
			if err != nil {
				return err
			}
			if s.factor.Number != 1 {
				in.Warn("Claims were grouped into accidents and the accident factor is not 1, so accidents with " +
					"several claims are allowed for twice.")
			}
		}
		g.observed = func(l float64) float64 { return excessDollars(g.accidents, l) / total }
		s.groups = append(s.groups, g)
		all = append(all, c.accidents...)
	}
	if all == nil {
		return errors.New("every claim is medical only, so there are no accidents")
	}
	slices.SortFunc(s.groups, func(a, b *group) int { return cmp.Compare(a.name, b.name) })
	s.pooled = s.groups[0].accidents
	if len(groups) > 1 {
		s.pooled, err = sample.New(all)
		if err != nil {
			return err
		}
	}
	largest := s.pooled.Quantile(1)
	if n := s.pooled.AtLeast(largest); n >= 3 {
		in.Warn("%d accidents equal the largest, %s. They look capped, which makes the excess ratios too low.", n,
			compute.Amount.Prose(largest))
	}
	if len(s.limits) == 0 {
		s.limits = compute.Nums(roundNumbers(s.pooled.Quantile(0.5), 2.5*largest)...)
	}
	if !s.truncation.Given {
		s.truncation.Number = usualTruncation(s.pooled)
		if !math.IsNaN(s.truncation.Number) {
			in.Assume(truncationPoint, compute.Num(s.truncation.Number))
		}
	}
	return nil
}

// excessDollars gives Σ max(x - limit, 0); a nil sample is an empty one.
func excessDollars(s *sample.Sample, limit float64) float64 {
	if s == nil {
		return 0
	}
	return float64(s.Len()) * s.StopLoss(limit)
}

// countAbove counts the amounts above a limit; a nil sample is an empty one.
func countAbove(s *sample.Sample, limit float64) int {
	if s == nil {
		return 0
	}
	return s.Above(limit)
}
