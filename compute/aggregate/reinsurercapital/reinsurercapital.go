// Package reinsurercapital finds the capital that a book of treaties needs, the part of it that each
// treaty uses, and the charge for that, after Meyers, Klinker and Lalonde (2003).
//
// Each treaty is a compound count of claims in its layers. The lines of a group share a random
// multiplier on their counts, all losses share one on their size, and catastrophes come from a
// model's table. The total's distribution is worked out by Fourier transform, for each year until
// all is settled. Then
//
//	capital          = TVaR - mean
//	marginal capital = capital with the treaty - capital without it
//
// and the marginal capital is priced as in package capacitycharge. Nothing is simulated.
package reinsurercapital

import (
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/lattice"
)

// The inputs that an error can blame.
const (
	lineSeverity   blame.Input = "line severity"
	lineGenerator  blame.Input = "line generator"
	bookMultiplier blame.Input = "book multiplier"
	treatyStatus   blame.Input = "treaty status"
	treatyReach    blame.Input = "treaty reach"
	treatyLimit    blame.Input = "treaty limit"
	treatyAge      blame.Input = "treaty age"
)

// ReinsuredLine is what a line's treaties have in common.
type ReinsuredLine struct {
	Name string
	// Group names the lines whose claim counts share one random multiplier. A
	// line with none has its own.
	Group    string
	Severity dist.Distribution
	// Contagion is the variance of each treaty's own multiplier on its count, and
	// Generator that of the group's.
	Contagion, Generator float64
	// RunOff describes ages 1, 2 and so on. After the last nothing is unpaid.
	RunOff []RunOff
}

// RunOff is a line at one age.
type RunOff struct {
	// Unpaid is the share of a treaty's expected loss that is still open.
	Unpaid float64
	// Severity, if set, describes the open claims, for every treaty of the line.
	Severity dist.Distribution
}

func (l ReinsuredLine) at(age int) RunOff {
	switch {
	case age == 0:
		return RunOff{Unpaid: 1}
	case age > len(l.RunOff):
		return RunOff{}
	}
	return l.RunOff[age-1]
}

// lastAge returns the highest age at which something is unpaid.
func (l ReinsuredLine) lastAge() int {
	age := len(l.RunOff)
	for l.at(age).Unpaid == 0 {
		age--
	}
	return age
}

// Treaty is a contract on one line.
type Treaty struct {
	Name string
	Line int
	// Severity, if set, replaces the line's.
	Severity dist.Distribution
	// Layers rise and do not overlap.
	Layers []lattice.Layer
	// ExpectedLoss is the reinsurer's, still unpaid. If it is 0, it follows from
	// ExpectedClaims, the number above the lowest attachment.
	ExpectedLoss, ExpectedClaims float64
	// Quote marks a treaty that is not yet written.
	Quote bool
	// Age is the whole years since it was written. At 0 it is renewed every year.
	Age int
}

// CatastropheTable is a catastrophe model's output: simulated years that
// exclude one another (events.Exclusive), or events (events.Poisson).
type CatastropheTable struct {
	events.Set
	Contracts []CatastropheContract
}

// CatastropheContract is settled within the year, and renewed every year.
type CatastropheContract struct {
	Name  string
	Quote bool
	// Losses are the reinsurer's, after any layers, in the order of the table's rows.
	Losses []events.Loss
}

// inForce returns the loss of the contracts in force, for each row of the table.
func (t CatastropheTable) inForce() []float64 {
	totals := make([]float64, t.Len())
	for _, c := range t.Contracts {
		for _, loss := range c.Losses {
			if !c.Quote {
				totals[loss.Event] += loss.Mean
			}
		}
	}
	return totals
}

// Reinsurer is a book of treaties, with the quotes that might join it.
type Reinsurer struct {
	Lines        []ReinsuredLine
	Treaties     []Treaty
	Catastrophes []CatastropheTable
	// SeverityUncertainty is the variance of one multiplier on all losses.
	SeverityUncertainty float64
	// Steady says that the treaties of age 0 were also written in every past year.
	Steady bool
	// MixingPoints is the number of values that each multiplier takes, from 3 to 15.
	MixingPoints int
}
