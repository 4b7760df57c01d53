package profit

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

var (
	positive, notNegative, anyNumber = compute.Above(0), compute.AtLeast(0), compute.Range{}

	anyRate = compute.Above(-1).Below(1)
	taxing  = compute.AtLeast(0).Below(1)

	taxRate       = rate("Tax rate", taxing, "21%", "The corporate income tax rate.")
	marketPremium = rate("Market risk premium", anyRate, "8%", "What stocks are expected to earn above the risk-free rate.")
	calendarYear  = &compute.Field{Label: "Year", Type: compute.Year, Help: "The calendar year."}
	inputName     = &compute.Field{Label: "Input", Help: "The label of the input to change."}
	inputValue    = &compute.Field{Label: "Value", Help: "Its new value, typed as the input itself would be."}
)

func rate(label string, allowed compute.Range, usual, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Percent, Range: allowed, Default: usual, Help: help}
}

func amount(label string, allowed compute.Range, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Amount, Range: allowed, Help: help}
}

func number(label string, allowed compute.Range, usual, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Number, Range: allowed, Default: usual, Help: help}
}

func ratio(label string, allowed compute.Range, usual, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Ratio, Range: allowed, Default: usual, Help: help}
}

func required(f *compute.Field) *compute.Field {
	f.Required = true
	return f
}

func fields(fs ...*compute.Field) []*compute.Field { return fs }

// findInput gives the field that an Input cell names, and refuses one that names none.
func findInput(in *compute.Inputs, name compute.Entry, known []*compute.Field) *compute.Field {
	labels := make([]string, len(known))
	for i, f := range known {
		if labels[i] = f.Label; reader.Key(f.Label) == reader.Key(name.Text()) {
			return f
		}
	}
	if near := reader.Nearest(name.Text(), labels); near != "" {
		in.Refuse(name.Faultf("%q is not an input that can be changed here; did you mean %s?", name.Text(), near))
	} else if name.Given {
		in.Refuse(name.Faultf("%q is not an input that can be changed here; type one of %s", name.Text(), compute.Enumerate(labels, "or")))
	}
	return nil
}

// otherColumn finds one of a table's undeclared columns by its header, or gives -1.
func otherColumn(rows *compute.Rows, name string) int {
	for _, col := range rows.Others() {
		if reader.Key(rows.Table.Columns[col].Name) == reader.Key(name) {
			return col
		}
	}
	return -1
}

// passOver lists a table's undeclared columns as unread. Those bound afterward are read after all.
func passOver(rows *compute.Rows) {
	for _, col := range rows.Others() {
		rows.Unread(col)
	}
}
