// Package development binds a workbook's triangles to the methods that read
// them: what the cells mean, their segments, the selected factors and premium.
// It also sets out the exhibits that those methods share.
//
// A method declares SelectionParams and SelectionTables (or only DataParams and
// DataTables), calls Select (or Read) in its Prepare, and gives one analysis for
// each of Book.Sets. The workbook is read once for all methods, which must not
// change what they get. docs/triangles.md has the rules.
//
// Package recognition says which triangles are data. bindBook then takes them in this order:
//
//	source.go, scale.go           ages into months
//	ledger.go                     transactions as movements
//	projection.go, valuation.go   the past half, and its diagonals
//	form.go                       cumulative or incremental
//	checks.go, repeats.go, dating.go   the cells against one another, and against the stated date
//	family.go, lines.go           what is added to what
//	claims.go, series.go          counts, the cap, and one triangle for each segment and measure
package development

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Book is all the triangles of a workbook.
type Book struct {
	Studies []*Study
	// Sets has one entry for each measure of each study, in the order paid,
	// incurred, counts, losses; only those of the Measure, if one is set.
	Sets []*Set
	// Sources has every triangle as the file gives it, premium and reserves too.
	Sources []*Source

	all    []*Set
	open   []*recognition.Triangle // counts of open claims
	grain  grain
	keeps  func(key string) bool // whether a column names a segment
	names  compute.Names         // of all segments and studies
	sheets []*reader.Sheet
}

// Study is triangles of one business. Its segments are parts of a whole;
// studies are never added to one another.
type Study struct {
	Name     string // "" unless the workbook has several
	Segments []*Segment

	basis      string
	component  recognition.Component
	besideLoss bool // it is another component, and losses are analyzed too
}

// Segmented reports whether results have a segment column and a roll-up.
func (s *Study) Segmented() bool { return len(s.Segments) > 1 }

// Segment is one line, company or class of a study.
type Segment struct {
	Name  string // "" where the data name none
	Study *Study

	members [unmeasured][]member
	sheets  []*reader.Sheet
	capping *capping
}

// member is cells that are added into a segment.
type member struct {
	source   *Source
	cells    []cell
	selected *recognition.Selection
}

// Set is one measure of one study, which makes one analysis.
type Set struct {
	Study   *Study
	Measure Measure
	Series  []*Series // the segments that have the measure

	// Restated names triangles that a method has adjusted, as "case adjusted incurred losses".
	Restated string
	noun     string // where the measure's own says too little, as of closed counts

	// What there is to say about the data. Pages prints it.
	Findings Findings
	Notes    []string
}

// Series is one segment's triangle of one measure.
type Series struct {
	Segment  *Segment
	Measure  Measure
	Triangle *triangle.Triangle
	Scale    Scale
	Step     int // months between columns
	Table    *reader.Table

	terms []term
}

// Subject names the set in a heading.
func (s *Set) Subject() string { return s.Study.Subject(s.Measure.Label()) }

// Subject adds the study's name, or that of its only segment, to a heading.
func (s *Study) Subject(heading string) string {
	name := s.Name
	if !s.Segmented() && s.Segments[0].Name != name {
		name = strings.Trim(name+", "+s.Segments[0].Name, ", ")
	}
	if name == "" || heading == "" {
		return heading + name
	}
	return heading + " (" + name + ")"
}

// Valuation is the latest of the set's valuations.
func (s *Set) Valuation() int {
	latest := 0
	for _, series := range s.Series {
		latest = max(latest, series.Triangle.Valuation)
	}
	return latest
}

// Date spells one of the set's valuations.
func (s *Set) Date(valuation int) string {
	return DateOf(valuation, s.Series[0].Triangle.Origins[0].Index)
}

// Find gives a study's set of a measure, or nil. It heeds the parameter Measure.
func (b *Book) Find(study *Study, m Measure) *Set {
	for _, set := range b.Sets {
		if set.Study == study && set.Measure == m {
			return set
		}
	}
	return nil
}

var sharedBook = &compute.Shared[*Book]{Read: readBook}

// Read gives the workbook's triangles.
func Read(in *compute.Inputs) (*Book, error) { return sharedBook.Get(in) }

// Any reports whether some triangle passes a test, for a method to decide
// whether it runs unasked. Faulty triangles pass, so that Prepare refuses them.
func Any(in *compute.Inputs, test func(*Series) bool) bool {
	if !in.Has(TriangleTable) {
		return false
	}
	b, err := Read(in)
	return err != nil || slices.ContainsFunc(b.Sets, func(s *Set) bool { return slices.ContainsFunc(s.Series, test) })
}

// grain is the months of an origin and of an age step that were asked for, or 0.
type grain struct{ origin, age int }

var errNoLosses = errors.New("no triangle holds figures of losses or claim counts")

func readBook(in *compute.Inputs) (*Book, error) { return bindBook(in, false) }

