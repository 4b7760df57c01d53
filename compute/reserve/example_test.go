package reserve_test

import (
	"fmt"
	"log"

	"github.com/exhibit/exhibit/compute/reserve"
	"github.com/exhibit/exhibit/compute/triangle"
)

func Example() {
	paid, err := triangle.Annual(2022, [][]float64{{100, 190, 300, 330}, {100, 210, 300}, {200, 400}, {150}})
	if err != nil {
		log.Fatal(err)
	}
	development, err := paid.Develop(triangle.Selection{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range reserve.ChainLadder(development) {
		fmt.Printf("%v: %.0f × %.3f = %.0f\n", p.Origin, p.Latest, p.CDF, p.Ultimate)
	}
	// Output:
	// 2022: 330 × 1.000 = 330
	// 2023: 300 × 1.100 = 330
	// 2024: 400 × 1.650 = 660
	// 2025: 150 × 3.300 = 495
}
