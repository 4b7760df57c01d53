package panel

import (
	"slices"
	"testing"
)

func TestTotals(t *testing.T) {
	p := Panel{{{2021, 1, 10}, {2023, 2, 20}}, {{2020, 4, 8}, {2021, 3, 2}}}
	if got, want := p.ByYear(), (History{{2020, 4, 8}, {2021, 4, 12}, {2023, 2, 20}}); !slices.Equal(got, want) {
		t.Errorf("by year: %v", got)
	}
	if got := p.ByYear().Total(); got != (Observation{2023, 10, 40}) || got.Ratio() != 4 || p.Observations() != 4 {
		t.Errorf("in all: %v", got)
	}
}
