package eventtable

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// keepRows keeps the rows that state each loss once. A model's export may
// state it again under another catalog, perspective, sample type or statistic.
func (r *reading) keepRows() {
	if col := r.cells.Column("Quantile", "Percentile"); col >= 0 && r.hasFigures(col) {
		c := r.cells.Columns[col]
		r.in.Refuse(reader.Faultf(c.Header.At, "under %s the rows are quantiles of one loss, which cannot be added; "+
			"give the moment or sample period loss table (MPLT or SPLT)", c.Name))
		return
	}
	r.keepStochastic()
	r.keepOnePerspective()
	r.keepHighestSampleType()
	r.keepSamples()
}

func (r *reading) keptRows(yield func(int) bool) {
	for _, row := range r.kept {
		if !yield(int(row)) {
			return
		}
	}
}

var (
	catalogHeader = regexp.MustCompile(`catalog|^event(set|type|kind)`)
	stochastic    = regexp.MustCompile(`^(stc|stoc|stoch|stochastic|probabilistic)\b`)
	notStochastic = regexp.MustCompile(`^(his|hist|historic|historical|rds|eds|det|deterministic|scenario)\b`)
)

// keepStochastic drops the historical and scenario events, which happen in no simulated year.
func (r *reading) keepStochastic() {
	const most = 20
	for col, c := range r.cells.Columns {
		labels := r.labels(col, most)
		isOther := func(l label) bool { return notStochastic.MatchString(l.key) }
		isKind := func(l label) bool { return isOther(l) || stochastic.MatchString(l.key) }
		allKinds := !slices.ContainsFunc(labels, func(l label) bool { return !isKind(l) })
		if len(labels) < 2 || !slices.ContainsFunc(labels, isKind) ||
			!allKinds && !catalogHeader.MatchString(reader.Key(c.Name)) {
			continue
		}
		own := slices.DeleteFunc(slices.Clone(labels), func(l label) bool { return !stochastic.MatchString(l.key) })
		if len(own) != 1 {
			r.in.Refuse(reader.Faultf(c.Header.At, "%s mixes the catalogs %s, which cannot be added; "+
				"keep the rows of one stochastic catalog", c.Name, compute.Some(spell(labels))))
			return
		}
		left := r.keepLabeled(col, own[0])
		r.in.Warn("%s mixes the catalogs %s. Only the stochastic one, %s, is read, which leaves out %s.",
			c.Name, compute.Enumerate(spell(labels), "and"), own[0].cell, compute.Counted(left, "row", "rows"))
	}
}

// keepHighestSampleType keeps the sampled mean over the analytical one. Oasis's older files head the column "type".
func (r *reading) keepHighestSampleType() {
	field := sampleType
	if col := r.cells.Column("Type"); !r.Rows.Has(field) && col >= 0 && r.cells.Column("Summary ID") >= 0 &&
		r.hasFigures(col) {
		field = r.bind(col, sampleType)
	}
	if !r.Rows.Has(field) {
		return
	}
	types, highest := r.wholeNumbers(field), math.Inf(-1)
	for _, row := range r.kept {
		highest = max(highest, types[row])
	}
	before := len(r.kept)
	r.kept = slices.DeleteFunc(r.kept, func(row int32) bool { return types[row] < highest })
	if len(r.kept) < before {
		r.in.Note("Only the rows of sample type %s are read. That leaves out %s.",
			compute.Year.Prose(highest), compute.Counted(before-len(r.kept), "row", "rows"))
	}
}

// wholeNumbers gives a column that must have a value in each row that counts.
func (r *reading) wholeNumbers(f *compute.Field) []float64 {
	values := r.Rows.Numbers(f)
	for _, row := range r.kept {
		if math.IsNaN(values[row]) {
			r.in.Refuse(r.Rows.Get(int(row), f).Faultf("%s has no value; type it, or remove the row", f.Label))
			values[row] = 0
		}
	}
	return values
}

