package claimbuildup

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Method declares claim-build-up.
var Method = &compute.Method{
	ID:    "claim-build-up",
	Title: "Tort thresholds and claim build-up",
	Question: "What will a higher tort threshold save once claimants can build their bills up to it, and which " +
		"providers look as if they do that now?",
	Source: `John B. Conners and Sholom Feldblum, ` +
		`"Personal Automobile: Cost Drivers, Pricing, and Public Policy", 1998.`,
	Params: []*compute.Field{
		settlementMultiple, attorneyFee, currentThreshold, liabilityShare, buildUpShare, buildUpReach, minimumPatients,
	},
	Tables:  []*compute.TableSpec{settlementsTable, injuryTable, tortThresholds},
	Unasked: "on a table Injury claims or Settlements",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return input.HasColumn(in, injuryTable, medicalBills) || input.HasColumn(in, settlementsTable, economicDamages)
}

var (
	settlementMultiple = &compute.Field{
		Label:   "Settlement multiple",
		Type:    compute.Factor,
		Range:   compute.AtLeast(1),
		Default: "3",
		Help:    "The award as a multiple of economic damages.",
	}
	attorneyFee = &compute.Field{
		Label:     "Attorney fee",
		Type:      compute.Percent,
		Range:     input.ZeroToOne,
		Otherwise: "one third",
		Help:      "As a share of the award.",
	}
	currentThreshold = &compute.Field{
		Label:   "Current threshold",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "Medical bills above this allow a suit today.",
	}
	liabilityShare = &compute.Field{
		Label:   "Liability share",
		Type:    compute.Percent,
		Range:   compute.Above(0).AtMost(1),
		Default: "50%",
		Help:    "The share of claimants with another driver at fault.",
	}
	buildUpShare = &compute.Field{
		Label:   "Build-up share",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "50%",
		Help: "Of those whom a new threshold shuts out, and who could reach it, the share who build their bills " +
			"up to it.",
	}
	buildUpReach = &compute.Field{
		Label:   "Build-up reach",
		Type:    compute.Factor,
		Range:   compute.AtLeast(1),
		Default: "4",
		Help:    "The most that a bill can be multiplied.",
	}
	minimumPatients = &compute.Field{
		Label:   "Minimum patients",
		Type:    compute.Count,
		Range:   compute.AtLeast(0),
		Default: "20",
		Help:    "A provider with fewer is never marked for review.",
	}

	settlementCase  = &compute.Field{Label: "Case", Help: "A name for the example."}
	economicDamages = &compute.Field{
		Label: "Economic damages",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Medical bills and lost wages.",
	}
	hasAttorney = &compute.Field{Label: "Attorney", Type: compute.Flag, Help: "Whether an attorney takes a fee."}

	medicalBills = &compute.Field{
		Label: "Medical",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "One claimant's medical bills.",
	}
	wageLoss = &compute.Field{
		Label:   "Wage loss",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "One claimant's lost wages.",
	}
	claimantCount = &compute.Field{
		Label:   "Count",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "1",
		Help:    "How many claimants the row stands for.",
	}
	seriousInjury = &compute.Field{
		Label:   "Serious",
		Type:    compute.Flag,
		Default: "no",
		Help:    "Whether the injury allows a suit whatever the bills.",
	}
	providerName   = &compute.Field{Label: "Provider", Help: "Who treated the claimant."}
	liabilityClaim = &compute.Field{
		Label:   "Liability claim",
		Type:    compute.Flag,
		Default: "no",
		Help:    "Whether a bodily injury or uninsured motorist claim was also made.",
	}
	newThreshold = &compute.Field{
		Label: "Threshold",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "A proposed threshold.",
	}

	settlementsTable = &compute.TableSpec{
		Caption:  "Settlements",
		Help:     "Examples of what a claimant gains. Give this table, Injury claims or both.",
		Required: []*compute.Field{settlementCase, economicDamages, hasAttorney},
		Key:      []*compute.Field{settlementCase},
	}
	injuryTable = &compute.TableSpec{
		Caption:  "Injury claims",
		Help:     "One row for each no-fault claimant, or group of like claimants.",
		Required: []*compute.Field{medicalBills},
		Optional: []*compute.Field{wageLoss, claimantCount, seriousInjury, providerName, liabilityClaim},
	}
	tortThresholds = &compute.TableSpec{
		Caption:  "Thresholds",
		Help:     "The tort thresholds to price.",
		Required: []*compute.Field{newThreshold},
		Key:      []*compute.Field{newThreshold},
	}
)

