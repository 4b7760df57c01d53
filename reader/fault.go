package reader

import (
	"fmt"
	"strings"
)

// MaxFaults is how many of a file's faults are spelled out.
const MaxFaults = 50

// Fault is a reason to refuse an input. Its text says what is wrong and how to mend it.
type Fault struct {
	File string // used where At has no sheet
	At   Address
	Text string
}

// Faultf makes a fault at an address.
func Faultf(at Address, format string, args ...any) *Fault {
	if at.isUncalculated() { // whatever was wanted of the cell, this is what is wrong with it
		return &Fault{At: at, Text: at.whyUncalculated()}
	}
	return &Fault{At: at, Text: fmt.Sprintf(format, args...)}
}

func (f *Fault) Error() string {
	switch {
	case f.At.Sheet != nil:
		return f.At.original().Sheet.File + ", " + f.At.String() + ": " + f.Text
	case f.File != "":
		return f.File + ": " + f.Text
	}
	return f.Text
}

// Faults is several faults as one error, a line each.
type Faults []*Fault

func (fs Faults) Error() string {
	var lines []string
	for _, f := range fs[:min(len(fs), MaxFaults)] {
		lines = append(lines, f.Error())
	}
	if len(fs) > MaxFaults {
		lines = append(lines, fmt.Sprintf("There are more faults than these %d. Mend them and run again.", MaxFaults))
	}
	return strings.Join(lines, "\n")
}

// Err gives the faults as an error, or nil if there are none.
func (fs Faults) Err() error {
	if len(fs) == 0 {
		return nil
	}
	return fs
}
