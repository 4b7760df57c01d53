package input

import "github.com/exhibit/exhibit/compute"

// Otherwise copies a field with no default, and words for what happens without it.
func Otherwise(f *compute.Field, words string) *compute.Field {
	c := *f
	c.Default, c.Otherwise = "", words
	return &c
}
