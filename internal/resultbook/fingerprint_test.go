package resultbook

import (
	"fmt"
	"slices"
	"testing"
)

func TestSavingKeepsAFormulasPrint(t *testing.T) {
	ours := OfFormula(`IF('1 Review'!C5>1E-07,SUM(C6:C9)*2,"A1-B2")`, 10, 3)
	for formula, same := range map[string]bool{
		`IF('1 Review'!C5>0.0000001,SUM(C6:C9)*2,"A1-B2")`: true,
		`IF(Q4!C5>1E-007, SUM(C6:C9)*2, "")`:               true,
		`IF('1 Review'!C5>1E-07,SUM(C6:C8)*2,"A1-B2")`:     false,
		`IF('1 Review'!C5>1E-07,SUM(C6:C9)*2,"A1-B2")*1.1`: false,
		`1.05`: false,
		`"`:    false,
	} {
		if got := OfFormula(formula, 10, 3) == ours; got != same {
			t.Errorf("%s has the same print: %v", formula, got)
		}
	}
	if OfFormula("B2*C2", 2, 4) != OfFormula("B7*C7", 7, 4) {
		t.Error("a formula that is filled down must keep its print, since Excel stores it once")
	}
}

func TestChanged(t *testing.T) {
	var before, after Prints
	before.Add(1, 1, OfText("Title"))
	before.Add(3, 2, OfNumber(1.0/3))
	before.Add(3, 3, OfNumber(1.05))
	before.Add(3, 5, Any)
	before.Add(4, 1, OfNumber(7))
	after.Add(1, 1, OfText(" Title "))
	after.Add(3, 2, OfNumber(0.333333333333333))
	after.Add(3, 3, OfNumber(1.051))
	after.Add(3, 5, OfText("x"))
	after.Add(6, 2, OfText("new"))
	var got []string
	for row, col := range Changed(before.String(), after.String()) {
		got = append(got, fmt.Sprint(row, col))
	}
	if want := []string{"3 3", "4 1", "6 2"}; !slices.Equal(got, want) {
		t.Errorf("changed %q, want %q", got, want)
	}
}
