package placeholder

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Figure is a value with the type of its column.
type Figure struct {
	Value compute.Value
	Type  compute.Type
}

func single(v compute.Value, kind compute.Type) [][]Figure { return [][]Figure{{{v, kind}}} }

// path is method[analysis].table[row].column, of which only the first name is needed.
var path = regexp.MustCompile(`^\s*([\w -]+?)\s*(?:\[(.+?)\])?(?:\.([\w-]+)(?:\[(.+)\])?(?:\.([\w-]+))?)?\s*$`)

// Resolve gives what a placeholder names, as rows of figures; never none.
func Resolve(r *compute.Report, text string) ([][]Figure, error) {
	parts := path.FindStringSubmatch(text)
	if parts == nil {
		return nil, errors.New("this is not a placeholder; write it as {{method.summary.item}}, " +
			"{{method.table[row].column}} or {{method.table}}")
	}
	method, choice, table, row, column := parts[1], parts[2], parts[3], parts[4], parts[5]
	if table == "" {
		if i := slices.IndexFunc(r.Analyses, func(a *compute.Analysis) bool {
			return same(a.Method.ID, method)
		}); i >= 0 {
			return nil, fmt.Errorf("a method alone names no figure; add one, as in {{%s.summary}}",
				r.Analyses[i].Method.ID)
		}
		return fact(reportFacts(r), method, "a fact of the report", nil)
	}
	a, err := findAnalysis(r, method, choice)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, t := range a.AllTables() {
		ids = append(ids, t.ID)
		if same(t.ID, table) {
			return fromTable(t, row, column)
		}
	}
	if same(table, assumptionsID) {
		return fromAssumptions(a, row, column)
	}
	ids = append(ids, assumptionsID)
	if row != "" || column != "" {
		return nil, unknown(table, "a table of "+a.Method.ID, ids)
	}
	if v := a.Item(table); !v.IsNull() {
		return nil, fmt.Errorf("%q is an item of the summary; write %s.summary.%s", table, method, table)
	}
	return fact(analysisFacts(a), table, "a table of "+a.Method.ID, ids)
}

const assumptionsID = "assumptions"

// fromAssumptions gives all of an analysis's assumptions, or one's value, label or origin.
func fromAssumptions(a *compute.Analysis, name, part string) ([][]Figure, error) {
	if name == "" {
		name, part = part, ""
	}
	words := func(text string) Figure { return Figure{Value: compute.Str(text), Type: compute.Text} }
	all := [][]Figure{{words("Assumption"), words("Value"), words("From")}}
	var ids []string
	for _, s := range a.Assumptions {
		row := []Figure{words(s.Label), {Value: s.Value, Type: s.Value.Type(compute.Number)}, words(s.Origin)}
		all, ids = append(all, row), append(ids, s.ID)
		if name == "" || !same(s.ID, name) && !same(s.Label, name) {
			continue
		}
		parts := []string{"label", "value", "origin"}
		i := slices.IndexFunc(parts, func(p string) bool { return same(p, cmp.Or(part, "value")) })
		if i < 0 {
			return nil, unknown(part, "a part of an assumption", parts)
		}
		return [][]Figure{{row[i]}}, nil
	}
	if name != "" {
		return nil, unknown(name, "an assumption that "+a.Method.ID+" used", ids)
	}
	return all, nil
}

func same(a, b string) bool { return reader.Key(a) == reader.Key(b) }

func unknown(name, what string, known []string) error {
	if near := reader.Nearest(name, known); near != "" {
		return fmt.Errorf("%q is not %s; did you mean %s?", name, what, near)
	}
	if len(known) == 0 {
		return fmt.Errorf("%q is not %s; there is none", name, what)
	}
	return fmt.Errorf("%q is not %s; choose from %s", name, what, compute.Some(known))
}

type namedText struct{ name, text string }

func reportFacts(r *compute.Report) []namedText {
	id, draft, valuation := r.Identity, "", r.Identity.ValuationDate
	if id.Draft {
		draft = "DRAFT"
	}
	for _, a := range r.Analyses {
		valuation = cmp.Or(valuation, a.Valuation)
	}
	return []namedText{
		{name: "company", text: id.Company},
		{name: "title", text: r.Title},
		{name: "purpose", text: id.Purpose},
		{name: "intended_users", text: id.IntendedUsers},
		{name: "valuation_date", text: valuation},
		{name: "currency", text: id.Currency},
		{name: "units", text: id.Units},
		{name: "reliances", text: id.Reliances},
		{name: "draft", text: draft},
		{name: "input", text: r.Input},
		{name: "sha256", text: r.SHA256},
		{name: "version", text: r.Version},
	}
}

func analysisFacts(a *compute.Analysis) []namedText {
	return []namedText{
		{name: "name", text: a.Name}, {name: "subject", text: a.Subject}, {name: "valuation", text: a.Valuation},
		{name: "opening", text: a.Opening}, {name: "warnings", text: strings.Join(a.Warnings, "\n")},
	}
}

