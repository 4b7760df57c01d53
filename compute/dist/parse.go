package dist

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/reader"
)

// Parse reads a distribution's text form: a family with named arguments such
// as "pareto(shape=2, scale=50)", "table(Name)", a bare number for a constant,
// or a mixture such as "0.3*exponential(mean=10) + 0.7*constant(value=0)".
//
// The table function looks up table(Name), and may be nil; its error is
// returned as it is. The note is empty, or sentences that say which weights
// were rescaled to add to 1. An error says what is wrong and how to fix it.
func Parse(text string, table func(name string) (values, probabilities []float64, err error)) (d Distribution, note string, err error) {
	text = strings.TrimSpace(typography.Replace(text))
	if text == "" {
		return nil, "", errors.New("the distribution is missing; write one such as lognormal(mean=1000, cv=2)")
	}
	if value, ok := parseNumber(text); ok {
		return Constant{value}, "", nil
	}
	terms, err := splitTerms(text)
	if err != nil {
		return nil, "", err
	}
	p := parser{table: table}
	if d, err = p.mixture(terms); err != nil {
		return nil, "", err
	}
	return d, strings.Join(p.notes, " "), nil
}

// Resembles reports whether text is written as a distribution of a known
// family, whether or not its arguments are right. A bare number is not.
func Resembles(text string) bool {
	terms, err := splitTerms(typography.Replace(text))
	return err == nil && slices.ContainsFunc(terms, func(t term) bool {
		return reader.Key(t.family) == "table" || len(formsOf(t.family)) > 0
	})
}

var (
	typography = strings.NewReplacer("−", "-", "×", "*", "\u00a0", " ")
	numeral    = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
)

// parseNumber reads a plain number or a percentage. The size is bounded so
// that products of parameters neither overflow nor vanish.
func parseNumber(s string) (float64, bool) {
	s, percent := strings.CutSuffix(strings.TrimSpace(s), "%")
	s = strings.TrimSpace(s)
	x, err := strconv.ParseFloat(s, 64)
	if err != nil || !numeral.MatchString(s) || math.Abs(x) > 1e30 || x != 0 && math.Abs(x) < 1e-30 {
		return 0, false
	}
	if percent {
		x /= 100
	}
	return x, true
}

// term is weight*family(inside), as typed.
type term struct{ weight, family, inside string }

func splitTerms(text string) ([]term, error) {
	var terms []term
	for rest := text; ; {
		head, tail, found := strings.Cut(rest, "(")
		if !found {
			return nil, notAFamily(strings.TrimSpace(head))
		}
		end := closingBracket(tail)
		if end < 0 {
			return nil, errors.New(`a bracket is not closed; add ")"`)
		}
		t := term{family: head, inside: tail[:end]}
		if weight, family, weighted := strings.Cut(head, "*"); weighted {
			t.weight, t.family = strings.TrimSpace(weight), family
		}
		t.family = strings.TrimSpace(t.family)
		terms = append(terms, t)
		rest = strings.TrimSpace(tail[end+1:])
		switch {
		case rest == "":
			return terms, nil
		case rest[0] == '+':
			rest = rest[1:]
		case rest[0] != '-': // a minus stays with its weight, which is refused
			return nil, fmt.Errorf("%q follows the closing bracket; remove it, or join the parts of a mixture with +", rest)
		}
	}
}

