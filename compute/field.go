package compute

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/exhibit/exhibit/reader"
)

// Field declares a parameter or a column. One Field may serve as both.
type Field struct {
	Label string
	Also  []string // other spellings
	Words []string // what a printed exhibit may call it, amid other words; optional
	Type  Type
	Unit  string // such as "months"; optional
	Range Range
	// Choices are the words allowed: the only values of a Text, or further ones
	// beside the numbers of another type.
	Choices []Choice
	List    bool // several Choices, with commas
	// FromText reads text that stands for a number, as 2019/20 does for a year; optional.
	FromText func(reader.Cell) (float64, bool)

	Default string // as it would be typed, such as "20%"
	// Otherwise says what happens without a value where no Default can, as "the smallest limit".
	Otherwise  string
	Required   bool // of a parameter; a table says which columns it requires
	MayBeEmpty bool // a required column with no Default may have empty cells
	Unlisted   bool // accepted, but left out of templates and help, where another field's Help covers it
	Help       string
}

// Choice is a word that a field allows.
type Choice struct {
	ID     string // as results spell it; it matches whatever the case, spacing and punctuation
	Label  string // as reports spell it; by default the ID with spaces
	Also   []string
	Number float64 // what the word stands for in a numeric field
}

// Choices makes a Choice of each id.
func Choices(ids ...string) []Choice {
	choices := make([]Choice, len(ids))
	for i, id := range ids {
		choices[i].ID = id
	}
	return choices
}

// Unlimited is the choice that lets a limit be infinite.
func Unlimited() []Choice {
	return []Choice{{ID: "unlimited", Also: []string{"none", "no limit", "infinite", "infinity", "inf"}, Number: math.Inf(1)}}
}

// Name gives the choice as people read it.
func (c Choice) Name() string {
	if c.Label != "" {
		return c.Label
	}
	return strings.ReplaceAll(c.ID, "_", " ")
}

// ID gives the label in snake case, by which formulas and results name the field.
func (f *Field) ID() string {
	words := strings.FieldsFunc(strings.ToLower(f.Label), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.Join(words, "_")
}

func (f *Field) names() []string { return append([]string{f.Label}, f.Also...) }

func (f *Field) choices() []Choice {
	if f.Type == Flag {
		return []Choice{{ID: "yes", Also: []string{"true", "y", "1"}, Number: 1}, {ID: "no", Also: []string{"false", "n", "0"}}}
	}
	return f.Choices
}

func (f *Field) choice(word string) (Choice, bool) {
	for _, c := range f.choices() {
		if matches(word, c.ID) || matches(word, c.Label) || matches(word, c.Also...) {
			return c, true
		}
	}
	return Choice{}, false
}

// Accepts describes the values that the field takes, as "an amount above 0".
func (f *Field) Accepts() string {
	var words []string
	for _, c := range f.choices() {
		words = append(words, c.Name())
	}
	kind := map[Type]string{
		Amount: "an amount", Count: "a whole number", Number: "a number", Factor: "a factor", Percent: "a percentage",
		Ratio: "a percentage", Year: "a whole number", Distribution: "a distribution",
	}[f.Type.Base()]
	if kind == "" && len(words) == 0 {
		return "text"
	}
	if f.Unit != "" {
		kind += " (" + f.Unit + ")"
	}
	if kind != "" {
		words = slices.Insert(words, 0, strings.TrimSpace(kind+" "+f.Range.describe(f.Type)))
	}
	if f.List {
		return "one or more of " + Enumerate(words, "and") + ", with commas"
	}
	return Enumerate(words, "or")
}

func findField(fields []*Field, label string) *Field {
	label, _ = splitLabel(label)
	key := reader.Key(label)
	for _, f := range fields {
		if slices.ContainsFunc(f.names(), func(name string) bool { return reader.Key(name) == key }) {
			return f
		}
	}
	return nil
}

func labelsOf(fields []*Field) []string {
	labels := make([]string, len(fields))
	for i, f := range fields {
		labels[i] = f.Label
	}
	return labels
}

func matches(label string, names ...string) bool {
	key := reader.Key(label)
	return key != "" && slices.ContainsFunc(names, func(name string) bool { return reader.Key(name) == key })
}

// Range is the numbers that a field allows. The zero Range allows all.
type Range struct {
	low, high         float64
	hasLow, hasHigh   bool
	openLow, openHigh bool
}

// AtLeast allows x and above.
func AtLeast(x float64) Range { return Range{low: x, hasLow: true} }

// Above allows what is greater than x.
func Above(x float64) Range { return Range{low: x, hasLow: true, openLow: true} }

// AtMost also bounds the range by x, which it allows.
func (r Range) AtMost(x float64) Range {
	r.high, r.hasHigh = x, true
	return r
}

// Below also bounds the range by x, which it does not allow.
func (r Range) Below(x float64) Range {
	r.high, r.hasHigh, r.openHigh = x, true, true
	return r
}

// Bounds gives the range's ends, which are infinite where it has none.
func (r Range) Bounds() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if r.hasLow {
		low = r.low
	}
	if r.hasHigh {
		high = r.high
	}
	return low, high
}

// Holds reports whether the range allows x.
func (r Range) Holds(x float64) bool {
	return (!r.hasLow || x > r.low || x == r.low && !r.openLow) && (!r.hasHigh || x < r.high || x == r.high && !r.openHigh)
}

func (r Range) describe(t Type) string {
	bound := func(x float64) string { return strings.Replace(t.Prose(x), ".0%", "%", 1) }
	if t.Base() == Factor {
		bound = Number.Prose
	}
	if r.hasLow && r.hasHigh && !r.openLow && !r.openHigh {
		return "from " + bound(r.low) + " to " + bound(r.high)
	}
	var parts []string
	switch {
	case r.openLow:
		parts = append(parts, "above "+bound(r.low))
	case r.hasLow:
		parts = append(parts, "of at least "+bound(r.low))
	}
	switch {
	case r.openHigh:
		parts = append(parts, "below "+bound(r.high))
	case r.hasHigh:
		parts = append(parts, "up to "+bound(r.high))
	}
	return strings.Join(parts, " and ")
}
