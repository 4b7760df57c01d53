package reinsurercapital

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/lattice"
)

// normalNodes returns the Gauss-Hermite rule of the standard normal.
func normalNodes(points int) (nodes, weights []float64) {
	nodes = make([]float64, points)
	weights = make([]float64, points)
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
	groupOf := make([]int, len(r.Lines))
	named := map[string]int{}
	years := 1
	for i, line := range r.Lines {
		group, shared := named[line.Group]
		if !shared || line.Group == "" {
			group, named[line.Group] = l.groups, l.groups
			l.groups++
			l.uncertain = append(l.uncertain, false)
		}
		l.uncertain[group] = l.uncertain[group] || line.Generator > 0
		groupOf[i] = group
		years = max(years, line.lastAge()+1)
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
		return nil, blame.Errorf(treatyStatus, 0,
			"no contract is in force, so there is no book to add the quotes to; add the contracts that are already "+
				"written")
	}
	return l, nil
}

// checkVariances refuses a variance so large that its multiplier's lowest value is not positive.
func (l *ledger) checkVariances() error {
	lowest := floats.Min(l.nodes)
	most := 1 / (lowest * lowest)
	const text = "the %s is too large for %d mixing points, which allow under %s; lower it, or lower Mixing points " +
		"(3 allow under 1/3)"
	if !(l.SeverityUncertainty >= 0 && l.SeverityUncertainty < most) {
		return blame.Errorf(bookMultiplier, 0, text, "severity uncertainty", l.MixingPoints, compute.Number.Prose(most))
	}
	for i, line := range l.Lines {
		if !(line.Generator >= 0 && line.Generator < most) {
			return blame.Errorf(lineGenerator, i, text, "covariance generator of "+line.Name, l.MixingPoints,
				compute.Number.Prose(most))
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
			return p, blame.Errorf(treatyReach, i,
				"no claim of %s reaches the attachment of %s in %s; lower it, or change the severity", p.Severity,
				compute.Amount.Prose(layer.Attachment), t.Name)
		}
	}
	if mean, _ := p.Moments(); !(mean < 1e100) {
		return p, blame.Errorf(treatyLimit, i, "%s has no finite mean under %s; give it a Limit", t.Name, p.Severity)
	}
	return p, nil
}

func (l *ledger) addTreaty(i, group int, shapes map[string]int) error {
	t := l.Treaties[i]
	line := l.Lines[t.Line]
	if line.at(t.Age).Unpaid == 0 {
		return blame.Errorf(treatyAge, i,
			"nothing of %s is unpaid at age %d; remove the contract, or add that age to Run-off", line.Name, t.Age)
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
			name:    t.Name,
			quote:   t.Quote,
			age:     age,
			line:    t.Line,
			group:   group,
			shape:   shapes[key],
			mean:    mean,
			claims:  claims,
			paying:  claims * payment.Survival(0),
			loading: math.Sqrt(line.Generator) * mean,
			own:     collective.Product(claims, second) + line.Contagion*(1+line.Generator)*mean*mean,
		}
	}
	l.contracts = append(l.contracts, pieces)
	return nil
}

func (l *ledger) addCatastrophes() {
	for n, table := range l.Catastrophes {
		totals := table.inForce()
		_, variance := table.Moments(events.Sparse(totals))
		l.tableTotals = append(l.tableTotals, totals)
		l.tableVariances = append(l.tableVariances, variance)
		for item, c := range table.Contracts {
			p := &piece{
				name:   c.Name,
				quote:  c.Quote,
				line:   -1,
				table:  n,
				item:   item,
				group:  l.groups + n,
				paying: math.NaN(),
			}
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
