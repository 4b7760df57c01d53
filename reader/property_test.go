package reader

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// A triangle, moved, reordered, retitled and saved in any form, reads the same.
func TestAnyFormReadsTheSame(t *testing.T) {
	for seed := range uint64(1000) {
		d := dice{rand.New(rand.NewPCG(seed, 1))}
		triangle, want := d.triangle()
		rows := d.dress(d.layOut(triangle))
		b, err := Read("book", d.save(t, rows), hints)
		must(t, err)
		got, err := unfolded(b)
		if _, got, _ = strings.Cut(strings.ToLower(got), "paid"); err != nil || b.Faults != nil || !strings.HasSuffix(got, ": "+want) || strings.Contains(got, ";") ||
			len(b.Sheets[0].Params) != 1 || b.Sheets[0].Params[0].Value.Number != 1.05 {
			t.Fatalf("seed %d: %v\nreads as %s\n%s\nwant %s\n%v %v", seed, rows, outline(b), got, want, err, b.Faults)
		}
	}
}

type dice struct{ *rand.Rand }

func (d dice) flip() bool                { return d.IntN(2) == 0 }
func (d dice) of(texts ...string) string { return texts[d.IntN(len(texts))] }

// spot is a cell to be saved: a text, or an amount.
type spot struct {
	text   string
	amount float64
}

func texts(all ...string) []spot {
	row := make([]spot, len(all))
	for i, s := range all {
		row[i].text = s
	}
	return row
}

// triangle gives amounts by origin and age, and how unfolded spells them.
func (d dice) triangle() (amounts [][]float64, spelled string) {
	n := 3 + d.IntN(6)
	var cells []string
	for i := range n {
		row := make([]float64, n-i)
		for j := range row {
			row[j] = float64(1+d.IntN(9e6)) / 100
			cells = append(cells, fmt.Sprintf("%d@%d=%v", 2010+i, 12*j+12, row[j]))
		}
		amounts = append(amounts, row)
	}
	slices.Sort(cells)
	return amounts, strings.Join(cells, " ")
}

func (d dice) layOut(amounts [][]float64) [][]spot {
	originForm, ageForm, future := d.of("%d", "AY %d", "%d-01-01"), d.of("%d", "%d Months"), d.of("", "#N/A", "-")
	origin := func(i int) spot { return spot{text: fmt.Sprintf(originForm, 2010+i)} }
	age := func(j int) spot { return spot{text: fmt.Sprintf(ageForm, 12*j+12)} }
	form := form(d.IntN(3))
	if form == long {
		order := d.Perm(3)
		shuffled := func(row ...spot) []spot { return []spot{row[order[0]], row[order[1]], row[order[2]]} }
		var rows [][]spot
		for i, row := range amounts {
			for j, v := range row {
				rows = append(rows, shuffled(origin(i), age(j), spot{amount: v}))
			}
		}
		d.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
		return slices.Insert(rows, 0, shuffled(texts(d.of("Accident year", "ORIGIN"), d.of("Age", "dev_months"), d.of("Paid ($)", "Amount"))...))
	}
	side, top, corner := origin, age, d.of("Accident year", "AY", "")
	if form == down {
		side, top, corner = age, origin, d.of("Age", "Months")
	}
	rows := [][]spot{texts(corner)}
	for a := range amounts {
		rows[0] = append(rows[0], top(a))
		row := []spot{side(a)}
		for b := range amounts {
			switch {
			case a+b >= len(amounts):
				row = append(row, spot{text: future})
			case form == down:
				row = append(row, spot{amount: amounts[b][a]})
			default:
				row = append(row, spot{amount: amounts[a][b]})
			}
		}
		rows = append(rows, row)
	}
	if d.flip() {
		slices.Reverse(rows[1:])
	}
	if d.flip() {
		rows = append(rows, []spot{{text: "Total"}, {amount: 1e6}})
	}
	return rows
}

