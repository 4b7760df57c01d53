package input

import "github.com/exhibit/exhibit/compute"

// DiscountRate declares the annual rate at which payments are discounted. By default they are not.
func DiscountRate(help string) *compute.Field {
	return &compute.Field{
		Label:   "Discount rate",
		Type:    compute.Percent,
		Range:   compute.Above(-1).AtMost(1),
		Default: "0%",
		Help:    help,
	}
}
