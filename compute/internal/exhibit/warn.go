package exhibit

import "github.com/exhibit/exhibit/compute"

// WarnOf warns of some names, if there are any. The first few take the place of %s in the text.
func WarnOf(a *compute.Analysis, names []string, text string) {
	if len(names) > 0 {
		a.Warn(text, compute.Some(names))
	}
}
