package aggregate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/lattice"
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

// normalNodes returns the Gauss-Hermite rule of the standard normal.
func normalNodes(points int) (nodes, weights []float64) {
	nodes, weights = make([]float64, points), make([]float64, points)
	quad.Hermite{}.FixedLocations(nodes, weights, math.Inf(-1), math.Inf(1))
	floats.Scale(math.Sqrt2, nodes)
	floats.Scale(1/floats.Sum(weights), weights)
	return nodes, weights
}

// piece is a contract at one age. For a catastrophe contract the line is -1.
type piece struct {
	name        string
	quote       bool
	age         int
	line        int
	table, item int // of a catastrophe contract
	// group is shared by the pieces that depend on one another; tables come last.
	group int
	// shape numbers the distinct payments.
	shape int

	mean float64
	// claims are from the ground up, and paying are those above the lowest attachment.
	claims, paying float64
	// loading is √g·mean. own is the rest of the variance, before the severity multiplier.
	loading, own float64
}

func (p *piece) catastrophe() bool { return p.line < 0 }
func (p *piece) variance() float64 { return p.loading*p.loading + p.own }

// ledger is a reinsurer's pieces, and the portfolios that they form.
type ledger struct {
	Reinsurer
	nodes, weights []float64
	groups         int // of lines
	// uncertain says of each group whether its multiplier varies.
	uncertain []bool
	shapes    []lattice.Payment
	// contracts holds the pieces of each treaty and then each catastrophe
	// contract, by age. An age with nothing unpaid, or already past, is nil.
	contracts [][]*piece
	// books[n] is the portfolio n years from now.
	books [][]*piece
	// tableTotals and tableVariances are of the catastrophe contracts in force.
	tableTotals    [][]float64
	tableVariances []float64
}

func (r Reinsurer) newLedger() (*ledger, error) {
	if r.MixingPoints < 3 || r.MixingPoints > 15 {
		return nil, errors.New("the mixing points must number from 3 to 15")
	}
	l := &ledger{Reinsurer: r}
	l.nodes, l.weights = normalNodes(r.MixingPoints)
	if err := l.checkVariances(); err != nil {
		return nil, err
	}
	groupOf, named, years := make([]int, len(r.Lines)), map[string]int{}, 1
	for i, line := range r.Lines {
		group, shared := named[line.Group]
		if !shared || line.Group == "" {
			group, named[line.Group] = l.groups, l.groups
			l.groups, l.uncertain = l.groups+1, append(l.uncertain, false)
		}
		l.uncertain[group] = l.uncertain[group] || line.Generator > 0
		groupOf[i], years = group, max(years, line.lastAge()+1)
	}
	shapes := map[string]int{}
	for i, t := range r.Treaties {
		if err := l.addTreaty(i, groupOf[t.Line], shapes); err != nil {
			return nil, err
		}
	}
	l.addCatastrophes()
	for n := range years {
		l.books = append(l.books, l.book(n))
	}
	if len(l.books[0]) == 0 {
		return nil, blame(treatyStatus, 0, "no contract is in force, so there is no book to add the quotes to; add the contracts that are already written")
	}
	return l, nil
}

// checkVariances refuses a variance so large that its multiplier's lowest value is not positive.
func (l *ledger) checkVariances() error {
	lowest := floats.Min(l.nodes)
	most := 1 / (lowest * lowest)
	const text = "the %s is too large for %d mixing points, which allow under %s; lower it, or lower Mixing points (3 allow under 1/3)"
	if !(l.SeverityUncertainty >= 0 && l.SeverityUncertainty < most) {
		return blame(bookMultiplier, 0, text, "severity uncertainty", l.MixingPoints, figure(most))
	}
	for i, line := range l.Lines {
		if !(line.Generator >= 0 && line.Generator < most) {
			return blame(lineGenerator, i, text, "covariance generator of "+line.Name, l.MixingPoints, figure(most))
		}
	}
	return nil
}

// payment returns what a claim costs a treaty at an age.
func (l *ledger) payment(i, age int) (lattice.Payment, error) {
	t := l.Treaties[i]
	p := lattice.Payment{Severity: l.Lines[t.Line].Severity, Layers: t.Layers}
	for _, nearer := range []dist.Distribution{t.Severity, l.Lines[t.Line].at(age).Severity} {
		if nearer != nil {
			p.Severity = nearer
		}
	}
	for _, layer := range t.Layers {
		if p.Severity.Survival(layer.Attachment) < 1e-100 {
			return p, blame(treatyReach, i, "no claim of %s reaches the attachment of %s in %s; lower it, or change the severity", p.Severity, amount(layer.Attachment), t.Name)
		}
	}
	if mean, _ := p.Moments(); !(mean < 1e100) {
		return p, blame(treatyLimit, i, "%s has no finite mean under %s; give it a Limit", t.Name, p.Severity)
	}
	return p, nil
}

func (l *ledger) addTreaty(i, group int, shapes map[string]int) error {
	t := l.Treaties[i]
	line := l.Lines[t.Line]
	if line.at(t.Age).Unpaid == 0 {
		return blame(treatyAge, i, "nothing of %s is unpaid at age %d; remove the contract, or add that age to Run-off", line.Name, t.Age)
	}
	pieces, original := make([]*piece, line.lastAge()+1), 0.0
	for age := t.Age; age < len(pieces); age++ {
		if line.at(age).Unpaid == 0 {
			continue
		}
		payment, err := l.payment(i, age)
		if err != nil {
			return err
		}
		severity, second := payment.Moments()
		if age == t.Age {
			original = cmp.Or(t.ExpectedLoss, t.ExpectedClaims*severity/payment.Survival(0)) / line.at(age).Unpaid
		}
		key := fmt.Sprint(payment.Severity, t.Layers, severity, second)
		if _, seen := shapes[key]; !seen {
			shapes[key], l.shapes = len(l.shapes), append(l.shapes, payment)
		}
		mean := original * line.at(age).Unpaid
		claims := mean / severity
		pieces[age] = &piece{
			name: t.Name, quote: t.Quote, age: age, line: t.Line, group: group, shape: shapes[key],
			mean: mean, claims: claims, paying: claims * payment.Survival(0),
			loading: math.Sqrt(line.Generator) * mean, own: product(claims, second) + line.Contagion*(1+line.Generator)*mean*mean,
		}
	}
	l.contracts = append(l.contracts, pieces)
	return nil
}

func (l *ledger) addCatastrophes() {
	for n, table := range l.Catastrophes {
		totals := table.inForce()
		_, variance := table.Moments(events.Sparse(totals))
		l.tableTotals, l.tableVariances = append(l.tableTotals, totals), append(l.tableVariances, variance)
		for item, c := range table.Contracts {
			p := &piece{name: c.Name, quote: c.Quote, line: -1, table: n, item: item, group: l.groups + n, paying: math.NaN()}
			p.mean, p.own = table.Moments(c.Losses)
			l.contracts = append(l.contracts, []*piece{p})
		}
	}
}

// book returns the pieces that are in force n years from now.
func (l *ledger) book(n int) (book []*piece) {
	for _, pieces := range l.contracts {
		written := slices.IndexFunc(pieces, func(p *piece) bool { return p != nil })
		for age, p := range pieces {
			renewed := written == 0 && (l.Steady || age <= n)
			if p != nil && !p.quote && (renewed || age == written+n) {
				book = append(book, p)
			}
		}
	}
	return book
}
