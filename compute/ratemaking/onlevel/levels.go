package onlevel

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
)

// side is the rates or the benefits, whose supporting tables are alike.
type side struct {
	noun, title        string
	levelsID, sharesID string
	history            func(result) history
	parts              func(restated) []part
}

var (
	rateSide = side{
		noun:     "rate",
		title:    "Rate",
		levelsID: "rate_levels",
		sharesID: "shares",
		history:  func(res result) history { return res.rates },
		parts:    func(r restated) []part { return r.rateParts },
	}
	benefitSide = side{
		noun:     "benefit",
		title:    "Benefit",
		levelsID: "benefit_levels",
		sharesID: "benefit_shares",
		history:  func(res result) history { return res.benefits },
		parts:    func(r restated) []part { return r.benefitParts },
	}
)

func (s side) anyChange(results []result, test func(change) bool) bool {
	return slices.ContainsFunc(results, func(res result) bool {
		return slices.ContainsFunc(s.history(res).changes, test)
	})
}

// levels lists the changes with their running product. The product of each kind alone is what the shares look up.
func (s side) levels(a *compute.Analysis, results []result) {
	type row struct {
		change
		segment                         string
		step, ofKind                    int
		level, writtenPart, inForcePart float64
	}
	running := func(r row, id string, level float64, moves bool) compute.Value {
		switch v := compute.Num(level); {
		case r.step == 1 && moves:
			return v.Is("1 + change")
		case r.step == 1:
			return v
		case moves:
			return v.Is("prev(" + id + ") * (1 + change)")
		default:
			return v.Is("prev(" + id + ")")
		}
	}
	t := exhibit.Rows(a, s.levelsID, s.title+" history", nil,
		exhibit.Text("segment", "Segment", func(r row) string { return r.segment }).Group(),
		exhibit.Year("step", "Step", func(r row) int { return r.step }).Key(),
		exhibit.Text("effective_date", "Effective date", func(r row) string { return r.date.String() }),
		exhibit.Percent("change", "Change", func(r row) compute.Entry { return r.size }),
		exhibit.Text("applies_to", "Applies to", func(r row) compute.Entry { return r.kind }),
		exhibit.Typed("rate_level", s.title+" level", levelType, func(r row) compute.Value {
			if r.step == 1 {
				return compute.Num(r.level).Is("1 + change")
			}
			return compute.Num(r.level)
		}).Is("prev(rate_level) * (1 + change)").Worded("the product of 1 + change, over this and the earlier steps"),
		exhibit.Count("written_changes", "Written change number", func(r row) int { return r.ofKind }).
			Where(func(r row) bool { return !r.inForce() }).Unprinted(),
		exhibit.Typed("written_level", "Level from written changes", levelType, func(r row) compute.Value {
			return running(r, "written_level", r.writtenPart, !r.inForce())
		}).Unprinted(),
		exhibit.Count("in_force_changes", "In-force change number", func(r row) int { return r.ofKind }).
			Where(row.inForce).Unprinted(),
		exhibit.Typed("in_force_level", "Level from in-force changes", levelType, func(r row) compute.Value {
			return running(r, "in_force_level", r.inForcePart, r.inForce())
		}).Unprinted(),
		exhibit.Text("note", "Note", func(r row) compute.Entry { return r.note }).
			OnlyIf(s.anyChange(results, func(c change) bool { return c.note.Given })),
	)
	for _, res := range results {
		h := s.history(res)
		var written, inForce int
		for i, c := range h.changes {
			r := row{change: c, segment: res.name, step: i + 1}
			if c.inForce() {
				inForce++
				r.ofKind = inForce
			} else {
				written++
				r.ofKind = written
			}
			r.level = h.level(written, inForce)
			r.writtenPart = h.written.after(written)
			r.inForcePart = h.inForce.after(inForce)
			t.Add(r)
		}
	}
	coverage.HideIfEmpty(t.Table)
}

func (s side) shares(a *compute.Analysis, results []result) {
	type row struct {
		part
		segment, origin string
	}
	written := s.levelsID + "[written_changes = written_changes].written_level"
	inForce := s.levelsID + "[in_force_changes = in_force_changes].in_force_level"
	level := func(r row) compute.Value {
		switch v := compute.Num(r.level); {
		case r.written == 0 && r.inForce == 0:
			return v
		case r.inForce == 0:
			return v.Is(written)
		case r.written == 0:
			return v.Is(inForce)
		default:
			return v.Is(written + " * " + inForce)
		}
	}
	t := exhibit.Rows(a, s.sharesID, "Share of each period at each "+s.noun+" level", nil,
		exhibit.Text("segment", "Segment", func(r row) string { return r.segment }).Group(),
		exhibit.Text("origin", "Period", func(r row) string { return r.origin }).Key(),
		exhibit.Count("written_changes", "Written changes that apply", func(r row) int { return r.written }).Key(),
		exhibit.Count("in_force_changes", "In-force changes that apply", func(r row) int { return r.inForce }).Key(),
		exhibit.Percent("share", "Share of the period", func(r row) float64 { return r.share }).Digits(2).
			Noted("The area in the parallelogram, from the dates and the policy term; a value, not a formula."),
		exhibit.Typed("rate_level", s.title+" level", levelType, level).
			Noted("The product of 1 + change, over the changes that apply."),
	)
	for _, res := range results {
		for _, r := range res.restated {
			for _, p := range s.parts(r) {
				t.Add(row{part: p, segment: res.name, origin: r.Key})
			}
		}
	}
}
