package methodtest

import (
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
)

var spoiledCells = []string{"", "x", "-1", "0", "1000000000000000", "0." + strings.Repeat("0", 299) + "1"}

// Spoil runs a sound sheet, without its Method row, and then with each of its cells spoiled in turn.
// It may then be refused, but must not panic or break the rules for exhibits.
func Spoil(t *testing.T, m *compute.Method, sheet string) {
	t.Helper()
	Ask(t, m, sheet)
	rows := strings.Split("Method,"+m.ID+"\n"+sheet, "\n")
	for r, row := range rows {
		cells := strings.Split(row, ",")
		if len(cells) == 1 {
			if _, isFigure := Number(row); !isFigure {
				continue // a caption, or an empty row
			}
		}
		for c := range cells {
			for _, bad := range spoiledCells {
				spoiled := strings.Join(replaced(cells, c, bad), ",")
				t.Run(spoiled, func(t *testing.T) {
					_, _ = Try(t, m, strings.Join(replaced(rows, r, spoiled), "\n"))
				})
			}
		}
	}
}

func replaced(texts []string, i int, text string) []string {
	texts = slices.Clone(texts)
	texts[i] = text
	return texts
}
