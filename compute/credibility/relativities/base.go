package relativities

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// currentLevel is where a group's current relativities stand. The steps of the method take them to average 1.
type currentLevel struct {
	mean    float64 // over the classes that have one, weighted by latest home exposure; NaN if there is none
	base    string  // the first class whose relativity is exactly 1, if any
	partial bool    // some class with that exposure has no current relativity
}

// rebased reports whether the relativities are measured from a base class, and so must be divided by their mean.
func (l currentLevel) rebased() bool { return l.base != "" && math.Abs(l.mean-1) > 1e-12 }

// rebase sets each class's current relativity as it is used. Without it, relativities to a base class would be
// compared with relativities to the group's mean, and every class would seem to need the same change.
func (r *review) rebase(in *compute.Inputs, table *compute.Rows) {
	r.levels = make([]currentLevel, len(r.groups.List))
	// The base class need not have any experience.
	for row := range table.Len() {
		group := r.groups.Index(table.Get(row, groupName).Text())
		if group >= 0 && r.levels[group].base == "" && table.Get(row, currentRelativity).Number == 1 {
			r.levels[group].base = table.Get(row, field.ClassName).Text()
		}
	}
	sums := make([]balance, len(r.levels))
	for _, c := range r.classes {
		if c.entered.Given {
			sums[c.group].add(c.exposure, c.entered.Number)
		} else if c.exposure > 0 {
			r.levels[c.group].partial = true
		}
	}
	for group, name := range r.groups.List {
		l := &r.levels[group]
		l.mean = sums[group].off()
		if l.rebased() {
			in.Warn("In the group %s, %s is taken as the base class, since its current relativity is exactly 1. "+
				"The current relativities are divided by their mean of %s, and all relativities shown are to the "+
				"group's mean.", name, l.base, compute.Factor.Prose(l.mean))
		} else if numeric.Exceeds(math.Abs(l.mean-1), 0.05) {
			in.Warn("In the group %s, the current relativities average %s, but are used as if they averaged 1. "+
				"If they are measured from a base class, list it in Classes with a relativity of 1.",
				name, compute.Factor.Prose(l.mean))
		}
	}
	for _, c := range r.classes {
		c.current = c.entered.Number
		if l := r.levels[c.group]; l.rebased() {
			c.current /= l.mean
		}
	}
}

func (r *review) anyRebased() bool { return slices.ContainsFunc(r.levels, currentLevel.rebased) }

// currentColumn is the current relativity as it is used, in the table of classes.
func (r *review) currentColumn() exhibit.Column[ratedClass] {
	if !r.anyRebased() {
		return exhibit.Factor("current", "Current", func(c ratedClass) compute.Entry { return c.entered })
	}
	return exhibit.Factor("current", "Current", func(c ratedClass) float64 { return c.current }).
		Is("entered_current / groups.current_divisor")
}

// divisorColumn is what each group's current relativities are divided by.
func (r *review) divisorColumn() exhibit.Column[int] {
	divisor := func(group int) compute.Value {
		switch l := r.levels[group]; {
		case !l.rebased():
			return compute.Num(1).Fixed()
		case l.partial:
			return compute.Num(l.mean).Fixed()
		default:
			return compute.Num(l.mean)
		}
	}
	return exhibit.Factor("current_divisor", "Divisor of current", divisor).
		Is("sum(classes[group = group], exposure * entered_current) / exposure").
		Worded("in a group with a base class, the mean current relativity as entered, weighted by latest exposure").
		OnlyIf(r.anyRebased())
}
