package spreadsheet

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
)

func TestFormats(t *testing.T) {
	for got, want := range map[string]string{
		NumberFormat(compute.Amount.Digits(0)):    "#,##0_);(#,##0)",
		NumberFormat(compute.Year.Digits(0)):      "0",
		NearZeroFormat(compute.Percent.Digits(1)): "[<=-0.0005](#,##0.0%);[<0]#,##0.0%_);#,##0.0%_)",
		string(AppendColumn(nil, 16384)):          "XFD",
		string(AppendColumn(nil, 52)):             "AZ",
		Cut("ab🌪", 3):                             "ab",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if !IsNearZero(-0.0004, compute.Percent.Digits(1)) || IsNearZero(-0.0006, compute.Percent.Digits(1)) {
		t.Error("near zero is not what rounds to it")
	}
}
