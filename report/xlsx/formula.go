package xlsx

import (
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
)

// Excel's limits.
const (
	maxFormulaLength = 8000 // of 8,192
	maxStringLength  = 255
	maxArguments     = 255
	maxNesting       = 60 // of 64
)

// How tightly Excel's operators bind. Its minus sign binds tighter than a power: -2^2 is 4.
const (
	loosest = iota
	adding
	multiplying
	raising
	tightest
)

var functionNames = map[string]string{"least": "MIN", "greatest": "MAX"}

// printer spells a term in Excel's language.
type printer struct {
	*workbook
	on     *sheet
	text   []byte
	depth  int
	failed bool
	// While a SUMPRODUCT is printed: the term of its last row, in step with that of its first.
	last *compute.Term
}

// formula spells a term for a cell of a sheet; "" if Excel could not hold it or lacks a cell that it needs.
func (b *workbook) formula(t compute.Term, on *sheet) string {
	p := printer{workbook: b, on: on, text: make([]byte, 0, 48)}
	if p.term(&t, loosest); p.failed {
		return ""
	}
	return string(p.text)
}

func (p *printer) write(s string) {
	p.text = append(p.text, s...)
	p.failed = p.failed || len(p.text) > maxFormulaLength
}

func spellNumber(x float64) string { return string(spreadsheet.AppendNumber(nil, x)) }

func quote(s string) string { return `"` + strings.ReplaceAll(s, `"`, `""`) + `"` }

// showsItself reports whether a cell holds its value, and not a label in its place.
func showsItself(v compute.Value) bool { return v.Label() == v.Text() }

// leaf gives the cell that a term refers to, or else the constant that stands for it.
func (b *workbook) leaf(t *compute.Term) (at address, constant compute.Value, ok bool) {
	switch t.Kind {
	case compute.AssumptionTerm:
		if v := t.Assumption.Value; showsItself(v) && !v.IsNull() {
			at = b.assumptions[t.Assumption]
		}
		return at, t.Assumption.Value, true
	case compute.CellTerm:
		v, col := t.Cell.Value(), &t.Cell.Table.Columns[t.Cell.Col]
		if e := b.entries.find(v); e != nil {
			return e.at, v, true
		}
		if _, isEntry := v.EntryCell(); isEntry && v.IsNull() {
			return address{}, compute.Str(""), true
		}
		if !showsItself(v) || v.IsNull() {
			return address{}, v, true
		}
		if at = b.placeOf(t.Cell); at.sheet == nil {
			at, _ = b.copyOf(v)
		}
		return at, v, at.sheet != nil || col.Key || col.Group || !v.IsNumber()
	}
	return address{}, t.Constant, true
}

func isLeaf(t *compute.Term) bool {
	return t.Kind == compute.ConstantTerm || t.Kind == compute.CellTerm || t.Kind == compute.AssumptionTerm
}

func isTest(t *compute.Term) bool {
	return t.Op == "and" || t.Op == "or" || t.Op == "isnumber" || t.Kind == compute.OperatorTerm && strings.ContainsAny(t.Op, "=<>")
}

// term prints a term that must bind at least so tightly.
func (p *printer) term(t *compute.Term, around int) {
	switch {
	case p.failed:
	case isLeaf(t):
		p.reference(t, around)
	case isTest(t): // truth is 1 or 0, as in the results
		p.write("((")
		p.test(t)
		p.write(")*1)")
	case t.Kind == compute.OperatorTerm:
		p.operator(t, around)
	case t.Kind == compute.AggregateTerm:
		p.aggregate(t)
	default:
		p.call(t)
	}
}

// argument prints the i-th argument of a term.
func (p *printer) argument(t *compute.Term, i, around int) {
	last := p.last
	if last != nil {
		p.last = &last.Args[i]
	}
	p.term(&t.Args[i], around)
	p.last = last
}

func (p *printer) reference(t *compute.Term, around int) {
	at, v, ok := p.leaf(t)
	switch {
	case !ok || len(v.Text()) > maxStringLength && at.sheet == nil:
		p.failed = true
	case at.sheet != nil:
		p.write(at.from(p.on))
		if p.last != nil {
			if end, _, _ := p.leaf(p.last); end != at {
				p.write(":" + end.name())
			}
		}
	case v.IsNull():
		p.write("NA()")
	case !v.IsNumber():
		p.write(quote(spreadsheet.Text(v.Text())))
	case v.Float() < 0 && around > loosest:
		p.write("(" + spellNumber(v.Float()) + ")")
	default:
		p.write(spellNumber(v.Float()))
	}
}

func (p *printer) operator(t *compute.Term, around int) {
	binds := adding
	switch t.Op {
	case "*", "/":
		binds = multiplying
	case "^":
		binds = raising
	}
	if binds < around {
		p.write("(")
		defer p.write(")")
	}
	if len(t.Args) == 1 {
		p.write("-")
		p.argument(t, 0, tightest)
		return
	}
	if binds == raising {
		p.argument(t, 0, tightest)
	} else {
		p.argument(t, 0, binds)
	}
	p.write(t.Op)
	p.argument(t, 1, binds+1)
}

// test prints a term where Excel wants TRUE or FALSE.
func (p *printer) test(t *compute.Term) {
	switch {
	case !isTest(t):
		p.term(t, loosest)
	case t.Kind == compute.CallTerm:
		p.call(t)
	default:
		p.failed = p.failed || p.differInCase(&t.Args[0], &t.Args[1])
		p.argument(t, 0, loosest)
		p.write(t.Op)
		p.argument(t, 1, loosest)
	}
}

// differInCase reports two texts that Excel, unlike the results, would take for equal.
func (p *printer) differInCase(s, t *compute.Term) bool {
	_, a, _ := p.leaf(s)
	_, b, _ := p.leaf(t)
	return a.Text() != b.Text() && strings.EqualFold(a.Text(), b.Text())
}

func (p *printer) open(function string) {
	p.depth++
	p.failed = p.failed || p.depth > maxNesting
	if name, ok := functionNames[function]; ok {
		function = name
	}
	p.write(strings.ToUpper(function) + "(")
}

func (p *printer) close() {
	p.depth--
	p.write(")")
}

func (p *printer) call(t *compute.Term) {
	p.failed = p.failed || len(t.Args) > maxArguments
	p.open(t.Op)
	for i := range t.Args {
		if i > 0 {
			p.write(",")
		}
		if t.Op == "and" || t.Op == "or" || t.Op == "if" && i == 0 {
			p.test(&t.Args[i])
		} else {
			p.argument(t, i, loosest)
		}
	}
	p.close()
}
