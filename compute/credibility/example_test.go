package credibility_test

import (
	"fmt"

	"github.com/exhibit/exhibit/compute/credibility"
	"github.com/exhibit/exhibit/compute/panel"
)

func ExampleBuhlmannStraub() {
	fit, err := credibility.BuhlmannStraub(panel.Panel{
		{{Year: 2023, Exposure: 1, Losses: 3}, {Year: 2024, Exposure: 1, Losses: 5}},
		{{Year: 2023, Exposure: 1, Losses: 7}, {Year: 2024, Exposure: 1, Losses: 9}},
	}, credibility.StraubOptions{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("credibility %.3f, estimate %.2f\n", fit.Credibilities[0], fit.Estimate(0))
	// Output: credibility 0.875, estimate 4.25
}