// bind reads a column that the table's declaration does not name.
func (r *reading) bind(col int, like *compute.Field) *compute.Field {
	r.used = append(r.used, col)
	return r.Rows.Bind(col, like)
}

var sampleID = &compute.Field{Label: "Sample ID", Type: compute.Year, MayBeEmpty: true}

// keepSamples keeps an Oasis file's samples, which count from 1, and drops its statistics, which are negative.
// With no sample it keeps the mean, which is -1.
func (r *reading) keepSamples() {
	const mean = -1
	col := r.cells.Column("Sample ID", "sidx", "Sample", "Sample no", "Sample number")
	if col < 0 || !r.hasFigures(col) {
		return
	}
	f := r.Frequencies
	f.sample = r.wholeNumbers(r.bind(col, sampleID))
	highest, before := 0.0, len(r.kept)
	for _, row := range r.kept {
		highest = max(highest, f.sample[row])
	}
	r.kept = slices.DeleteFunc(r.kept, func(row int32) bool {
		return highest > 0 && f.sample[row] < 1 || highest == 0 && f.sample[row] != mean
	})
	name, left := r.cells.Columns[col].Name, compute.Counted(before-len(r.kept), "row", "rows")
	switch {
	case len(r.kept) == 0:
		r.in.Refuse(reader.Faultf(r.cells.Columns[col].Header.At, "%s has neither samples, from 1, nor the mean, -1; "+
			"give the moment or sample period loss table (MPLT or SPLT)", name))
	case highest == 0:
		f.sample = nil
		r.in.Note("%s has no samples, so the mean losses (-1) are read. That leaves out %s.", name, left)
	default:
		f.samples = int(min(highest, math.MaxInt32))
		r.in.Warn("%s counts %s, which are taken as equally likely repeats; one with no row has no loss. "+
			"The negative ones are statistics, which leaves out %s.", name,
			compute.Counted(f.samples, "sample", "samples"), left)
	}
}

var alternativeHeader = regexp.MustCompile(
	`^(model)?(scenario|version|run|vendor)(id|name|code)?$|^catalog(ue)?(id|name|code)?$`)

// alternatives splits the rows by the columns that name a scenario, a version or a catalog. Where no
// event is in two of them, they only sort the events, unless the user has said that they stand apart.
func (r *reading) alternatives() (names []string, rows [][]int32) {
	var cols []int
	isStated := false
	for col, c := range r.cells.Columns {
		if c.Apart() || !c.Segment() && alternativeHeader.MatchString(reader.Key(c.Name)) {
			cols, isStated = append(cols, col), isStated || c.Apart()
		}
	}
	if cols == nil {
		return nil, nil
	}
	var known compute.Names
	holder, isShared := map[string]int{}, false
	texts := make([]string, len(cols))
	for _, row := range r.kept {
		for i, col := range cols {
			texts[i] = r.cells.Cell(int(row), col).String()
		}
		k := input.AddName(&known, strings.Join(texts, ", "))
		if k == len(rows) {
			rows = append(rows, nil)
		}
		rows[k] = append(rows[k], row)
		event := r.Rows.Get(int(row), Event).Text()
		if first, seen := holder[event]; !seen {
			holder[event] = k
		} else if first != k {
			isShared = true
		}
	}
	isCatalog := slices.ContainsFunc(cols, func(col int) bool {
		return catalogHeader.MatchString(reader.Key(r.cells.Columns[col].Name))
	})
	if len(rows) < 2 || !isShared && !isStated && !isCatalog {
		return nil, nil
	}
	r.used = append(r.used, cols...)
	r.in.Warn("The column %s names alternatives, which are analyzed apart and never added: %s. "+
		"If they are parts of one whole, say that it means segment in a Columns table.", r.cells.Columns[cols[0]].Name,
		compute.Some(known.List))
	return known.List, rows
}
