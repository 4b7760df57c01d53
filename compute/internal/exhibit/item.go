package exhibit

import "github.com/exhibit/exhibit/compute"

// Item is a single figure for the summary. To state its formula, pass compute.Num(x).Is(formula).
func Item[C Cell](id, label string, t compute.Type, cell C) compute.Item {
	return compute.Item{ID: id, Label: label, Type: t, Value: asValue(Itself[C])(cell)}
}

// DerivedItem is a single figure that is worked out by its formula alone.
func DerivedItem(id, label string, t compute.Type, formula string) compute.Item {
	return compute.Item{ID: id, Label: label, Type: t, Value: compute.Derived(), Formula: formula}
}
