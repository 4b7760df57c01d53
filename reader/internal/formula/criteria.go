package formula

import (
	"regexp"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// criterion is a test such as 2021, ">=5" or "Motor*".
type criterion struct {
	symbol  string // "" is as "=", but also passes the empty text
	operand Value
	typed   string         // the operand, if it was given as text
	pattern *regexp.Regexp // if the operand has wildcards
	mayDate bool           // the operand is text that some locale may read as a date or an amount
}

func (e *evaluation) criterion(v Value) criterion {
	switch v.Kind {
	case stored.Blank:
		return criterion{operand: number(0)}
	case stored.Error:
		return criterion{operand: e.refuse("has an error for a criterion")}
	case stored.Number, stored.Bool:
		return criterion{operand: v}
	}
	var c criterion
	for _, symbol := range [...]string{"<=", ">=", "<>", "<", ">", "="} {
		if rest, ok := strings.CutPrefix(v.Text, symbol); ok {
			c.symbol, v.Text = symbol, rest
			break
		}
	}
	c.typed = v.Text
	x, isNumeral := parseNumber(v.Text)
	switch upper := strings.ToUpper(v.Text); {
	case isNumeral:
		c.operand = number(x)
	case upper == "TRUE" || upper == "FALSE":
		c.operand = truth(upper == "TRUE")
	case strings.HasPrefix(upper, "#"):
		e.refuse("has an error for a criterion")
	default:
		c.operand, c.pattern, c.mayDate = v, wildcards(v.Text), hasDigit(v.Text)
	}
	return c
}

var wildcardPart = regexp.MustCompile(`(?s)~[*?~]|.`)

// wildcards turns a text with * or ? into a pattern, and any other into nil.
func wildcards(s string) *regexp.Regexp {
	if !strings.ContainsAny(s, "*?~") {
		return nil
	}
	pattern, err := regexp.Compile("(?is)^" + wildcardPart.ReplaceAllStringFunc(s, func(part string) string {
		switch {
		case part == "*":
			return ".*"
		case part == "?":
			return "."
		case part[0] == '~':
			return regexp.QuoteMeta(part[len(part)-1:])
		}
		return regexp.QuoteMeta(part)
	}) + "$")
	if err != nil { // not UTF-8, so no text can match it
		return nil
	}
	return pattern
}

func (e *evaluation) passes(c *criterion, v Value) bool {
	if c.mayDate && v.isNumber() {
		e.refuse("compares numbers with a text that may be a date or an amount")
	}
	switch c.symbol {
	case "<>":
		return !c.equals(v)
	case "", "=":
		if c.operand.isNumber() && v.Kind == stored.Text {
			x, isNumeral := parseNumber(v.Text)
			isEqual := isNumeral && x == c.operand.Number
			if isEqual && v.Text != c.typed { // Excel would find it, and LibreOffice would not
				e.refuse("looks for a number among texts")
			}
			return isEqual
		}
		return c.equals(v)
	}
	return v.Kind == c.operand.Kind && holds(c.symbol, e.compare(v, c.operand))
}

func (c *criterion) equals(v Value) bool {
	switch {
	case c.operand == text(""):
		return v.Kind == stored.Blank || c.symbol == "" && v == c.operand
	case v.Kind != c.operand.Kind:
		return false
	case c.pattern != nil:
		return c.pattern.MatchString(v.Text)
	}
	return equal(v, c.operand)
}

// selected tallies the cells of a range that pass each pair of a range and a criterion, and counts them.
func (e *evaluation) selected(target operand, pairs []*node) (t tally, count int64) {
	rows, cols := target.size()
	used := target.usedRows()
	var ranges []operand
	var criteria []criterion
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		o := e.evaluate(pairs[0])
		if r, c := o.size(); !o.isRange() || r != rows || c != cols {
			e.refuse("tests what are not ranges of one size")
		}
		ranges, used = append(ranges, o), max(used, o.usedRows())
		criteria = append(criteria, e.criterion(e.value(pairs[1])))
	}
	if !target.isRange() || len(pairs) > 0 {
		e.refuse("lacks a range or a criterion")
	}
	if e.refusal != "" {
		return t, 0
	}
	values := e.arrayOf(target.part(0, 0, used, cols)).values
	tested := make([][]Value, len(ranges))
	blankPasses := true
	for i, o := range ranges {
		tested[i] = e.arrayOf(o.part(0, 0, used, cols)).values
		blankPasses = blankPasses && e.passes(&criteria[i], Value{})
	}
	if !e.spend(len(values)) {
		return t, 0
	}
	for k, v := range values {
		passes := true
		for i := 0; i < len(criteria) && passes; i++ {
			passes = e.passes(&criteria[i], tested[i][k])
		}
		if passes {
			t.add(v)
			count++
		}
	}
	if blankPasses {
		count += int64(rows-used) * int64(cols)
	}
	return t, count
}

// underOne makes SUMIF and AVERAGEIF, whose last range takes the size of the first.
func underOne(figure func(tally) Value) call {
	return func(e *evaluation, args []*node) operand {
		target := e.evaluate(args[0])
		if rows, cols := target.size(); len(args) == 3 {
			target = e.evaluate(args[2])
			if target.isRange() {
				target = target.part(0, 0, rows, cols)
			}
		}
		t, _ := e.selected(target, args[:2])
		return e.figure(t, figure)
	}
}

// underAll makes SUMIFS and its like.
func underAll(figure func(tally) Value) call {
	return func(e *evaluation, args []*node) operand {
		t, _ := e.selected(e.evaluate(args[0]), args[1:])
		return e.figure(t, figure)
	}
}

func countIf(e *evaluation, args []*node) operand {
	_, count := e.selected(e.evaluate(args[0]), args)
	return scalar(number(float64(count)))
}

func countBlank(e *evaluation, args []*node) operand {
	return countIf(e, []*node{args[0], {value: text("")}})
}
