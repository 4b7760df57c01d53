package reader_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/reader"
)

func TestANameTypedOtherwiseOnceIsNeverSilentlyAnotherLine(t *testing.T) {
	const rows = "Line,Accident year,Age,Paid\n%s,2020,12,10\nCafé,2020,24,15\nCafé,2020,36,17\n" +
		"Café,2021,12,11\nCafé,2021,24,16\nCafé,2022,12,12\n"
	for name, want := range map[string]string{
		"Café.":      "the same name",
		"Cafe\u0301": "the same name",
		"Ｃａｆé":       "the same name",
		"Caffé":      "has one row",
	} {
		book, err := reader.Read("lines.csv", fmt.Appendf(nil, rows, name), reader.Options{})
		if err != nil {
			t.Fatal(err)
		}
		figures, err := book.Sheets[0].Tables[0].Figures()
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(figures[0].Warnings); !strings.Contains(got, want) {
			t.Errorf("%s: the warnings are %s", name, got)
		}
	}
}
