package reader

import (
	"strings"
	"testing"
)

func TestAFirstRowOfWordsIsNoSecondHeader(t *testing.T) {
	opt := Options{
		IsCaption: vocabularyOf("ranges correlations").is,
		IsColumn:  vocabularyOf("input low high").is,
	}
	for sheet, want := range map[string]string{
		"Ranges|Input,Low,High|Payout,Fast,Slow|Equity,80,120":                       "Low",
		"Correlations|Class,Motor,Home,Marine|Motor,,Low,High|Home,,0.9,0.3":         "Motor",
		"Correlations|,Motor,Home,Marine|Motor,,Low,High|Home,,0.9,0.3":              "Motor",
		"Ranges|Input,Lowest,Highest|name,value,value|Equity,80,120|Expenses,20,120": "Lowest value",
	} {
		book, err := Read("input.csv", []byte(strings.ReplaceAll(sheet, "|", "\n")+"\n"), opt)
		if err != nil {
			t.Fatal(err)
		}
		if table := book.Sheets[0].Tables[0]; table.Len() != 2 || table.Column(want) != 1 {
			t.Errorf("%s has %d rows, and %q in column %d", sheet, table.Len(), want, table.Column(want))
		}
	}
}
