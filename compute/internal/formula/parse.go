// Package formula parses the formulas that exhibits state by column id.
// docs/adding-a-method.md describes the language.
package formula

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/scanner"
)

// Kind says what an expression is.
type Kind uint8

// The kinds of expression.
const (
	Number    Kind = iota
	Text           // a quoted text
	Name           // a column, summary item or parameter
	Operator       // Op on one or two Args
	Call           // the function Op on Args
	Aggregate      // the function Op on Args[0], over the Rows
)

// Expr is a parsed formula.
type Expr struct {
	Kind   Kind
	Op     string
	Args   []*Expr
	Number float64
	Text   string // of a Text, or the id of a Name
	Rows   Rows   // of a Name or an Aggregate
}

// Rows names rows of a table, as in paid:factors[age = to_age].
type Rows struct {
	Link  string // another analysis; "" for this one
	Table string // "" for this one
	Where []Condition
}

// Condition compares a column with a value. A nil Value is the wildcard.
type Condition struct {
	Column, Op string
	Value      *Expr
}

// Comparisons are the operators that give a truth value.
var Comparisons = []string{"=", "<>", "<", "<=", ">", ">="}

var aggregates = []string{"sum", "product", "average", "least", "greatest", "count", "stdev"}

// arity is the number of arguments of each function; 0 is two or more.
var arity = map[string]int{
	"abs": 1, "sqrt": 1, "exp": 1, "ln": 1, "normsinv": 1, "normsdist": 1,
	"isnumber": 1, "n": 1,
	"prev": 1, "next": 1, "first": 1, "last": 1,
	"if": 3, "min": 0, "max": 0, "and": 0, "or": 0,
}

// Precedence gives how tightly a binary operator binds, or 0 for any other text.
func Precedence(op string) int {
	switch {
	case slices.Contains(Comparisons, op):
		return 1
	case op == "+" || op == "-":
		return 2
	case op == "*" || op == "/":
		return 3
	case op == "^":
		return 4
	}
	return 0
}

// Parse reads a formula.
func Parse(text string) (*Expr, error) {
	p := &parser{}
	p.scan.Init(strings.NewReader(text))
	p.scan.Error = func(_ *scanner.Scanner, msg string) { p.fail(msg) }
	p.advance()
	e := p.expr(1)
	if p.kind != scanner.EOF {
		p.fail("unexpected " + p.token)
	}
	if p.err != "" {
		return nil, fmt.Errorf("formula %q: %s", text, p.err)
	}
	return e, nil
}

type parser struct {
	scan  scanner.Scanner
	kind  rune
	token string
	err   string
}

func (p *parser) fail(msg string) {
	if p.err == "" {
		p.err = msg
	}
	p.kind, p.token = scanner.EOF, ""
}

func (p *parser) advance() string {
	was := p.token
	if p.err != "" {
		return was
	}
	p.kind = p.scan.Scan()
	p.token = p.scan.TokenText()
	if two := p.token + string(p.scan.Peek()); slices.Contains(Comparisons, two) && p.token != "" {
		p.scan.Next()
		p.token = two
	}
	return was
}

func (p *parser) accept(token string) bool {
	if p.token != token {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.fail("expected " + token)
	}
}

func (p *parser) ident() string {
	if p.kind != scanner.Ident {
		p.fail("expected a name")
	}
	return p.advance()
}

func (p *parser) expr(least int) *Expr {
	left := p.operand()
	for Precedence(p.token) >= least {
		op := p.advance()
		left = &Expr{Kind: Operator, Op: op, Args: []*Expr{left, p.expr(Precedence(op) + 1)}}
	}
	return left
}

func (p *parser) operand() *Expr {
	switch {
	case p.accept("-"):
		return &Expr{Kind: Operator, Op: "-", Args: []*Expr{p.expr(Precedence("^"))}}
	case p.accept("("):
		e := p.expr(1)
		p.expect(")")
		return e
	case p.kind == scanner.Int || p.kind == scanner.Float:
		x, err := strconv.ParseFloat(p.advance(), 64)
		if err != nil {
			p.fail(err.Error())
		}
		return &Expr{Kind: Number, Number: x}
	case p.kind == scanner.String:
		s, err := strconv.Unquote(p.advance())
		if err != nil {
			p.fail(err.Error())
		}
		return &Expr{Kind: Text, Text: s}
	}
	id := p.ident()
	if p.accept("(") {
		return p.call(id)
	}
	return p.name(id)
}

// name reads link:table[conditions].column, of which any leading part may be
// absent. Rows with no column leave Text empty, for an aggregate to take.
func (p *parser) name(id string) *Expr {
	e := &Expr{Kind: Name, Text: id}
	if p.accept(":") {
		e.Rows.Link, e.Text = id, p.ident()
	}
	if p.accept("[") {
		e.Rows.Table, e.Text = e.Text, ""
		for more := true; more; more = p.accept(",") {
			e.Rows.Where = append(e.Rows.Where, p.condition())
		}
		p.expect("]")
	}
	if p.accept(".") {
		if e.Text != "" {
			e.Rows.Table = e.Text
		}
		e.Text = p.ident()
	}
	return e
}

func (p *parser) condition() Condition {
	c := Condition{Column: p.ident(), Op: p.advance()}
	if !slices.Contains(Comparisons, c.Op) {
		p.fail("expected a comparison")
	}
	if !p.accept("*") {
		c.Value = p.expr(Precedence("+"))
	}
	return c
}

func (p *parser) call(name string) *Expr {
	e := &Expr{Kind: Call, Op: name}
	for more := true; more; more = p.accept(",") {
		e.Args = append(e.Args, p.expr(1))
	}
	p.expect(")")
	if slices.Contains(aggregates, name) {
		return p.aggregate(e)
	}
	if n, ok := arity[name]; !ok {
		p.fail("no function " + name)
	} else if n != len(e.Args) && (n > 0 || len(e.Args) < 2) {
		p.fail("wrong number of arguments to " + name)
	}
	return e
}

// aggregate brings sum(x), sum(table.x) and sum(table, x) to one form.
func (p *parser) aggregate(e *Expr) *Expr {
	e.Kind = Aggregate
	head := e.Args[0]
	switch {
	case len(e.Args) == 2 && head.Kind == Name:
		e.Rows, e.Args = head.Rows, e.Args[1:]
		if e.Rows.Table == "" {
			e.Rows.Table = head.Text
		}
	case len(e.Args) != 1:
		p.fail(e.Op + " takes an expression, or rows and an expression")
	case head.Kind == Name:
		e.Rows, e.Args = head.Rows, []*Expr{{Kind: Name, Text: head.Text}}
	}
	return e
}