// closingBracket returns the index of the ")" that ends s's bracket, or -1.
func closingBracket(s string) int {
	depth := 1
	for i, r := range s {
		switch r {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

func notAFamily(text string) error {
	if known := formsOf(text); len(known) > 0 {
		return fmt.Errorf("%s has no arguments; write %s", known[0].family, usage(known))
	}
	return fmt.Errorf("%q is not a distribution; write a family and its arguments, such as lognormal(mean=1000, cv=2)", text)
}

type parser struct {
	table func(name string) (values, probabilities []float64, err error)
	notes []string
}

func (p *parser) mixture(terms []term) (Distribution, error) {
	var m Mixture
	total := 0.0
	for _, t := range terms {
		weight, ok := parseNumber(strings.ReplaceAll(t.weight, " ", ""))
		switch {
		case t.weight == "" && len(terms) == 1:
			weight = 1
		case t.weight == "":
			return nil, fmt.Errorf("%s has no weight in the mixture; write one before it, as in 0.5*%s(…)", t.family, t.family)
		case !ok:
			return nil, fmt.Errorf("the weight %q is not a number; write one such as 0.25 or 25%%", t.weight)
		case weight < 0:
			return nil, fmt.Errorf("the weight %s is negative; enter 0 or more", number(weight))
		}
		d, err := p.part(t)
		if err != nil {
			return nil, err
		}
		if weight > 0 {
			m = append(m, Part{weight, d})
			total += weight
		}
	}
	if err := p.checkTotal("weights of the mixture", total); err != nil {
		return nil, err
	}
	if len(m) == 1 {
		return m[0].Distribution, nil
	}
	for i := range m {
		m[i].Weight /= total
	}
	return m, nil
}

// checkTotal refuses a total that misses 1 by over 0.001, and notes a smaller gap.
func (p *parser) checkTotal(what string, total float64) error {
	switch gap := math.Abs(total - 1); {
	case gap > 0.001+1e-12:
		return fmt.Errorf("the %s add to %s; make them add to 1", what, number(total))
	case gap > 1e-9:
		p.notes = append(p.notes, fmt.Sprintf("The %s add to %s and were rescaled to add to 1.", what, number(total)))
	}
	return nil
}

func (p *parser) part(t term) (Distribution, error) {
	if reader.Key(t.family) == "table" {
		return p.lookUp(strings.Trim(t.inside, ` "'`))
	}
	known := formsOf(t.family)
	if len(known) == 0 {
		names := []string{"table"}
		for _, f := range forms {
			names = append(names, f.family)
		}
		if near := reader.Nearest(t.family, names); near != "" {
			return nil, fmt.Errorf("%q is not a known distribution; the nearest is %s", t.family, near)
		}
		return nil, fmt.Errorf("%q is not a known distribution; choose from %s", t.family, strings.Join(slices.Compact(names), ", "))
	}
	given, err := readArguments(t.inside, known)
	if err != nil {
		return nil, err
	}
	return build(known, given)
}

func (p *parser) lookUp(name string) (Distribution, error) {
	if name == "" || p.table == nil {
		return nil, fmt.Errorf("there is no table captioned %q; name a table with the columns Value and Probability", name)
	}
	values, probabilities, err := p.table(name)
	if err != nil {
		return nil, err
	}
	t, err := NewTable(values, probabilities)
	if err != nil {
		return nil, fmt.Errorf("in the table %s, %w", name, err)
	}
	t.name = "table(" + name + ")"
	return t, p.checkTotal("probabilities in the table "+name, floats.Sum(probabilities))
}

func formsOf(family string) []form {
	var known []form
	for _, f := range forms {
		if reader.Key(f.family) == reader.Key(family) {
			known = append(known, f)
		}
	}
	return known
}

func usage(known []form) string {
	ways := make([]string, len(known))
	for i, f := range known {
		ways[i] = f.String()
	}
	return strings.Join(ways, " or ")
}

// readArguments reads "name=value, name=value" for one family.
func readArguments(inside string, known []form) (map[string]float64, error) {
	family := known[0].family
	var names []string
	for _, f := range known {
		for _, a := range f.arguments {
			names = append(names, a.name)
		}
	}
	given := map[string]float64{}
	for _, field := range strings.FieldsFunc(inside, func(r rune) bool { return r == ',' || r == ';' }) {
		label, value, named := strings.Cut(field, "=")
		name := reader.Key(label)
		_, repeated := given[name]
		x, isNumber := parseNumber(value)
		switch {
		case strings.TrimSpace(field) == "":
			continue
		case !named && len(given) > 0 && field[0] >= '0' && field[0] <= '9':
			return nil, fmt.Errorf("%s has a comma inside a number, or an argument with no name; write numbers as 5000 or 1.5, in %s", family, usage(known))
		case !named:
			return nil, fmt.Errorf("the argument %q has no name; write %s", strings.TrimSpace(field), usage(known))
		case !slices.Contains(names, name):
			hint := ""
			if near := reader.Nearest(name, names); near != "" {
				hint = " (the nearest is " + near + ")"
			}
			return nil, fmt.Errorf("%s has no argument %q%s; write %s", family, strings.TrimSpace(label), hint, usage(known))
		case repeated:
			return nil, fmt.Errorf("the %s of %s is given twice; remove one", name, family)
		case !isNumber:
			return nil, fmt.Errorf("the %s of %s, %q, is not a usable number; write one such as 5000, 1.5 or 5%%", name, family, strings.TrimSpace(value))
		}
		given[name] = x
	}
	return given, nil
}

// build makes the distribution from the form that takes all the given arguments.
func build(known []form, given map[string]float64) (Distribution, error) {
	for _, f := range known {
		var values []float64
		var missing []string
		for _, a := range f.arguments {
			if x, ok := given[a.name]; ok {
				values = append(values, x)
			} else {
				missing = append(missing, a.name)
			}
		}
		if len(values) < len(given) {
			continue
		}
		if len(missing) > 0 {
			return nil, fmt.Errorf("%s lacks its %s; write %s", f.family, strings.Join(missing, " and "), usage(known))
		}
		for i, a := range f.arguments {
			if !a.domain.holds(values[i]) {
				return nil, fmt.Errorf("the %s of %s is %s; make it %s", a.name, f.family, number(values[i]), a.domain.words)
			}
		}
		return f.build(values)
	}
	return nil, fmt.Errorf("these arguments of %s do not go together; write %s", known[0].family, usage(known))
}