func fact(facts []namedText, name, what string, known []string) ([][]Figure, error) {
	for _, f := range facts {
		known = append(known, f.name)
		if same(f.name, name) {
			return single(compute.Str(f.text), compute.Text), nil
		}
	}
	return nil, unknown(name, what, known)
}

// findAnalysis chooses by number, subject or title. Among several it never guesses.
func findAnalysis(r *compute.Report, method, choice string) (*compute.Analysis, error) {
	var all []*compute.Analysis
	var ids, choices []string
	for _, a := range r.Analyses {
		ids = append(ids, a.Method.ID)
		if same(a.Method.ID, method) {
			all = append(all, a)
			choices = append(choices, fmt.Sprintf("[%d] %s", len(all), cmp.Or(a.Subject, a.Name)))
		}
	}
	if len(all) == 0 {
		return nil, unknown(method, "a method that ran", slices.Compact(ids))
	}
	if n, err := strconv.Atoi(choice); err == nil && n >= 1 && n <= len(all) {
		return all[n-1], nil
	}
	for _, fits := range []func(*compute.Analysis) bool{
		func(a *compute.Analysis) bool { return choice == "" || a.Subject == choice },
		func(a *compute.Analysis) bool { return same(a.Subject, choice) || same(a.Name, choice) },
		func(a *compute.Analysis) bool { return strings.HasPrefix(reader.Key(a.Subject), reader.Key(choice)) },
	} {
		found := slices.DeleteFunc(slices.Clone(all), func(a *compute.Analysis) bool { return !fits(a) })
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			break
		}
	}
	return nil, fmt.Errorf(
		"this does not pick out one analysis; after %s put in brackets the number or the subject of one of these: %s",
		method, strings.Join(choices, ", "))
}

func fromTable(t *compute.Table, row, column string) ([][]Figure, error) {
	if t == t.Analysis().Summary && row == "" && column != "" {
		row, column = column, "value"
	}
	rows := make([]int, len(t.Rows))
	for r := range rows {
		rows[r] = r
	}
	var ids []string
	var columns []int
	for c, col := range t.Columns {
		ids = append(ids, col.ID)
		if column == "" && !isOnlyAll(t, c) || same(col.ID, column) {
			columns = append(columns, c)
		}
	}
	if len(columns) == 0 {
		return nil, unknown(column, "a column of "+t.ID, ids)
	}
	cells := make([][]Figure, 0, 1)
	if row == "" && column == "" {
		cells = append(cells, nil)
		for _, c := range columns {
			cells[0] = append(cells[0], Figure{Value: compute.Str(t.Columns[c].Label)})
		}
	}
	kinds := make([]compute.Type, len(t.Columns))
	for _, c := range columns {
		kinds[c] = t.Fit(c, rows)
	}
	if row != "" {
		r, err := findRow(t, row)
		if err != nil {
			return nil, err
		}
		rows = []int{r}
	}
	for _, r := range rows {
		line := make([]Figure, len(columns))
		for i, c := range columns {
			line[i] = Figure{t.Rows[r][c], kinds[c]}
		}
		cells = append(cells, line)
	}
	if len(cells) == 0 {
		return single(compute.Null(), compute.Text), nil
	}
	return cells, nil
}

// isOnlyAll reports whether a column is a group whose only value is All.
func isOnlyAll(t *compute.Table, col int) bool {
	return t.Columns[col].Group && !slices.ContainsFunc(t.Rows, func(row []compute.Value) bool {
		return row[col].Text() != "All"
	})
}

// findRow matches a row's keys, joined by |, exactly or else whatever their case. An only group All may be left out.
func findRow(t *compute.Table, name string) (int, error) {
	wanted, keys := strings.Split(name, "|"), t.Keys()
	if len(wanted) < len(keys) {
		keys = slices.DeleteFunc(keys, func(c int) bool { return isOnlyAll(t, c) })
	}
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		var found []int
		for r, row := range t.Rows {
			if slices.EqualFunc(keys, wanted, func(c int, text string) bool {
				return isKey(row[c], strings.TrimSpace(text), equal)
			}) {
				found = append(found, r)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	var known []string
	for _, row := range t.Rows[:min(len(t.Rows), 2000)] {
		var texts []string
		for _, c := range keys {
			texts = append(texts, row[c].Text())
			if row[c].IsNumber() {
				texts[len(texts)-1] = strconv.FormatFloat(row[c].Float(), 'f', -1, 64)
			}
		}
		known = append(known, strings.Join(texts, "|"))
	}
	return 0, unknown(name, "a row of "+t.ID, known)
}

func isKey(v compute.Value, text string, equal func(a, b string) bool) bool {
	if v.IsNumber() {
		if c := reader.ParseCell(text); c.Kind == reader.Number {
			return c.Number == v.Float()
		}
	}
	return equal(v.Label(), text) || !v.IsNumber() && equal(v.Text(), text)
}
