package xlsx

import (
	"fmt"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/resultbook"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
)

// The hidden sheet counts edits in two cells, which the banners read.
const (
	unfollowedRow = 1 // edits that the formulas cannot be trusted to follow
	followedRow   = 2 // edits of entries, which they follow on the tabs
)

// record is the hidden sheet that package resultbook describes. It also holds the inputs as they were run.
type record struct {
	*sheet
	unfollowed []string // formulas that are 0 until such an edit
	followed   string
	headlines  []headline
}

// headline is a figure on Contents, as it was run.
type headline struct {
	at    address
	value float64
}

func (r *record) count(row int) address { return r.at(row, resultbook.LinkColumn) }

// planRecord plans the hidden sheet, once the others are written and their fingerprints known.
func (b *workbook) planRecord(inputs []*input, results []*sheet) {
	r := b.record
	r.marks = append(r.marks, excelize.DefinedName{Name: resultbook.Mark, RefersTo: r.at(1, 1).absolute(r.at(1, 1))})
	r.widen(resultbook.KeyColumn, 0)
	r.followed = "0"
	r.add(2, func(w *writer) {
		w.text(resultbook.KindColumn, "Edits that need a new run", plain)
		w.number(resultbook.LinkColumn, 0, strings.Join(append(r.unfollowed, "0"), "+"), plain)
		w.next()
		w.text(resultbook.KindColumn, "Entries edited", plain)
		w.number(resultbook.LinkColumn, 0, r.followed, plain)
		w.next()
	})
	b.recordEntries()
	b.recordLags()
	r.recordHeadlines()
	for _, s := range results {
		r.recordSheet(s)
	}
	b.recordCopies(inputs)
	r.recordInputs(inputs)
}

// sum spells the total of a column over the rows planned since first. An error counts as an edit.
func (r *record) sum(first, col int) string {
	return fmt.Sprintf("IFERROR(SUM(%s:%s),1)", r.at(first, col).name(), r.at(r.rows, col).name())
}

// recordEntries gives each entry a check: 0 while it is as it was run, 1 after an edit that the formulas follow,
// and -1 after any other.
func (b *workbook) recordEntries() {
	r := b.record
	if len(b.entries.list) == 0 {
		return
	}
	first := r.add(len(b.entries.list), func(w *writer) {
		for _, e := range b.entries.list {
			link := r.at(w.row, resultbook.LinkColumn).name()
			atRun := r.at(w.row, resultbook.AtRunColumn).name()
			w.text(resultbook.KindColumn, resultbook.EntryRow, plain)
			w.value(resultbook.LinkColumn, e.value, mirror(e.at.from(r.sheet)), plain)
			w.value(resultbook.AtRunColumn, e.value, "", plain)
			if !e.field.Remark {
				check := fmt.Sprintf("IFERROR(IF(AND(%s=%s,ISNUMBER(%[1]s)=ISNUMBER(%[2]s)),0,%s),-1)",
					link, atRun, b.verdictOn(e, link))
				w.number(resultbook.CheckColumn, 0, check, plain)
			}
			w.text(resultbook.LabelColumn, e.field.Field.Label, plain)
			for i, part := range e.key {
				w.text(resultbook.KeyColumn+i, part, plain)
			}
			w.next()
		}
	})
	checks := r.at(first, resultbook.CheckColumn).name() + ":" + r.at(r.rows, resultbook.CheckColumn).name()
	r.followed = "COUNTIF(" + checks + ",1)"
	r.unfollowed = append(r.unfollowed, "COUNTIF("+checks+",-1)")
}

// verdictOn spells 1 if the formulas follow what an entry now holds, and else -1.
func (b *workbook) verdictOn(e *entry, cell string) string {
	if e.value.Lags() || b.hasGaps.Load() {
		return "-1"
	}
	tests := []string{cell + `=""`}
	for _, offer := range e.field.Offers {
		tests = append(tests, cell+"="+quote(offer))
	}
	if f := e.field.Field; f.Type != compute.Text {
		tests = append(tests, "AND("+strings.Join(numberTests(f.Range, cell), ",")+")")
	}
	return "IF(OR(" + strings.Join(tests, ",") + "),1,-1)"
}

func numberTests(allowed compute.Range, cell string) []string {
	tests := []string{"ISNUMBER(" + cell + ")"}
	bound := func(op string, x float64) {
		if allowed.Holds(x) {
			op += "="
		}
		if !math.IsInf(x, 0) {
			tests = append(tests, cell+op+spellNumber(x))
		}
	}
	low, high := allowed.Bounds()
	bound(">", low)
	bound("<", high)
	return tests
}

// recordLags counts the cells by which methods say that their formulas no longer follow the entries.
func (b *workbook) recordLags() {
	r := b.record
	var lags []address
	for _, a := range b.Analyses {
		for _, ref := range a.Lags {
			lags = append(lags, b.placeOf(ref))
		}
	}
	if lags == nil {
		return
	}
	first := r.add(len(lags), func(w *writer) {
		for _, at := range lags {
			check := r.count(followedRow).name()
			if at.sheet != nil {
				check = fmt.Sprintf("IF(%s>0,ABS(%s),0)", check, at.from(r.sheet))
			}
			w.text(resultbook.KindColumn, "lag", plain)
			w.number(resultbook.LinkColumn, 0, check, plain)
			w.next()
		}
	})
	r.unfollowed = append(r.unfollowed, r.sum(first, resultbook.LinkColumn))
}

// recordHeadlines notices a figure that has moved with no entry edited, as when an exhibit is typed over.
func (r *record) recordHeadlines() {
	if len(r.headlines) == 0 {
		return
	}
	first := r.add(len(r.headlines), func(w *writer) {
		for _, h := range r.headlines {
			check := fmt.Sprintf("IF(%s>0,0,IF(ABS(%s-(%s))>%s,1,0))", r.count(followedRow).name(),
				h.at.from(r.sheet), spellNumber(h.value), spellNumber(1e-7*math.Abs(h.value)+1e-7))
			w.text(resultbook.KindColumn, "figure", plain)
			w.number(resultbook.LinkColumn, 0, check, plain)
			w.next()
		}
	})
	r.unfollowed = append(r.unfollowed, r.sum(first, resultbook.LinkColumn))
}

func (r *record) recordSheet(s *sheet) {
	const piece = 30_000 // a cell takes 32,767 characters
	prints := s.prints.String()
	r.add(1, func(w *writer) {
		w.text(resultbook.KindColumn, resultbook.SheetRow, plain)
		w.number(resultbook.LinkColumn, 1, "COUNTA("+s.at(1, 1).from(r.sheet)+")", plain)
		for col := resultbook.PrintsColumn; prints != ""; col++ {
			n := min(piece, len(prints))
			w.text(col, prints[:n], plain)
			prints = prints[n:]
		}
		w.next()
	})
}

// mirror spells a link that shows an empty cell as empty, and not as 0.
func mirror(cell string) string { return fmt.Sprintf(`IF(ISBLANK(%s),"",%[1]s)`, cell) }

// value writes a number, a text or nothing, with the formula that gives it if there is one.
func (w *writer) value(col int, v compute.Value, formula string, l look) {
	if v.IsNumber() {
		w.number(col, v.Float(), formula, l)
	} else {
		w.put(col, spreadsheet.Cell{Formula: formula, Text: v.Text()}, l)
	}
}
