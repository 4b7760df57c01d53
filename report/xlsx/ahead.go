package xlsx

import (
	"fmt"
	"iter"
	"runtime"
	"slices"

	"github.com/exhibit/exhibit/report/internal/layout"
)

// withFormulas yields each line with its cells' formulas. Spelling them takes
// longer than writing them, so that of a long table runs ahead on the other cores.
func (b *workbook) withFormulas(g grid) iter.Seq2[layout.Line, []string] {
	const linesAtOnce = 256
	spell := func(lines []layout.Line) (formulas []string) {
		formulas = make([]string, 0, len(lines)*len(g.Heads))
		for _, line := range lines {
			for _, c := range line.Cells {
				formulas = append(formulas, b.cellFormula(g, c))
			}
		}
		return formulas
	}
	return func(yield func(layout.Line, []string) bool) {
		batches := slices.Collect(slices.Chunk(g.Lines, linesAtOnce))
		results, started := make([]chan spelled, len(batches)), 0
		for i, lines := range batches {
			for ; started < min(len(batches), i+1+runtime.GOMAXPROCS(0)); started++ {
				results[started] = start(batches[started], spell)
			}
			got := <-results[i]
			if got.failure != "" {
				panic(got.failure)
			}
			for n, line := range lines {
				if !yield(line, got.formulas[n*len(g.Heads):]) {
					return
				}
			}
		}
	}
}

// spelled carries a panic back, so that the caller of Write can recover it.
type spelled struct {
	formulas []string
	failure  string
}

func start(lines []layout.Line, spell func([]layout.Line) []string) chan spelled {
	result := make(chan spelled, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				result <- spelled{failure: fmt.Sprint("spelling formulas: ", cause)}
			}
		}()
		result <- spelled{formulas: spell(lines)}
	}()
	return result
}

// cellFormula gives a cell's own formula, or else its link to the input; "" for neither.
func (b *workbook) cellFormula(g grid, c layout.Cell) string {
	ref, isTable := g.Ref(c)
	if !isTable || !showsItself(ref.Value()) || ref.Value().IsNull() {
		return ""
	}
	if !g.place.frozen[ref.Col] || g.place.cells != nil && ref.Table.IsTotal(ref.Row) {
		if term, ok := ref.Table.Formula(ref.Row, ref.Col); ok {
			formula := b.formula(term, g.place.sheet)
			if formula == "" && g.place.feedsTabs {
				b.hasGaps.Store(true)
			}
			return formula
		}
	}
	if e := b.entries.find(ref.Value()); e != nil {
		return mirror(e.at.from(g.place.sheet))
	}
	if at, ok := b.copyOf(ref.Value()); ok {
		return at.from(g.place.sheet)
	}
	return ""
}