type study struct {
	terms       SettlementTerms
	system      TortSystem
	settlements *compute.Rows
	list        *compute.Rows
	claims      []InjuryClaim
	today       ThresholdEffect
	economic    float64
	thresholds  []compute.Value // rising

	everyone  patients
	providers []patients
	minimum   float64
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		terms:       SettlementTerms{Multiple: in.Get(settlementMultiple).Number, AttorneyFee: 1.0 / 3},
		settlements: in.Table(settlementsTable),
		list:        in.Table(injuryTable),
	}
	if fee := in.Get(attorneyFee); fee.Given {
		s.terms.AttorneyFee = fee.Number
	} else {
		in.Assume(attorneyFee, compute.Num(s.terms.AttorneyFee))
	}
	thresholds := in.Table(tortThresholds)
	switch {
	case s.list == nil && s.settlements == nil:
		in.Missing("there is neither a Settlements nor an Injury claims table; add one of them")
	case s.list == nil && thresholds != nil:
		in.Refuse(thresholds.Faultf(
			"there are no claims to price these thresholds on; add an Injury claims table, or remove this one"))
	case s.list != nil:
		s.readClaims(in, thresholds)
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis())
		return nil
	}, nil
}

func (s *study) readClaims(in *compute.Inputs, thresholds *compute.Rows) {
	current := in.Get(currentThreshold)
	s.system = TortSystem{
		Multiple:         s.terms.Multiple,
		CurrentThreshold: current.Number,
		LiabilityShare:   in.Get(liabilityShare).Number,
	}
	if thresholds != nil {
		s.system.BuildUpShare = in.Get(buildUpShare).Number
		s.system.BuildUpReach = in.Get(buildUpReach).Number
	}
	if s.list.Has(providerName) {
		s.minimum = in.Get(minimumPatients).Number
	}
	if in.Err() != nil {
		return
	}
	s.thresholds = input.Rising(thresholds, newThreshold)

	s.claims = make([]InjuryClaim, s.list.Len())
	var providerNames compute.Names
	unnamed := 0
	for row := range s.claims {
		c := InjuryClaim{
			Medical:  s.list.Get(row, medicalBills).Number,
			WageLoss: s.list.Get(row, wageLoss).Number,
			Count:    s.list.Get(row, claimantCount).Number,
			Serious:  s.list.Get(row, seriousInjury).Yes(),
		}
		liable := s.list.Get(row, liabilityClaim).Yes()
		s.claims[row] = c
		s.economic += c.Count * (c.Medical + c.WageLoss)
		s.everyone.add(c, current.Number, liable)
		if name := s.list.Get(row, providerName); name.Given {
			i := providerNames.Add(name.Text())
			if i == len(s.providers) {
				s.providers = append(s.providers, patients{provider: name.Text()})
			}
			s.providers[i].add(c, current.Number, liable)
		} else {
			unnamed++
		}
	}
	if unnamed > 0 && s.providers != nil {
		in.Note("No provider is named in %s. Such claimants count only in the shares of all patients.",
			compute.Counted(unnamed, "row", "rows"))
	}
	s.today = s.system.At(s.claims, current.Number)
	if s.today.StaticClaims == 0 {
		in.Refuse(current.Or(s.list.Get(0, medicalBills)).
			Faultf("no claim passes the current threshold of %s; lower it, or check the medical bills and their counts",
				compute.Amount.Prose(current.Number)))
	}
}
