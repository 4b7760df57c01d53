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
