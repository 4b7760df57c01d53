package recognition

import (
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// Measure is what a triangle's cells are.
type Measure uint8

// The measures. The first four are developed, in this order; the rest are levels.
const (
	Paid Measure = iota
	Incurred
	Counts
	Losses
	Premium
	Case
	Bulk
	Unmeasured // a severity, ratio or count of open claims
)

// String gives the measure's word in results and in front of a setting.
func (m Measure) String() string {
	return [...]string{"paid", "incurred", "counts", "losses", "premium", "case", "bulk", ""}[m]
}

// Label names the measure in a heading.
func (m Measure) Label() string {
	return [...]string{
		"Paid losses", "Incurred losses", "Claim counts", "Losses", "Premium", "Case reserves", "Bulk reserves", "",
	}[m]
}

// Reserve names what the ultimate less the latest is.
func (m Measure) Reserve() string {
	return [...]string{"Unpaid loss", "IBNR", "Claims to come", "Reserve"}[m]
}

var (
	humps = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	word  = regexp.MustCompile(`[\pL\pN]+`)
)

// TypedWords splits a heading into its words, so that EarnedPremNet has three.
func TypedWords(heading string) []string {
	return word.FindAllString(humps.ReplaceAllString(heading, "$1 $2"), -1)
}

// Plain gives a heading's words in English and in lower case, with single spaces.
func Plain(heading string) string {
	return strings.ToLower(strings.Join(TypedWords(reader.InEnglish(heading)), " "))
}

var (
	// lookalikes hold a measure's word and mean something else.
	lookalikes = strings.NewReplacer("unpaid", "outstanding", "unreported", "ibnr", "incurred but not reported", "ibnr",
		"reported at year end", "", "account", "", "discount", "", "country", "", "county", "", "counties", "",
		"counterpart", "", "premis", "", "premier", "", "suprem", "", "number of", "count")
	averageWords = regexp.MustCompile(`severit|\baverages?\b|\bavg\b|frequenc`)
	ratioWords   = regexp.MustCompile(`\bratios?\b|\bfactors?\b|\bldfs?\b`)
	openCounts   = regexp.MustCompile(`\bopen\b|outstanding|pending`)
	brackets     = regexp.MustCompile(`\([^()]*\)`)
	paidPlusCase = regexp.MustCompile(`(?i)paid\w*( \w+)? ?(\+|plus) ?(case|outstanding|o/?s\b|reserve)`)

	measureWords = []struct {
		measure Measure
		words   *regexp.Regexp
	}{
		{Premium, regexp.MustCompile(`prem|exposure`)},
		{Counts, regexp.MustCompile(`count`)},
		{Paid, regexp.MustCompile(`paid`)},
		{Incurred, regexp.MustCompile(`incur|reported`)},
		{Case, regexp.MustCompile(`case|outstanding`)},
		{Bulk, regexp.MustCompile(`bulk|ibnr`)},
	}
)

// MeasureOf names a heading's measure by the first of measureWords that it holds.
func MeasureOf(heading string) Measure {
	if text := Plain(heading); averageWords.MatchString(text) || ratioWords.MatchString(text) {
		return Unmeasured
	}
	return measureNamed(heading)
}

// measureNamed is MeasureOf for figures that are known to be amounts. Words in brackets explain
// those outside, as in "Incurred (paid + case)", unless they make them counts.
func measureNamed(heading string) Measure {
	m := firstMeasure(heading)
	if outside := firstMeasure(brackets.ReplaceAllString(heading, " ")); m == Paid && outside != Losses {
		return outside
	}
	if m == Paid && paidPlusCase.MatchString(heading) {
		return Incurred
	}
	return m
}

func firstMeasure(heading string) Measure {
	text := lookalikes.Replace(Plain(heading))
	for _, m := range measureWords {
		switch {
		case !m.words.MatchString(text):
		case m.measure == Counts && openCounts.MatchString(text):
			return Unmeasured
		default:
			return m.measure
		}
	}
	return Losses
}

var (
	paymentWords = regexp.MustCompile(`\bpayments?\b|\breceived\b`)
	reserveWords = regexp.MustCompile(`\b(reserves?|estimate|rbns|os|o s)\b`)
)

// hintedMeasure gives the measure of a word that names one only beside others: payments, reserves.
func hintedMeasure(heading string) Measure {
	switch text := Plain(heading); {
	case paymentWords.MatchString(text):
		return Paid
	case reserveWords.MatchString(text):
		return Case
	}
	return Losses
}

var basisWord = regexp.MustCompile(
	`^(gross|net|ceded|direct|dir|assumed|retained|reinsured|recoveries|capped|uncapped|closed|settled)$`)

// BasisOf gives the first word, such as gross or ceded, by which triangles of the same business differ.
func BasisOf(headings ...string) string {
	for _, heading := range headings {
		for _, w := range TypedWords(reader.InEnglish(heading)) {
			lower := strings.ToLower(w)
			if basisWord.MatchString(lower) && (lower != "recoveries" || reinsurance.MatchString(Plain(heading))) {
				return w
			}
		}
	}
	return ""
}

// Component is the part of the cost of claims that a triangle covers.
type Component uint8

// The components, in the order of their analyses.
const (
	Loss Component = iota
	DCC
	ULAE
	Salvage
)

// String gives the component's word in side tables.
func (c Component) String() string { return [...]string{"loss", "dcc", "ulae", "salvage"}[c] }

var (
	reinsurance    = regexp.MustCompile(`\b(reins\w*|ri|ceded|xol)\b`)
	componentWords = [...]*regexp.Regexp{
		DCC:     regexp.MustCompile(`\b(dcc|dcce|alae|defen[sc]e)\b`),
		ULAE:    regexp.MustCompile(`\b(ulae|a o|a and o|adjusting)\b`),
		Salvage: regexp.MustCompile(`\b(salvage|subrogation|subro|s s|recovery|recoveries)\b`),
	}
	// together says that losses are named with a component, and so are still losses.
	together = regexp.MustCompile(`(?i)(loss|losses|claims?|indemnity)[\s_]*(and|&|\+|plus|with|/)|` +
		`\b(net|gross) of\b|\b(incl|including|excl|excluding|ex|before|after|less)\b`)
	lossWord = regexp.MustCompile(`\b(loss|losses|indemnity)\b`)
	// lossThenExpense is "Loss ALAE", as a file's name writes "Loss & ALAE".
	lossThenExpense = regexp.MustCompile(`\bloss(es)? (alae|dcc)\b`)
)

// ComponentOf names a heading's component. It is false if the heading names none.
func ComponentOf(heading string) (Component, bool) {
	text := Plain(heading)
	for _, c := range [...]Component{Salvage, ULAE, DCC} {
		switch {
		case !componentWords[c].MatchString(text), c == Salvage && reinsurance.MatchString(text):
		case together.MatchString(heading), together.MatchString(text), lossThenExpense.MatchString(text):
			return Loss, true
		default:
			return c, true
		}
	}
	return Loss, lossWord.MatchString(text)
}

// Form says whether a triangle's cells are running totals or movements.
type Form uint8

// The forms.
const (
	Unsettled Form = iota
	Cumulative
	Incremental
)

func (f Form) String() string { return [...]string{"", "cumulative", "incremental"}[f] }

var (
	saysIncremental = regexp.MustCompile(
		`incremental|\bincr\b|\bincrements?\b|\bnon ?cumulative|\bpaid (in|during) (the )?(year|period)$`)
	saysCumulative = regexp.MustCompile(`cumulat|\bcuml?\b|\bcumul\b|\bcum(paid|incur|loss|rep)|^part [23][a-z]?\b`)
	saysMovement   = regexp.MustCompile(`\b(changes?|movements?|variations?)\b`)
)

// FormOf gives the form that a heading names.
func FormOf(heading string) Form {
	text := Plain(heading)
	incremental := saysIncremental.MatchString(text)
	cumulative := saysCumulative.MatchString(saysIncremental.ReplaceAllString(text, ""))
	switch {
	case incremental && !cumulative:
		return Incremental
	case cumulative && !incremental:
		return Cumulative
	}
	return Unsettled
}

// SaysMovement reports whether reserves are headed as changes, and so must be accumulated into levels.
func SaysMovement(heading string) bool {
	return saysMovement.MatchString(Plain(heading)) || FormOf(heading) == Incremental
}

// nameMeasures gives each triangle the measure and component that its headings propose, if its values bear them out.
func nameMeasures(all []*Triangle) {
	for _, t := range all {
		t.Measure = MeasureOf(t.Label)
		// A caption may speak of the factors that are worked out below it.
		if text := Plain(t.Label); t.Measure == Unmeasured && !averageWords.MatchString(text) && t.holdsAmounts() {
			t.Measure = measureNamed(t.Label)
		}
		component, named := ComponentOf(t.Label)
		if !named {
			component, named = ComponentOf(t.Table.Caption)
		}
		if sheet := t.Table.Sheet; !named && t.Wide && !strings.HasPrefix(sheet.FirstFile, sheet.Name+".") {
			component, _ = ComponentOf(sheet.Name)
		}
		if t.Measure != Premium && t.Measure != Counts {
			t.Component = component
		}
		if t.Component == Salvage && t.Measure == Losses {
			t.Measure = Paid
		}
	}
	for _, t := range all {
		t.takeForCounts(all)
		if t.Measure == Losses && !t.Wide && len(all) > 1 && strings.Contains(Plain(t.Label), "ult") &&
			t.standsStill() {
			t.Measure = Unmeasured // an ultimate, repeated in each of its origin's rows
		}
	}
	takeHints(all)
}

var bareCount = regexp.MustCompile(`^(cum |cumulative )?(reported|closed|open|(closed |open )?claims)$`)

// takeForCounts reads a bare Reported, Closed, Open or Claims as counts, if its figures are whole and
// far smaller than the amounts beside it. Reported is an amount unless those are incurred.
func (t *Triangle) takeForCounts(all []*Triangle) {
	const farSmaller = 20
	name := Plain(t.Label)
	if !bareCount.MatchString(name) {
		return
	}
	i := slices.IndexFunc(all, func(other *Triangle) bool {
		amounts := other.Measure == Incurred || other.Measure == Paid && strings.HasSuffix(name, "claims")
		return other != t && amounts && other.Table.Sheet == t.Table.Sheet && t.isWhole() &&
			other.typicalSize() >= farSmaller*t.typicalSize()
	})
	switch {
	case i < 0 && (name == "closed" || name == "open"), i >= 0 && strings.Contains(name, "open"):
		t.Measure = Unmeasured
	case i >= 0:
		t.Measure = Counts
		t.because("%s is taken as a count, since it holds whole numbers far smaller than %s.", t.Label, all[i].Label)
	}
}

// takeHints reads payments as paid losses and reserves as case reserves, where they stand beside another measure.
func takeHints(all []*Triangle) {
	hints := make([]Measure, len(all))
	var measures []Measure
	for i, t := range all {
		hints[i] = t.Measure
		if t.Measure == Losses {
			hints[i] = hintedMeasure(t.Label)
		}
		if hints[i] == Case && t.Measure == Losses && !SaysMovement(t.Label) && !t.Transactions && t.onlyRises() {
			hints[i] = Losses
		}
		if hints[i] != Losses && hints[i] != Premium && hints[i] != Unmeasured && !slices.Contains(measures, hints[i]) {
			measures = append(measures, hints[i])
		}
	}
	for i, t := range all {
		if len(measures) > 1 || t.Transactions {
			t.Measure = hints[i]
		}
	}
}