// bindBook reads the triangles. Retrospective plans are adjusted yearly whatever
// their policy periods, so for them ages may lie further apart than origins.
func bindBook(in *compute.Inputs, retrospective bool) (*Book, error) {
	b := &Book{}
	b.Sources = findLedgers(in, b.readSources(in))
	b.grain = grain{origin: monthsIn(in.Get(originGrainParam)), age: monthsIn(in.Get(ageGrainParam))}
	for _, s := range b.Sources {
		s.checkAges(in)
		s.checkSeparators(in)
	}
	cutProjections(in, b.Sources)
	settleValuations(in, b.Sources, b.grain)
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, s := range b.Sources {
		if s.Measure >= Premium || retrospective {
			continue
		}
		if !in.Asked() && s.cycle.Step > s.anyOrigin().Within(b.grain.origin).Months &&
			slices.ContainsFunc(b.Sources, (*Source).isRetrospective) {
			return nil, errors.New("the ages of these retrospectively rated policies are further apart than their " +
				"origins; set Origin grain to add the origins up")
		}
		s.checkGrain(in, b.grain)
	}
	settleForms(in, b.Sources)
	b.keeps = readSegmentBy(in, b.Sources)
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, s := range b.Sources {
		s.checkRepeats(in)
	}
	for _, table := range byTable(b.Sources) {
		checkScales(table)
		shareOrigins(table)
	}
	dropUnkeptHistory(in, b.Sources)
	checkValuationDate(in, b.Sources)
	b.Sources = countClaims(in, b.Sources)
	if err := in.Err(); err != nil {
		return nil, err
	}
	b.makeSets(in, sortIntoFamilies(in, b.Sources))
	pin := in.Get(measureParam)
	b.Sets = slices.DeleteFunc(slices.Clone(b.all), func(s *Set) bool {
		return pin.Given && s.Measure.String() != pin.Word && s.Study.component.String() != pin.Word
	})
	switch {
	case len(b.Sets) > 0:
	case len(b.all) > 0:
		in.Refuse(pin.Faultf("no triangle holds %s; choose %s, or remove the row", pin.Word, b.all[0].Measure))
	default:
		return b, errNoLosses
	}
	return b, in.Err()
}

// makeSets gives each family its study, and each of those a set for each measure.
func (b *Book) makeSets(in *compute.Inputs, families []*family) {
	hasLoss := slices.ContainsFunc(families, func(f *family) bool { return f.sources[0].component == recognition.Loss })
	for _, f := range families {
		study := b.newStudy(f)
		study.besideLoss = hasLoss && study.component != recognition.Loss
		b.Studies = append(b.Studies, study)
	}
	for _, study := range b.Studies {
		b.explainSums(in, study)
	}
	b.capClaims(in)
	for _, m := range developed {
		for i, study := range b.Studies {
			if set := b.newSet(study, m); len(set.Series) > 0 {
				set.review(families[i])
				b.all = append(b.all, set)
			}
		}
	}
	// Losses come first, also where they are only incurred and the salvage is paid.
	if len(b.all) > 0 && b.all[0].Study.besideLoss {
		slices.SortStableFunc(b.all, func(x, y *Set) int { return rank(x.Study.besideLoss) - rank(y.Study.besideLoss) })
	}
}

// readSegmentBy gives the test of which keys name a segment.
func readSegmentBy(in *compute.Inputs, sources []*Source) func(key string) bool {
	e := in.Get(segmentByParam)
	if !e.Given {
		return func(string) bool { return true }
	}
	var keys compute.Names
	for _, s := range sources {
		for _, key := range s.keys {
			keys.Add(key)
		}
	}
	if slices.ContainsFunc(sources, func(s *Source) bool {
		return s.Table.Sheet != sources[0].Table.Sheet || s.segment != ""
	}) {
		keys.Add(sheetKey)
	}
	var kept []string
	for name := range strings.FieldsFuncSeq(e.Text(), func(r rune) bool { return r == ',' || r == ';' }) {
		if keys.Index(name) < 0 && reader.Key(name) != "none" {
			in.Refuse(e.Faultf("%q is not a column that names a segment; type %s", strings.TrimSpace(name),
				compute.Enumerate(append(keys.List, "none"), "or")))
		}
		kept = append(kept, reader.Key(name))
	}
	return func(key string) bool { return slices.Contains(kept, reader.Key(key)) }
}

func (b *Book) newStudy(f *family) *Study {
	study := &Study{Name: f.name, basis: f.sources[0].basis(), component: f.sources[0].component}
	var names compute.Names
	sources := slices.Clone(f.sources)
	slices.SortStableFunc(sources, func(x, y *Source) int { return int(x.Measure/Premium) - int(y.Measure/Premium) })
	for _, s := range sources {
		kept := make([]bool, len(s.keys))
		for key := range kept {
			kept[key] = b.keeps(s.keys[key])
		}
		for _, p := range s.parts {
			name := p.name(kept)
			i := names.Index(name)
			switch {
			case i >= 0 && (names.List[i] == name || len(study.Segments[i].members[s.Measure]) == 0):
			case s.Measure >= Premium && len(study.Segments) == 1 && len(s.parts) == 1:
				i = 0
			case s.Measure >= Premium || !slices.ContainsFunc(p.cells, cell.filled):
				continue
			default:
				i = names.Add(name)
				study.Segments = append(study.Segments, &Segment{Name: name, Study: study})
				b.names.Add(name)
			}
			seg := study.Segments[i]
			seg.members[s.Measure] = append(seg.members[s.Measure], member{
				source:   s,
				cells:    p.cells,
				selected: p.selected,
			})
			if s.Measure < Premium && !slices.Contains(seg.sheets, s.Table.Sheet) {
				seg.sheets = append(seg.sheets, s.Table.Sheet)
			}
		}
		if s.Measure < Premium && !slices.Contains(b.sheets, s.Table.Sheet) {
			b.sheets = append(b.sheets, s.Table.Sheet)
		}
	}
	b.names.Add(study.Name)
	return study
}

// name joins the values of the keys that are kept.
func (p part) name(kept []bool) string {
	var values []string
	for key, value := range p.names {
		if kept[key] {
			values = append(values, cmp.Or(value, "(blank)"))
		}
	}
	return strings.Join(values, " / ")
}
