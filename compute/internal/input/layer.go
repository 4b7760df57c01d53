package input

import "github.com/exhibit/exhibit/compute"

// ZeroToOne is what a share or a probability can be.
var ZeroToOne = compute.AtLeast(0).AtMost(1)

// CorrelationRange is what a correlation can be.
var CorrelationRange = compute.AtLeast(-1).AtMost(1)

// Attachment declares where a layer starts. By default it starts at 0.
func Attachment(help string) *compute.Field {
	return &compute.Field{
		Label:   "Attachment",
		Also:    []string{"Retention"},
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    help,
	}
}

// Limit declares a layer's width. By default it is unlimited.
func Limit(help string) *compute.Field {
	return &compute.Field{
		Label:   "Limit",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Choices: compute.Unlimited(),
		Default: "unlimited",
		Help:    help,
	}
}
