package review

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

var (
	ultimateColumn = &compute.Field{
		Label:      "Ultimate",
		Also:       []string{"Selected ultimate", "Prior ultimate"},
		Type:       compute.Amount,
		MayBeEmpty: true,
		Help:       "The ultimate loss.",
	}
	selectedTable = ultimatesTable("Selected ultimates", "Typed ultimates, which beat the weights.")
)

func ultimatesTable(caption, help string) *compute.TableSpec {
	return &compute.TableSpec{
		Caption:  caption,
		Many:     true,
		Required: []*compute.Field{development.OriginColumn, ultimateColumn},
		Optional: []*compute.Field{development.SegmentColumn, development.NoteColumn},
		Help:     help,
	}
}

func weightColumn(label string) *compute.Field {
	return &compute.Field{
		Label:   label,
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The weight on this indication.",
	}
}

// declareWeights declares the table Weights, and gives each candidate its column there.
func declareWeights(candidates []candidate) *compute.TableSpec {
	columns, header := make([]*compute.Field, len(candidates)), []string{development.OriginColumn.Label}
	for j := range candidates {
		columns[j] = weightColumn(candidates[j].label)
		candidates[j].weight = columns[j]
		if candidates[j].isFurther() {
			columns[j].Help = "As above. The column, even empty, runs " + candidates[j].method.ID + "."
		} else {
			header = append(header, candidates[j].label)
		}
	}
	return &compute.TableSpec{
		Caption:  "Weights",
		Many:     true,
		Required: []*compute.Field{development.OriginColumn},
		Optional: append(columns, development.SegmentColumn, development.NoteColumn),
		Blank:    [][]string{append(header, development.SegmentColumn.Label, development.NoteColumn.Label)},
		Help: "Weights on the indications, for one origin or for All. " +
			"A row is scaled to add to 1, and applies whole.",
	}
}

// readWeights gives each origin one row: its segment's for the origin, else its
// segment's for All, else the same two for every segment.
func readWeights(in *compute.Inputs, side *development.Side, studies []*study) {
	var matches development.Matches
	for _, s := range studies {
		for _, l := range s.lines {
			t := l.lead().Triangle
			for _, row := range side.For(l.segment()) {
				if row.LeavesOut(l.segment()) && !s.hasChainLadders(row) {
					continue
				}
				s.checkWeights(in, row)
				if isForAll(row) {
					l.offerWeights(in, row, t.Origins...)
				} else if i := matches.Origin(t, row); i >= 0 {
					l.offerWeights(in, row, t.Origins[i])
				}
			}
		}
	}
	matches.Refuse(in)
}

// hasChainLadders reports whether a row weights nothing but chain ladders that the study has.
func (s *study) hasChainLadders(row *development.Row) bool {
	return !slices.ContainsFunc(s.candidates, func(c candidate) bool {
		isLadder := c.kind.ID == expected.ChainLadder.ID
		return row.Get(c.weight).Number > 0 && (!isLadder || s.lacks(c) != "")
	})
}

func isForAll(row *development.Row) bool {
	return reader.Key(row.Get(development.OriginColumn).Text()) == "all"
}

// offerWeights gives origins a row, unless they have a stronger one.
func (l *line) offerWeights(in *compute.Inputs, row *development.Row, origins ...triangle.Origin) {
	strength := func(row *development.Row) int {
		if isForAll(row) {
			return 2 * row.Rank()
		}
		return 2*row.Rank() + 1
	}
	for _, o := range origins {
		switch old := l.weightRows[o]; {
		case old == nil || strength(old) < strength(row):
			l.weightRows[o] = row
		case strength(old) == strength(row):
			refuseRepeat(in, row, old)
		}
	}
}

func refuseRepeat(in *compute.Inputs, row, old *development.Row) {
	e := row.Get(development.OriginColumn)
	in.Refuse(e.Faultf("%s is also in %s; keep one of the rows", e.Text(), old.Get(development.OriginColumn).Cell.At))
}

func (s *study) checkWeights(in *compute.Inputs, row *development.Row) {
	empty := true
	for _, c := range s.candidates {
		e, _ := c.weightIn(row)
		empty = empty && e.Number == 0
		if e.Number > 0 && s.lacks(c) != "" {
			in.Refuse(e.Faultf("%s cannot be weighted without %s; add that, or move the weight", c.label, s.lacks(c)))
		}
	}
	if empty {
		in.Refuse(row.Get(development.OriginColumn).Faultf("this row has no weight; type one, or remove the row"))
	}
}

// readUltimates hands each origin's row of a table of ultimates to take, the one that names its segment last.
func readUltimates(
	in *compute.Inputs,
	side *development.Side,
	studies []*study,
	take func(*line, triangle.Origin, *development.Row),
) {
	side.RefuseShared(in, ultimateColumn)
	var matches development.Matches
	for _, s := range studies {
		for _, l := range s.lines {
			taken := map[int]*development.Row{}
			for _, row := range side.For(l.segment()) {
				i := matches.Origin(l.lead().Triangle, row)
				if i < 0 || !row.Get(ultimateColumn).Given {
					continue
				}
				if old := taken[i]; old != nil && old.Rank() == row.Rank() {
					refuseRepeat(in, row, old)
				}
				if !row.Named && (len(s.lines) > 1 || len(studies) > 1 && row.Rank() == 0) {
					in.Warn("Ultimates with no Segment (%s) give the same amount to every segment.", row.Rows.Table.At)
				}
				taken[i] = row
				take(l, l.lead().Triangle.Origins[i], row)
			}
		}
	}
	matches.Refuse(in)
}
