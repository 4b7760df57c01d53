package review

import (
	"slices"
	"strings"
	"unicode"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/reader"
)

var (
	indicationsTable = &compute.TableSpec{
		Caption:  "Indications",
		Many:     true,
		Required: []*compute.Field{development.OriginColumn},
		Optional: []*compute.Field{development.SegmentColumn, development.NoteColumn},
		Others:   "a column of ultimates under any name, which Weights may then have too",
		Help:     "The actuary's own indications, taken as typed.",
		Blank:    [][]string{{"Origin", "Claims department", "Segment", "Note"}},
	}
	ownUltimate = &compute.Field{Type: compute.Amount, MayBeEmpty: true}

	// resultHeaders are those of figures that the review works out, and so never reads.
	resultHeaders = []string{
		"Weighted", "Selected", "Selected ultimate", "Ultimate", "Prior ultimate", "IBNR", "Unpaid", "Reserve",
		"Case reserve", "Case reserves", "Paid", "Incurred", "Latest", "Premium", "Loss ratio", "Chain ladder",
		"Bornhuetter-Ferguson", "BF", "Benktander", "Cape Cod", "Total",
	}
)

// ownColumns binds one header in each table that has it.
type ownColumns map[*compute.Rows]*compute.Field

// own is an indication of the actuary's: its columns in Indications, and in Weights.
type own struct{ ultimates, weights ownColumns }

// readOwn gives the candidates with those of the table Indications added.
func readOwn(in *compute.Inputs, indications, weights *development.Side, known []candidate) []candidate {
	all := slices.Clone(known)
	for _, rows := range indications.Tables {
		for _, col := range indications.Others(rows) {
			header := rows.Table.Columns[col].Name
			at := slices.IndexFunc(all, func(c candidate) bool { return c.isHeaded(header) })
			isResult := slices.ContainsFunc(resultHeaders, func(h string) bool {
				return reader.Key(h) == reader.Key(header)
			})
			isWeighted := slices.ContainsFunc(weights.Tables, func(w *compute.Rows) bool {
				return w.Table.Column(header) >= 0
			})
			switch {
			case isResult || at >= 0 && all[at].own == nil || reader.Key(header) == "":
				rows.Unread(col)
			case !isWeighted && !holdsAmounts(rows.Table, col):
				rows.Unread(col)
				in.Warn("The column %q of Indications is not all amounts, so it is left out.", header)
			case at < 0:
				c := candidate{
					id:    idOf(header),
					label: header,
					own:   &own{ultimates: ownColumns{}, weights: ownColumns{}},
				}
				c.own.ultimates[rows] = rows.Bind(col, ownUltimate)
				all = append(all, c)
			default:
				all[at].own.ultimates[rows] = rows.Bind(col, ownUltimate)
			}
		}
	}
	bindOwnWeights(in, weights, all)
	return all
}

func (c candidate) isHeaded(header string) bool { return reader.Key(c.label) == reader.Key(header) }

// idOf makes a header into a result id, which starts with a letter.
func idOf(header string) string {
	id := (&compute.Field{Label: header}).ID()
	if strings.IndexFunc(id, unicode.IsLetter) != 0 {
		return "own_" + id
	}
	return id
}

func holdsAmounts(t *reader.Table, col int) bool {
	for row := range t.Len() {
		if kind := t.Cell(row, col).Kind; kind == reader.Text || kind == reader.Error || kind == reader.Date {
			return false
		}
	}
	return true
}

// bindOwnWeights reads the columns of Weights that name the actuary's own indications, and refuses any others.
func bindOwnWeights(in *compute.Inputs, weights *development.Side, candidates []candidate) {
	for _, rows := range weights.Tables {
		for _, col := range weights.Others(rows) {
			column := rows.Table.Columns[col]
			at := slices.IndexFunc(candidates, func(c candidate) bool {
				return c.own != nil && c.isHeaded(column.Name)
			})
			if at >= 0 {
				candidates[at].own.weights[rows] = rows.Bind(col, weightColumn(""))
				continue
			}
			in.Refuse(reader.Faultf(column.Header.At, "%q is not an indication; head the column as one, "+
				"such as Paid chain ladder or Incurred BF, give its ultimates in a table Indications, or remove it",
				column.Name))
		}
	}
}

// weightIn gives a candidate's weight in a row of Weights, and its column there or -1.
func (c candidate) weightIn(row *development.Row) (compute.Entry, int) {
	f := c.weight
	if c.own != nil {
		f = c.own.weights[row.Rows]
	}
	if f == nil {
		return compute.Entry{}, -1
	}
	return row.Get(f), row.Rows.Table.Column(f.Label)
}

// readOwnUltimates hands each line its rows of Indications.
func readOwnUltimates(in *compute.Inputs, side *development.Side, studies []*study) {
	var matches development.Matches
	for _, s := range studies {
		for _, l := range s.lines {
			l.own = map[ownKey]compute.Entry{}
			for _, row := range side.For(l.segment()) {
				l.takeOwn(in, s, row, &matches)
			}
		}
	}
	matches.Refuse(in)
}

type ownKey struct {
	id  string
	row int // in the triangles
}

func (l *line) takeOwn(in *compute.Inputs, s *study, row *development.Row, matches *development.Matches) {
	for _, c := range s.candidates {
		if c.own == nil || c.own.ultimates[row.Rows] == nil {
			continue
		}
		e, i := row.Get(c.own.ultimates[row.Rows]), matches.Origin(l.lead().Triangle, row)
		if i < 0 || !e.Given {
			continue
		}
		if !row.Named && len(s.lines) > 1 {
			in.Warn("Indications with no Segment (%s) give the same amount to every segment.", row.Rows.Table.At)
		}
		if old := l.own[ownKey{id: c.id, row: i}]; old.Given && old.Cell.At.Sheet == e.Cell.At.Sheet && !row.Named {
			in.Refuse(e.Faultf("this origin also has an indication in %s; keep one of the rows", old.Cell.At))
		}
		l.own[ownKey{id: c.id, row: i}] = e
	}
}
