package compute

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/exhibit/exhibit/compute/internal/formula"
)

// errNoRow says that a formula does not apply to a row, as prev does not to the first.
var errNoRow = errors.New("no such row")

// parsed caches formulas by their text, since a column's serves every row.
var parsed sync.Map

func parse(text string) (*formula.Expr, error) {
	if e, ok := parsed.Load(text); ok {
		return e.(*formula.Expr), nil
	}
	e, err := formula.Parse(text)
	if err == nil {
		parsed.Store(text, e)
	}
	return e, err
}

func isComparison(op string) bool { return slices.Contains(formula.Comparisons, op) }

// Formula gives a cell's formula. It gives none where the formula would not
// reproduce the cell's value, so a live formula never differs from the result.
func (t *Table) Formula(row, col int) (Term, bool) {
	if t.Rows[row][col].IsNull() {
		return Term{}, false
	}
	term, ok, err := t.term(row, col)
	return term, ok && err == nil && term.gives(t.Rows[row][col])
}

// CheckFormulas lists, one for each column at most, the formulas that cannot
// be resolved or do not give their cell's value. Each is a fault of the method.
func (a *Analysis) CheckFormulas() []error {
	var faults []error
	for _, t := range a.AllTables() {
		for c := range t.Columns {
			for r := range t.Rows {
				if err := t.checkFormula(r, c); err != nil {
					faults = append(faults, fmt.Errorf("%s, row %d (%s), %s: %w", t.ID, r, t.Rows[r][0].Print(Number), t.Columns[c].ID, err))
					if t.Layout != Lines {
						break
					}
				}
			}
		}
	}
	for _, tab := range a.Tabs {
		faults = append(faults, tab.CheckFormulas()...)
	}
	return faults
}

func (t *Table) checkFormula(row, col int) error {
	v := t.Rows[row][col]
	if v.IsNull() {
		return nil
	}
	term, ok, err := t.term(row, col)
	if ok && err == nil && !term.gives(v) {
		return fmt.Errorf("the formula gives %v %s, the method %v %s", term.eval().Float(), term.eval().text, v.Float(), v.text)
	}
	return err
}

// term resolves the formula that applies to a cell, if one does.
func (t *Table) term(row, col int) (Term, bool, error) {
	v, column, at := t.Rows[row][col], &t.Columns[col], place{t, row}
	text := column.Formula
	_, isInput := v.Source()
	switch over := t.totalKey(row); {
	case v.more != nil && v.more.entry != nil:
		text = ""
	case v.more != nil && v.more.linked:
		term, err := place{table: v.more.cell.Table, row: v.more.cell.Row}.cell(v.more.cell.Col)
		return term, err == nil, err
	case v.more != nil && v.more.formula != "":
		text = v.more.formula
	case isInput || v.more != nil && v.more.fixed || column.Key || column.Group:
		text = ""
	case over >= 0 && column.Total == Sum:
		term, err := at.total(over, col)
		return term, err == nil, err
	case over >= 0 && column.Total == NoTotal:
		text = ""
	}
	if text == "" {
		return Term{}, false, nil
	}
	e, err := parse(text)
	if err != nil {
		return Term{}, false, err
	}
	term, err := at.resolve(e)
	if err != nil {
		return Term{}, false, fmt.Errorf("formula %q: %w", text, err)
	}
	return term, true, nil
}

// totalKey gives the last key column in which a row has Total, or -1.
func (t *Table) totalKey(row int) int {
	for c := len(t.Columns) - 1; c >= 0; c-- {
		if t.Rows[row][c].IsTotal() {
			return c
		}
	}
	return -1
}

// derive gives a Derived cell its value, and first those that it rests on.
func (t *Table) derive(row, col int) error {
	v := &t.Rows[row][col]
	switch v.kind {
	case derivingValue:
		return fmt.Errorf("the formula of %s.%s refers to itself", t.ID, t.Columns[col].ID)
	case derivedValue:
	default:
		return nil
	}
	v.kind = derivingValue
	term, _, err := t.term(row, col)
	if err != nil && !errors.Is(err, errNoRow) {
		return err
	}
	got := term.eval()
	v.kind, v.number, v.text = got.kind, got.number, got.text
	if got.kind == textValue && got.Label() != got.text {
		*v = v.Labeled(got.Label())
	}
	return nil
}

// Finish works out the Derived cells. Running a method does this; call it on an
// analysis made by hand.
func (a *Analysis) Finish() error {
	for _, t := range a.AllTables() {
		for r := range t.Rows {
			for c := range t.Columns {
				if err := t.derive(r, c); err != nil {
					return err
				}
			}
		}
	}
	for _, chart := range a.Charts {
		for _, s := range chart.Series {
			for _, vs := range [][]Value{s.X, s.Y} {
				for i, v := range vs {
					if ref, ok := v.Cell(); ok && v.kind == derivedValue {
						got := ref.Value()
						vs[i].kind, vs[i].number, vs[i].text = got.kind, got.number, got.text
					}
				}
			}
		}
	}
	for _, tab := range a.Tabs {
		if err := tab.Finish(); err != nil {
			return err
		}
	}
	return nil
}

// place is the row from which a formula's names are seen.
type place struct {
	table *Table
	row   int
}

func (p place) cell(col int) (Term, error) {
	return Term{Kind: CellTerm, Cell: Ref{p.table, p.row, col}}, p.table.derive(p.row, col)
}

