package formula

import (
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

type nodeKind uint8

const (
	constantNode  nodeKind = iota // also an argument that is left out, which is Blank
	arrayNode                     // {1,2;3,4}
	referenceNode                 // refs has one range for each sheet
	operatorNode                  // name is its symbol; it has one or two args
	callNode
	refusedNode // name says why
)

// node is a parsed formula, or a part of one.
type node struct {
	kind  nodeKind
	name  string
	args  []*node
	value Value
	array *array
	refs  []Reference
}

func refused(why string) *node { return &node{kind: refusedNode, name: why} }

func (n *node) isOmitted() bool { return n.kind == constantNode && n.value.Kind == stored.Blank }

// levels are the binary operators, from the loosest. Negation binds tighter than all: -2^2 is 4.
var levels = [][]string{{"=", "<>", "<", ">", "<=", ">="}, {"&"}, {"+", "-"}, {"*", "/"}, {"^"}}

// Bounds on one formula with its names spelled out. Excel's own are lower.
const (
	maxNesting = 128
	maxTokens  = 1 << 14
)

type parser struct {
	*Index
	lexer
	sheet   int
	formula *stored.Formula
	token   token

	nesting, tokens int
	failed          bool
}

// parse reads a formula on a sheet.
func (x *Index) parse(sheet int, f *stored.Formula) *node {
	p := parser{Index: x, sheet: sheet, formula: f}
	return p.whole()
}

func (p *parser) whole() *node {
	p.lexer = lexer{strings.TrimPrefix(p.formula.Text, "=")}
	p.advance()
	n := p.binary(0)
	if p.failed || p.token.kind != endToken {
		return refused("is written in a form that is not known here")
	}
	return n
}

func (p *parser) advance() token {
	t := p.token
	p.tokens++
	if p.tokens > maxTokens || p.nesting > maxNesting {
		p.failed = true
	}
	p.token = (token{})
	if !p.failed {
		p.token = p.next()
	}
	return t
}

func (p *parser) sees(symbols ...string) bool {
	return p.token.kind == symbolToken && slices.Contains(symbols, p.token.text)
}

func (p *parser) accept(symbol string) bool {
	if !p.sees(symbol) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.failed = true
	}
}

func operator(symbol string, args ...*node) *node {
	return &node{kind: operatorNode, name: symbol, args: args}
}

func (p *parser) binary(level int) *node {
	if level == len(levels) {
		return p.unary()
	}
	n := p.binary(level + 1)
	for p.sees(levels[level]...) {
		n = operator(p.advance().text, n, p.binary(level+1))
	}
	return n
}

func (p *parser) unary() *node {
	p.nesting++
	defer func() { p.nesting-- }()
	switch {
	case p.accept("+"):
		return p.unary()
	case p.accept("-"):
		return operator("-", p.unary())
	}
	n := p.primary()
	for p.accept(":") {
		n = operator(":", n, p.primary())
	}
	for p.accept("%") {
		n = operator("/", n, &node{value: number(100)})
	}
	return n
}

func (p *parser) primary() *node {
	switch t := p.advance(); {
	case t.kind == numberToken:
		x, err := strconv.ParseFloat(t.text, 64)
		p.failed = p.failed || err != nil
		return &node{value: number(x)}
	case t.kind == stringToken:
		return &node{value: text(t.text)}
	case t.kind == errorToken:
		return &node{value: Value{Kind: stored.Error, Text: t.text}}
	case t.kind == functionToken:
		return p.call(t.text)
	case t.kind == rangeToken, t.kind == tableToken, t.kind == nameToken && p.Table(t.text) != nil:
		refs := p.resolve(nil, t, p.sheet, p.formula)
		if refs[0].Sheet == Elsewhere {
			return refused("refers to another workbook, or to a sheet or table that is not there")
		}
		return &node{kind: referenceNode, refs: refs}
	case t.kind == nameToken:
		return p.name(t)
	case t.kind == symbolToken && t.text == "(":
		n := p.binary(0)
		p.expect(")")
		return n
	case t.kind == symbolToken && t.text == "{":
		return p.arrayConstant()
	}
	p.failed = true
	return refused("")
}

func (p *parser) call(name string) *node {
	n := &node{kind: callNode, name: strings.TrimPrefix(strings.ToUpper(name), "_XLFN.")}
	for more := !p.sees(")"); more; more = p.accept(",") {
		if p.sees(",", ")") {
			n.args = append(n.args, &node{})
		} else {
			n.args = append(n.args, p.binary(0))
		}
	}
	p.expect(")")
	return n
}

// name puts a defined name's formula in its place.
func (p *parser) name(t token) *node {
	if upper := strings.ToUpper(t.text); upper == "TRUE" || upper == "FALSE" {
		return &node{value: truth(upper == "TRUE")}
	}
	scope, _, ok := p.sheetsOf(t, p.sheet)
	definition, defined := p.definition(scope, t.text)
	if !ok || !defined {
		return refused("uses the name " + t.text + ", which this workbook does not define")
	}
	inner := *p
	inner.formula = &stored.Formula{Text: definition, Row: 1, Col: 1}
	n := inner.whole()
	p.tokens = inner.tokens
	return n
}

func (p *parser) arrayConstant() *node {
	a := &array{}
	for more := true; more; more = p.accept(";") {
		for more := true; more; more = p.accept(",") {
			negative := p.accept("-")
			item := p.primary()
			p.failed = p.failed || item.kind != constantNode || negative && !item.value.isNumber()
			if negative {
				item.value.Number *= -1
			}
			a.values = append(a.values, item.value)
		}
		a.rows++
		if a.rows == 1 {
			a.cols = len(a.values)
		}
		p.failed = p.failed || len(a.values) != a.rows*a.cols
	}
	p.expect("}")
	return &node{kind: arrayNode, array: a}
}
