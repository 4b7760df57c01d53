// Package compute says what a method and an exhibit are, binds a workbook's
// tables to methods, and runs them.
package compute

// Method declares one actuarial method.
type Method struct {
	ID       string
	Title    string
	Question string
	Source   string
}
