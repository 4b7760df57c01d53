package development

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// Reported and closed counts are studies of their own, and open counts are in none. This file finds the losses
// that they go with.

func countsOpenClaims(t *recognition.Triangle) bool {
	text := lower(t.Label)
	return t.Measure == unmeasured && holds(text, "open", "outstanding", "pending") &&
		!holds(text, "averag", "avg", "severit", "frequenc", "ratio", "factor", "ldf", "reopen", "re open", "opened",
			"increment", "change", "movement")
}

// counted is one segment's triangle of counts.
type counted struct {
	*Series
	kind Quantity
	set  *Set // nil for open counts
}

// countIndex has the triangles of counts in the file's order.
type countIndex struct {
	bySegment  map[string][]counted // by the name in lower case
	whole      []counted            // those of a study with one segment
	lossSheets []*reader.Sheet
}

func (b *Book) indexCounts(in *compute.Inputs) countIndex {
	index := countIndex{bySegment: map[string][]counted{}}
	for _, s := range b.Sources {
		if s.Measure < Premium && s.Measure != Counts {
			index.lossSheets = append(index.lossSheets, s.Table.Sheet)
		}
	}
	for _, set := range b.all {
		for i := 0; set.Measure == Counts && i < len(set.Series); i++ {
			source, kind := set.Series[i].terms[0].source(), ReportedCounts
			if holds(lower(source.Label+" "+source.basis()), "closed", "settled", "paid") {
				kind = ClosedCounts
			}
			index.add(counted{Series: set.Series[i], kind: kind, set: set})
		}
	}
	for _, t := range b.open {
		for _, series := range b.openSeries(in, *t) {
			index.add(counted{Series: series, kind: OpenCounts})
		}
	}
	return index
}

func (index *countIndex) add(c counted) {
	name := strings.ToLower(c.Segment.Name)
	index.bySegment[name] = append(index.bySegment[name], c)
	if !c.Segment.Study.Segmented() {
		index.whole = append(index.whole, c)
	}
}

// openSeries reads a triangle of open counts, as levels. Only the methods that use them meet its faults.
func (b *Book) openSeries(in *compute.Inputs, t recognition.Triangle) (all []*Series) {
	t.Measure = Counts
	s := newSource(in, &t)
	if s == nil {
		return nil
	}
	s.checkAges(in)
	valuation := s.reach()
	for _, other := range b.Sources {
		if other.Table.Sheet == s.Table.Sheet && other.Measure != Premium {
			valuation = max(valuation, other.cycle.Valuation)
		}
	}
	s.settle(in, valuation, b.grain)
	s.checkRepeats(in)
	if in.Err() != nil {
		return nil
	}
	for _, seg := range b.segmentsOf(s) {
		h, _ := b.history(seg.members[Counts], nil)
		if cells := b.layOut(h, s); cells != nil {
			all = append(all, &Series{
				Segment:  seg,
				Measure:  Counts,
				Triangle: cells,
				Scale:    s.Scale,
				Step:     max(s.cycle.Step, b.grain.age),
				Table:    s.Table,
				terms:    seg.termsOf(Counts),
			})
		}
	}
	return all
}

// segmentsOf sorts a lone source's parts into segments, named as those of the other triangles are.
func (b *Book) segmentsOf(s *Source) []*Segment {
	study := &Study{basis: s.basis()}
	kept := make([]bool, len(s.keys))
	for key := range kept {
		kept[key] = b.keeps(s.keys[key])
	}
	var names compute.Names
	for _, p := range s.parts {
		name := p.name(kept)
		if onSheet := strings.Trim(s.line()+" / "+name, " /"); b.names.Index(onSheet) >= 0 {
			name = onSheet
		}
		i := names.Add(name)
		if i == len(study.Segments) {
			study.Segments = append(study.Segments, &Segment{Name: name, Study: study})
		}
		seg := study.Segments[i]
		seg.members[Counts] = append(seg.members[Counts], member{source: s, cells: p.cells})
	}
	return study.Segments
}

// attach gives a line the first triangle of each kind of count that is its segment's.
func (index countIndex) attach(in *compute.Inputs, l *Line, seg *Segment, sources *[quantities]*Set) {
	if seg.Study.component == recognition.Salvage {
		return
	}
	candidates := slices.Clone(index.bySegment[strings.ToLower(seg.Name)])
	for _, c := range index.whole {
		if !seg.Study.Segmented() && (seg.Name == "") != (c.Segment.Name == "") {
			candidates = append(candidates, c)
		}
	}
	for _, c := range candidates {
		if l.given[c.kind] != nil || index.isAnothers(c, seg) {
			continue
		}
		if lead := cmp.Or(l.given[:]...); lead != nil && !lead.linesUpWith(c.Series) {
			in.Warn("The claim counts in %s differ from the other triangles in their grain or valuation, "+
				"so they are not set beside them.", c.Table.At)
			continue
		}
		l.given[c.kind] = c.Series
		sources[c.kind] = cmp.Or(sources[c.kind], c.set)
	}
}

// isAnothers reports whether counts name another basis than the segment's, or stand beside other losses alone.
func (index countIndex) isAnothers(c counted, seg *Segment) bool {
	own, theirs := seg.Study.basis, c.Segment.Study.basis
	if holds(strings.ToLower(theirs), "gross", "net", "ceded") && own != "" && c.Segment != seg {
		return !sameBasis(own, theirs)
	}
	return slices.Contains(index.lossSheets, c.Table.Sheet) && !slices.Contains(seg.sheets, c.Table.Sheet)
}

// completeCounts gives a line with two kinds of count the third: reported = closed + open.
func (l *Line) completeCounts() {
	switch {
	case l.Has(ReportedCounts, ClosedCounts, OpenCounts):
	case l.Has(ReportedCounts, ClosedCounts):
		l.derive(OpenCounts, ReportedCounts, ClosedCounts, -1)
	case l.Has(ReportedCounts, OpenCounts):
		l.derive(ClosedCounts, ReportedCounts, OpenCounts, -1)
	case l.Has(ClosedCounts, OpenCounts):
		l.derive(ReportedCounts, ClosedCounts, OpenCounts, 1)
	}
}

// derive makes q the first quantity plus or minus the second.
func (l *Line) derive(q, first, second Quantity, sign float64) {
	part := *l.Parts[first]
	sum := Reshape(part.Triangle, part.Triangle)
	for i, row := range Reshape(l.Parts[second].Triangle, sum).Cells {
		floats.AddScaled(sum.Cells[i], sign, row)
	}
	part.Triangle = sum
	part.terms = []term{part.terms[0], {members: l.Parts[second].terms[0].members, subtract: sign < 0}}
	l.Parts[q], l.given[q] = &part, l.given[first]
}
