package development

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// Findings gathers warnings over segments, so that one sentence speaks for
// all that share a fault. The zero value is ready to use.
type Findings struct {
	list []*finding
}

type finding struct {
	text   string
	places []place
}

type place struct {
	segment *Segment
	details []string
}

// Say adds a sentence as it stands.
func (f *Findings) Say(text string) { f.find(text) }

// Add notes that a sentence holds in a segment, at a detail such as an origin.
// The %s of the text becomes the list of places. With no detail it becomes
// " in" and the segments, or nothing where there are none.
func (f *Findings) Add(text string, segment *Segment, detail string) {
	found := f.find(text)
	if n := len(found.places); n == 0 || found.places[n-1].segment != segment {
		found.places = append(found.places, place{segment: segment})
	}
	if p := &found.places[len(found.places)-1]; detail != "" && !slices.Contains(p.details, detail) {
		p.details = append(p.details, detail)
	}
}

func (f *Findings) find(text string) *finding {
	for _, found := range f.list {
		if found.text == text {
			return found
		}
	}
	f.list = append(f.list, &finding{text: text})
	return f.list[len(f.list)-1]
}

// Warn adds the sentences to an analysis.
func (f *Findings) Warn(a *compute.Analysis) {
	for _, text := range f.Sentences() {
		a.Warn("%s", text)
	}
}

// Sentences gives each finding with its places.
func (f *Findings) Sentences() []string {
	var sentences []string
	for _, found := range f.list {
		text := found.text
		if at := strings.LastIndex(text, "%s"); at >= 0 && found.places != nil {
			text = text[:at] + found.where() + text[at+2:]
		}
		sentences = append(sentences, text)
	}
	return sentences
}

func (f *finding) where() string {
	const few = 3
	first := f.places[0]
	if !first.segment.Study.Segmented() {
		return compute.Some(first.details)
	}
	if len(f.places) == len(first.segment.Study.Segments) &&
		!slices.ContainsFunc(f.places, func(p place) bool { return !slices.Equal(p.details, first.details) }) {
		return compute.Some(first.details) + " in every segment"
	}
	var names []string
	for _, p := range f.places[:min(few, len(f.places))] {
		name := p.segment.Name
		if p.details != nil && len(f.places) <= few {
			name += " (" + compute.Some(p.details) + ")"
		}
		names = append(names, name)
	}
	list := compute.Enumerate(names, "and")
	if len(f.places) > few {
		list = compute.Counted(len(f.places), "segment", "segments") + ", such as " +
			compute.Enumerate(names[:2], "and")
	}
	if first.details == nil {
		return " in " + list
	}
	return list
}