// dress adds titles, a spacer row, a note and a parameter, and moves it all.
func (d dice) dress(rows [][]spot) [][]spot {
	maybe := func(at int, row []spot) {
		if d.flip() {
			rows = slices.Insert(rows, at, row)
		}
	}
	maybe(1+d.IntN(len(rows)-1), nil)
	maybe(len(rows), nil)
	maybe(len(rows), texts("Source: claims system"))
	maybe(0, nil)
	maybe(0, texts("As of 31 December"))
	rows = slices.Insert(rows, 0, texts(d.of("Cumulative paid losses", "PAID ($000)")))
	maybe(0, texts("Zürich Mutual, Inc."))
	if tail := []spot{{text: "Tail"}, {amount: 1.05}}; d.flip() {
		rows = slices.Insert(rows, 0, tail, nil)
	} else {
		rows = append(rows, nil, tail)
	}
	indent := make([]spot, d.IntN(4))
	for i, row := range rows {
		rows[i] = slices.Concat(indent, row)
	}
	return append(make([][]spot, d.IntN(4)), rows...)
}

func (d dice) save(t *testing.T, rows [][]spot) []byte {
	if d.IntN(8) == 0 {
		return saved(t, func(f *excelize.File) {
			for i, row := range rows {
				for j, s := range row {
					ref := Address{Row: int32(i + 1), Col: int32(j + 1)}.Ref()
					if must(t, f.SetCellStr("Sheet1", ref, s.text)); s.amount != 0 {
						must(t, f.SetCellValue("Sheet1", ref, s.amount))
					}
				}
			}
		})
	}
	separator, end, format := d.of(",", ";", "\t"), d.of("\n", "\r\n", "\r"), d.of("%.2f", "$%.2f", " %.2f €")
	printer := message.NewPrinter(language.MustParse(d.of("en", "de", "fr", "de-CH")))
	var out strings.Builder
	for _, row := range rows {
		fields := make([]string, len(row))
		for j, s := range row {
			if fields[j] = s.text; s.amount != 0 {
				fields[j] = printer.Sprintf(format, s.amount)
			}
			if strings.Contains(fields[j], separator) {
				fields[j] = `"` + fields[j] + `"`
			}
		}
		out.WriteString(strings.Join(fields, separator) + end)
	}
	if d.flip() {
		return []byte(encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), out.String()))
	}
	return []byte(out.String())
}

// Sheets of likely cells in any arrangement reach further than random bytes do.
func TestJumbledSheets(t *testing.T) {
	cells := strings.Split(",,,,,,1,2,3,12,24,36,0,1.5,2021,2022,2023,2021-12-31,(1),(2),-,#REF!,5%,12-24,0-12,AY,Age,Year,Paid,Premium,Loss,Line,Total,Average,"+
		"Prior,Tail,Limits,Limit,Parameter,Value,($000),Note: x,a,b", ",")
	for seed := range uint64(3000) {
		d := dice{rand.New(rand.NewPCG(seed, 2))}
		rows := strings.Split(d.of(blockCases[d.IntN(len(blockCases))].text, triangleCases[d.IntN(len(triangleCases))].text), "|")
		for range 1 + d.IntN(5) {
			i := d.IntN(len(rows))
			row := strings.Split(rows[i], ",")
			switch j := d.IntN(len(row)); d.IntN(4) {
			case 0:
				rows = slices.Insert(rows, d.IntN(len(rows)), d.of("", rows[i], d.of(cells...)))
				continue
			case 1:
				row = slices.Insert(row, j, d.of(cells...))
			default:
				row[j] = d.of(cells...)
			}
			rows[i] = strings.Join(row, ",")
		}
		text := strings.Join(rows, "\n")
		t.Run("", func(t *testing.T) {
			t.Log(text)
			if b, err := Read("book.csv", []byte(text), []Options{{}, hints}[seed%2]); err == nil {
				checkAccounted(t, b)
			}
		})
	}
}
