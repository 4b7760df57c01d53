package diagnostics

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/shift"
)

// study is one business.
type study struct {
	combined *development.Combined
	lines    []*line // beside combined.Lines
}

func (s *study) hasPremium() bool { return slices.ContainsFunc(s.lines, (*line).hasPremium) }

func (s *study) exposure(at joint.Spot) development.Exposure {
	return s.lines[at.Index].exposures[at.I]
}

// ratio is one of the diagnostic triangles.
type ratio struct {
	id, label      string
	format         compute.Type
	of             shift.Ratio
	possible       bool // some line has its data
	formula, words string
}

func (s *study) ratios() []ratio {
	has, share := s.combined.Has, compute.Ratio.Digits(1)
	quotient := func(id, label string, format compute.Type, x, y development.Quantity, words string) ratio {
		of := func(at joint.Spot) float64 { return joint.Over(at.Of(x), at.Of(y)) }
		formula := joint.Cell(x) + " / " + joint.Cell(y)
		return ratio{id: id, label: label, format: format, of: of, possible: has(x, y), formula: formula, words: words}
	}
	toPremium := func(label string, q development.Quantity) ratio {
		return ratio{
			id:       q.String() + "_to_premium",
			label:    label,
			format:   share,
			of:       func(at joint.Spot) float64 { return joint.Over(at.Of(q), s.exposure(at).OnLevelPremium()) },
			possible: has(q) && s.hasPremium(),
			formula:  joint.Cell(q) + " / premium.on_level",
			words:    q.String() + " losses over on-level premium",
		}
	}
	return []ratio{
		quotient("paid_to_incurred", "Paid to incurred", share, joint.Paid, joint.Incurred,
			"paid over incurred losses"),
		toPremium("Paid to premium", joint.Paid),
		toPremium("Incurred to premium", joint.Incurred),
		quotient("closure_rate", "Closure rate", share, joint.Closed, joint.Reported, "closed over reported claims"),
		{
			id:       "average_case",
			label:    "Average case reserve",
			format:   compute.Number,
			of:       shift.AverageCase,
			possible: has(joint.Paid, joint.Incurred, joint.Open),
			formula: fmt.Sprintf("(%s - %s) / %s", joint.Cell(joint.Incurred), joint.Cell(joint.Paid),
				joint.Cell(joint.Open)),
			words: "incurred less paid losses, over open claims",
		},
		quotient("average_paid", "Average paid", compute.Number, joint.Paid, joint.Closed,
			"paid losses over closed claims"),
		quotient("average_incurred", "Average incurred", compute.Number, joint.Incurred, joint.Reported,
			"incurred losses over reported claims"),
	}
}

// test is one of the three, with the words for its findings.
type test struct {
	id, label string
	up, down  string
	// said gives the finding and its effect, from the word and from "too high" or "too low".
	said string
}

// The places of the tests.
const (
	settlementSpeed = iota
	caseAdequacy
	paidToCase
)

var tests = [...]test{
	settlementSpeed: {
		id:    "settlement_speed",
		label: "Settlement speed",
		up:    "faster",
		down:  "slower",
		said:  "Claims are closing %s than in earlier years%%s, which makes the paid chain ladder %s.",
	},
	caseAdequacy: {
		id:    "case_adequacy",
		label: "Case adequacy",
		up:    "stronger",
		down:  "weaker",
		said:  "Case reserves are %s than in earlier years%%s, which makes the incurred chain ladder %s.",
	},
	paidToCase: {id: "paid_to_case", label: "Paid to case reserves", up: "higher", down: "lower"},
}

func (l *line) test(data *development.Line) {
	for j, z := range [...]shift.Ratio{shift.SettlementSpeed, shift.CaseAdequacy(l.trend), shift.PaidToCase} {
		l.results[j] = z.Test(data, l.options)
	}
}

func (l *line) shifted(j int) bool { return l.results[j].Finding >= shift.Up }

func (l *line) hasFinding() bool {
	return l.shifted(settlementSpeed) || l.shifted(caseAdequacy) || l.shifted(paidToCase)
}

func (l *line) finding(j int) compute.Value {
	if f := l.results[j].Finding; f != shift.Untested {
		return compute.Str([...]string{shift.None: "none", shift.Up: tests[j].up, shift.Down: tests[j].down}[f])
	}
	return compute.Null()
}

// sentence says a shift and its effect. Its %s stands for the segments.
func (l *line) sentence(j int) string {
	const hintAbove = 0.1
	word, isUp := l.finding(j).Text(), l.results[j].Finding == shift.Up
	effect, causes := "too low", "slower settlement or stronger case reserves"
	if isUp {
		effect, causes = "too high", "faster settlement or weaker case reserves"
	}
	text := "Paid losses are " + word + " against case reserves than in earlier years%s, which comes of " + causes + "."
	if j != paidToCase {
		text = fmt.Sprintf(tests[j].said, word, effect) + " The Berquist-Sherman method adjusts for it."
	} else if l.results[settlementSpeed].Finding == shift.Untested {
		text += " Without claim counts to test, the data cannot tell which."
	}
	if l.results[j].Chance > hintAbove {
		text += " It rests on few ages, and is a hint only."
	}
	return text
}
