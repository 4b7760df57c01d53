package input

import (
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// AddName gives a name's index, adding it unless it differs from a known one in
// case alone. Punctuation keeps names apart, as it does A+ and A-.
func AddName(names *compute.Names, typed string) int {
	for i, name := range names.List {
		if strings.EqualFold(name, typed) {
			return i
		}
	}
	return names.Add(typed)
}

// WarnOfTwins warns of names that are kept apart though they differ in case alone.
func WarnOfTwins(in *compute.Inputs, names []string) {
	first := make(map[string]string, len(names))
	var twins []string
	for _, name := range names {
		key := strings.ToLower(name)
		if other, ok := first[key]; ok {
			twins = append(twins, name+" beside "+other)
		} else {
			first[key] = name
		}
	}
	if twins != nil {
		in.Warn("Names that differ only in case are kept apart: %s. If they are one, spell them alike.", compute.Some(twins))
	}
}
