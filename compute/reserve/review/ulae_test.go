package review_test

import (
	"testing"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestULAEMethod(t *testing.T) {
	const history = "ULAE history\nYear,Paid ULAE,Paid losses\n2025,10,100\n"
	methodtest.Outcomes{
		"no history": {
			reservetest.Sheet("ULAE method,Kittel", reservetest.Both), "B2: this needs a table ULAE history",
		},
		"no ratio": {
			reservetest.Sheet("ULAE method,generalized", reservetest.Both, history), "B2: the ULAE history gives no",
		},
	}.Refused(t, review.Method)
	a := methodtest.Ask(t, review.Method,
		reservetest.Sheet("ULAE method,paid to paid\nCase reserve,400\nIBNR,200", reservetest.Both, history))
	reservetest.Is(t, a, "summary", "ulae", "value", 0.1*(200+400/2))
}