func (p place) resolve(e *formula.Expr) (Term, error) {
	switch e.Kind {
	case formula.Number:
		return Term{Constant: Num(e.Number)}, nil
	case formula.Text:
		return Term{Constant: Str(e.Text)}, nil
	case formula.Name:
		return p.name(e)
	case formula.Aggregate:
		target, err := p.table.target(e.Rows)
		if err != nil {
			return Term{}, err
		}
		rows, err := p.match(target, e.Rows.Where, true)
		if err != nil {
			return Term{}, err
		}
		return aggregate(e.Op, rows, func(r int) (Term, error) { return place{target, r}.resolve(e.Args[0]) })
	}
	if isMove(e.Op) {
		to, err := p.move(e.Op)
		if err != nil {
			return Term{}, err
		}
		return to.resolve(e.Args[0])
	}
	term := Term{Kind: OperatorTerm, Op: e.Op, Args: make([]Term, len(e.Args))}
	if e.Kind == formula.Call {
		term.Kind = CallTerm
	}
	for i, arg := range e.Args {
		var err error
		if term.Args[i], err = p.resolve(arg); err != nil {
			return Term{}, err
		}
	}
	return term, nil
}

// aggregate gathers a term from each row, leaving out the null ones as Excel does empty cells.
// An empty entry stays, since it may be filled.
func aggregate(op string, rows []int, of func(row int) (Term, error)) (Term, error) {
	term := Term{Kind: AggregateTerm, Op: op, Args: make([]Term, 0, len(rows))}
	for _, r := range rows {
		arg, err := of(r)
		if err != nil && !errors.Is(err, errNoRow) {
			return Term{}, err
		}
		if err == nil && (arg.eval().IsNumber() || arg.isEntry() && (op == "sum" || op == "count")) {
			term.Args = append(term.Args, arg)
		}
	}
	switch {
	case len(term.Args) > 0:
		return term, nil
	case len(rows) == 0 && (op == "sum" || op == "count"):
		return Term{Constant: Num(0)}, nil
	case len(rows) == 0 && op == "product":
		return Term{Constant: Num(1)}, nil
	}
	return Term{}, nil
}

// total sums a column over the key in which this row has Total.
func (p place) total(over, col int) (Term, error) {
	keys := slices.DeleteFunc(p.table.Keys(), func(c int) bool { return c == over || p.table.Rows[p.row][c].IsNull() })
	values := make([]Value, len(keys))
	for i, c := range keys {
		values[i] = p.table.Rows[p.row][c]
	}
	rows := slices.DeleteFunc(slices.Clone(p.table.lookup(keys, values)), func(r int) bool { return p.table.Rows[r][over].IsTotal() })
	return aggregate("sum", rows, func(r int) (Term, error) { return place{p.table, r}.cell(col) })
}

func (p place) name(e *formula.Expr) (Term, error) {
	if e.Rows.Table == "" && e.Text == "Total" {
		return Term{Constant: Total()}, nil
	}
	n, err := p.table.meaning(e)
	switch {
	case err != nil:
		return Term{}, err
	case n.assumption != nil:
		return Term{Kind: AssumptionTerm, Assumption: n.assumption}, nil
	case n.item >= 0:
		return place{n.table, n.item}.cell(n.col)
	case n.table == p.table && e.Rows.Where == nil:
		return p.cell(n.col)
	}
	rows, err := p.match(n.table, e.Rows.Where, false)
	switch {
	case err != nil:
		return Term{}, err
	case len(rows) == 0:
		return Term{}, fmt.Errorf("%s.%s: %w", n.table.ID, e.Text, errNoRow)
	case len(rows) > 1:
		return Term{}, fmt.Errorf("%s.%s names %d rows", n.table.ID, e.Text, len(rows))
	}
	return place{n.table, rows[0]}.cell(n.col)
}

// meaning is what a name stands for: a column, an item of the summary, or a parameter.
type meaning struct {
	table      *Table
	col, item  int
	assumption *Assumption
}

func (t *Table) meaning(e *formula.Expr) (meaning, error) {
	a, err := t.linked(e.Rows.Link)
	if err != nil {
		return meaning{}, err
	}
	where := e.Rows.Table
	if where == "" && e.Rows.Link == "" && t != a.Summary && t.Col(e.Text) >= 0 {
		return meaning{table: t, col: t.Col(e.Text), item: -1}, nil
	}
	if row := a.itemRow(e.Text); row >= 0 && (where == "" || where == "summary") {
		return meaning{table: a.Summary, col: 1, item: row}, nil
	}
	if where == "" || where == "param" {
		if i := slices.IndexFunc(a.Assumptions, func(s Assumption) bool { return s.ID == e.Text }); i >= 0 {
			return meaning{assumption: &a.Assumptions[i]}, nil
		}
		return meaning{}, fmt.Errorf("nothing is called %s", e.Text)
	}
	target := a.Find(where)
	if target == nil || target.Col(e.Text) < 0 {
		return meaning{}, fmt.Errorf("nothing is called %s.%s", where, e.Text)
	}
	return meaning{table: target, col: target.Col(e.Text), item: -1}, nil
}

func (t *Table) linked(alias string) (*Analysis, error) {
	if alias == "" {
		return t.analysis, nil
	}
	if a := t.analysis.links[alias]; a != nil {
		return a, nil
	}
	return nil, fmt.Errorf("no analysis is linked as %s", alias)
}

func (t *Table) target(rows formula.Rows) (*Table, error) {
	if rows.Table == "" {
		return t, nil
	}
	a, err := t.linked(rows.Link)
	if err != nil {
		return nil, err
	}
	if target := a.Find(rows.Table); target != nil {
		return target, nil
	}
	return nil, fmt.Errorf("no table is called %s", rows.Table)
}
