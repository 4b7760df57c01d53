package compute

import (
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/formula"
)

// Namer gives the words for what a formula refers to, such as "(2)" or "Sheet 3
// (4)". The Row of the Ref is -1 where a whole column is meant.
type Namer func(Ref) string

// Derivation spells a column's formula for a footnote, as "(2) × (3)"; "" if it has none, or it is Withheld.
func (t *Table) Derivation(col int, name Namer) string {
	usesColumns := func(row int) bool { return t.Rows[row][col].more == nil || t.Rows[row][col].more.formula == "" }
	if t.Columns[col].Formula != "" && slices.ContainsFunc(t.Withheld(col), usesColumns) {
		return ""
	}
	if words := t.Columns[col].InWords; words != "" {
		return words
	}
	return t.spellText(t.Columns[col].Formula, name)
}

// CellDerivation spells a cell's own formula, for a table laid out in Lines; "" if it has none.
func (t *Table) CellDerivation(row, col int, name Namer) string {
	if more := t.Rows[row][col].more; more != nil && !slices.Contains(t.Withheld(col), row) {
		return t.spellText(more.formula, name)
	}
	return ""
}

func (t *Table) spellText(text string, name Namer) string {
	if text == "" {
		return ""
	}
	e, err := parse(text)
	if err != nil {
		return ""
	}
	return t.spell(e, 0, name)
}

var signs = strings.NewReplacer("*", "×", "-", "−", "<>", "≠", "<=", "≤", ">=", "≥")

var functionWords = map[string]string{
	"prev": "previous ", "next": "next ", "first": "first ", "last": "last ",
	"sum": "sum of ", "product": "product of ", "average": "average of ", "least": "least of ",
	"greatest": "greatest of ", "count": "count of ", "stdev": "standard deviation of ",
	"sqrt": "√", "normsinv": "inverse normal", "normsdist": "normal probability",
}

// spell brackets the expression if it binds less tightly than its surroundings.
// The brackets are square, since round ones hold column numbers.
func (t *Table) spell(e *formula.Expr, around int, name Namer) string {
	const tightest = 5
	binds, s := tightest, ""
	switch {
	case e.Kind == formula.Number:
		s = strconv.FormatFloat(e.Number, 'f', -1, 64)
	case e.Kind == formula.Text:
		s = strings.ReplaceAll(e.Text, "_", " ")
	case e.Kind == formula.Name:
		s = t.spellName(e, name)
	case e.Kind == formula.Aggregate:
		target, err := t.target(e.Rows)
		if err != nil {
			return ""
		}
		binds, s = 2, functionWords[e.Op]+target.spell(e.Args[0], 3, name)+t.spellWhere(target, e.Rows.Where, name)
		if around > 0 {
			binds = 0
		}
	case e.Kind == formula.Operator && len(e.Args) == 1:
		binds, s = 3, "−"+t.spell(e.Args[0], 4, name)
	case e.Op == "^" && e.Args[1].Kind == formula.Number && e.Args[1].Number == 2:
		binds, s = formula.Precedence(e.Op), t.spell(e.Args[0], tightest, name)+"²"
	case e.Kind == formula.Operator:
		binds = formula.Precedence(e.Op)
		s = t.spell(e.Args[0], binds, name) + " " + signs.Replace(e.Op) + " " + t.spell(e.Args[1], binds+1, name)
	case isMove(e.Op) || e.Op == "sqrt":
		s = functionWords[e.Op] + t.spell(e.Args[0], tightest, name)
	default:
		binds, s = t.spellCall(e, name)
	}
	if binds < around {
		return "[" + s + "]"
	}
	return s
}

func (t *Table) spellCall(e *formula.Expr, name Namer) (binds int, s string) {
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		args[i] = t.spell(arg, 0, name)
	}
	switch e.Op {
	case "if":
		return 0, args[1] + " if " + args[0] + ", else " + args[2]
	case "and", "or":
		return 0, strings.Join(args, " "+e.Op+" ")
	case "isnumber":
		return 0, args[0] + " is a number"
	case "n":
		return 5, args[0]
	case "abs":
		return 5, "|" + args[0] + "|"
	}
	word := functionWords[e.Op]
	if word == "" {
		word = e.Op
	}
	return 5, word + "[" + strings.Join(args, ", ") + "]"
}

func (t *Table) spellName(e *formula.Expr, name Namer) string {
	n, err := t.meaning(e)
	switch {
	case err != nil:
		return strings.ReplaceAll(e.Text, "_", " ")
	case n.assumption != nil:
		return n.assumption.Label
	}
	if n.table.Layout == Lines && n.item < 0 && len(e.Rows.Where) == 1 {
		if cond := e.Rows.Where[0]; cond.Op == "=" && cond.Value != nil && cond.Value.Kind == formula.Text {
			if rows := n.table.lookup([]int{n.table.Col(cond.Column)}, []Value{Str(cond.Value.Text)}); len(rows) > 0 {
				return name(Ref{n.table, rows[0], n.col})
			}
		}
	}
	return name(Ref{n.table, n.item, n.col}) + t.spellWhere(n.table, e.Rows.Where, name)
}

func (t *Table) spellWhere(target *Table, where []formula.Condition, name Namer) string {
	var parts []string
	for _, cond := range where {
		c := target.Col(cond.Column)
		if c < 0 || cond.Value == nil {
			continue
		}
		value := t.spell(cond.Value, 0, name)
		if cond.Value.Kind == formula.Number {
			value = target.Columns[c].Type.Prose(cond.Value.Number)
		}
		if cond.Value.Kind == formula.Text {
			if rows := target.lookup([]int{c}, []Value{Str(cond.Value.Text)}); len(rows) > 0 {
				value = target.Rows[rows[0]][c].Label()
			}
		}
		switch label := strings.ToLower(target.Columns[c].Label); {
		case cond.Op == "=" && value == "Total":
			parts = append(parts, "in total")
		case cond.Op == "=" && cond.Value.Kind == formula.Text && target.Columns[c].Key:
			parts = append(parts, "for "+value)
		default:
			parts = append(parts, "where "+label+" "+signs.Replace(cond.Op)+" "+value)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return " " + strings.Join(parts, ", ")
}
