package xlsx

import (
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
)

// aggregate prints rows that line up as ranges, and the others one by one.
func (p *printer) aggregate(t *compute.Term) {
	if t.Op == "average" && !isLeaf(&t.Args[0]) {
		p.write("(")
		p.aggregate(&compute.Term{Kind: t.Kind, Op: "sum", Args: t.Args})
		p.write("/" + strconv.Itoa(len(t.Args)) + ")")
		return
	}
	runs := p.runs(t)
	switch {
	case len(runs) == 1 && len(t.Args) > 1 && !isLeaf(&t.Args[0]):
		p.run(runs[0])
	case len(runs) <= maxArguments:
		p.list(t.Op, runs)
	case t.Op == "average" || t.Op == "stdev" || t.Op == "count": // these cannot be taken in parts
		p.failed = true
	default:
		p.open(t.Op)
		for i, some := range slices.Collect(slices.Chunk(runs, maxArguments)) {
			if i > 0 {
				p.write(",")
			}
			p.list(t.Op, some)
		}
		p.close()
	}
}

func (p *printer) list(function string, runs [][]compute.Term) {
	p.open(function)
	for i := 0; i < len(runs) && !p.failed; i++ {
		if i > 0 {
			p.write(",")
		}
		p.run(runs[i])
	}
	p.close()
}

func (p *printer) run(rows []compute.Term) {
	if len(rows) > 1 {
		p.last = &rows[len(rows)-1]
		defer func() { p.last = nil }()
	}
	if len(rows) > 1 && !isLeaf(&rows[0]) {
		p.open("sumproduct")
		defer p.close()
	}
	p.term(&rows[0], loosest)
}

// step is a move of some rows and columns.
type step struct{ down, right int }

// runs splits an aggregate's rows where they cease to line up.
func (p *printer) runs(t *compute.Term) (runs [][]compute.Term) {
	for from, to := 0, 0; from < len(t.Args); from = to {
		var moves, previous []step
		for to = from + 1; to < len(t.Args) && (t.Op == "sum" || isLeaf(&t.Args[from])); to++ {
			moves = moves[:0]
			if !p.compare(&t.Args[to-1], &t.Args[to], &moves) || !isRange(moves) || previous != nil && !slices.Equal(moves, previous) {
				break
			}
			previous = append(previous[:0], moves...)
		}
		runs = append(runs, t.Args[from:to])
	}
	return runs
}

// isRange reports whether some cells move, and all that do go one step down, or all one step right.
func isRange(moves []step) bool {
	var common step
	for _, m := range moves {
		if m != (step{}) && common != (step{}) && m != common {
			return false
		}
		if m != (step{}) {
			common = m
		}
	}
	return common == step{1, 0} || common == step{0, 1}
}

// compare lists how each cell moves from one row's term to the next. It fails
// where the two differ otherwise, or use what Excel does not apply cell by cell.
func (p *printer) compare(a, b *compute.Term, moves *[]step) bool {
	if a.Kind != b.Kind || a.Op != b.Op || len(a.Args) != len(b.Args) {
		return false
	}
	if isLeaf(a) {
		from, x, _ := p.leaf(a)
		to, y, _ := p.leaf(b)
		*moves = append(*moves, step{to.row - from.row, to.col - from.col})
		return from.sheet == to.sheet && (from.sheet != nil || x.Text() == y.Text() && (x.Float() == y.Float() || x.Text() != ""))
	}
	if a.Kind != compute.OperatorTerm && !slices.Contains([]string{"abs", "sqrt", "exp", "ln"}, a.Op) {
		return false
	}
	if isTest(a) && (p.differInCase(&a.Args[0], &a.Args[1]) || p.differInCase(&b.Args[0], &b.Args[1])) {
		return false
	}
	for i := range a.Args {
		if !p.compare(&a.Args[i], &b.Args[i], moves) {
			return false
		}
	}
	return true
}
