package recognition_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var (
	workbooks = flag.Int("workbooks", 300, "how many working workbooks TestBuriedTriangle makes")
	keepIn    = flag.String("keep", "", "a folder for the workbooks that TestBuriedTriangle does not get right")
)

// A paid triangle among any copies and workings gives its tidy figures, or a refusal; never another figure.
func TestBuriedTriangle(t *testing.T) {
	right, refused, wrong := 0, 0, 0
	for seed := range *workbooks {
		b := bury(rand.New(rand.NewPCG(1, uint64(seed))))
		file := save(t, b.sheets...)
		report, err := run(t, file)
		switch {
		case err != nil:
			refused++
			t.Logf("seed %d (%s) is refused: %.200v", seed, strings.Join(b.story, "; "), err)
		case strings.Count(ladders(report), "+") == b.measures && b.matches(report.Analyses[0].Item("latest").Float(),
			report.Analyses[0].Item("reserve").Float()):
			right++
			continue
		default:
			wrong++
			t.Errorf("seed %d (%s) gives %s, want %.0f+%.0f", seed, strings.Join(b.story, "; "), ladders(report),
				b.latest, b.reserve)
		}
		if *keepIn != "" {
			if err := os.WriteFile(filepath.Join(*keepIn, fmt.Sprint(seed, ".xlsx")), file, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	t.Logf("%d right, %d refused, %d wrong", right, refused, wrong)
	if 10*right < 9*(*workbooks) {
		t.Errorf("only %d of %d are read", right, *workbooks)
	}
}

type table [][]float64 // by origin and age

func (m table) each(f func(i, k int, v float64) float64) table {
	out := make(table, len(m))
	for i, row := range m {
		for k, v := range row {
			out[i] = append(out[i], f(i, k, v))
		}
	}
	return out
}

func (m table) increments() table {
	return m.each(func(i, k int, v float64) float64 {
		if k == 0 {
			return v
		}
		return math.Round(100*(v-m[i][k-1])) / 100
	})
}

// factors are the averages by volume.
func (m table) factors() []float64 {
	var factors []float64
	for k := 1; k < len(m); k++ {
		from, to := 0.0, 0.0
		for _, row := range m[:len(m)-k] {
			from += row[k-1]
			to += row[k]
		}
		factors = append(factors, to/from)
	}
	return factors
}

func (m table) completed(factors []float64) table {
	square := m.each(func(_, _ int, v float64) float64 { return v })
	for i, row := range square {
		for k := len(row); k < len(m); k++ {
			square[i] = append(square[i], square[i][k-1]*factors[k-1])
		}
	}
	return square
}

func (m table) linkRatios() table {
	ratios := make(table, len(m)-1)
	for i := range ratios {
		for k := 1; k < len(m[i]); k++ {
			ratios[i] = append(ratios[i], m[i][k]/m[i][k-1])
		}
	}
	return ratios
}

// vocabulary is one author's words.
type vocabulary struct {
	origin                           string
	cumulative, incremental, unnamed []string
	incurred, ratios, selected       string
	sheets                           []string
}

//nolint:misspell // Most are not English.
var vocabularies = []vocabulary{
	{
		origin:      "Accident year",
		cumulative:  []string{"Cumulative paid losses", "Paid Loss & ALAE", "Cum. paid claims"},
		unnamed:     []string{"", "Step 2", "Triangle", "As received"},
		incremental: []string{"Incremental paid", "Paid in year"},
		incurred:    "Reported losses",
		ratios:      "Age-to-age factors",
		selected:    "Selected",
		sheets: []string{
			"Data", "Calc", "Mack", "Jim", "For the board", "Sheet3", "Final", "BF", "Tri", "Notes 2",
		},
	},
	{
		origin:     "Survenance",
		cumulative: []string{"Règlements cumulés", "Paiements cumulés (euros)"},
		unnamed:    []string{"", "Étape 1", "Tableau 3"}, incremental: []string{"Règlements de l'année"},
		incurred: "Charge", ratios: "Coefficients de passage", selected: "Retenu",
		sheets: []string{
			"Données", "Calculs", "Feuil2", "Question 1", "Liquidation", "Synthèse", "Marie", "CL", "Annexe",
		},
	},
	{
		origin:     "Anfalljahr",
		cumulative: []string{"Kumulierte Schadenzahlungen"},
		unnamed:    []string{"", "Schritt 1"}, incremental: []string{"Zahlungen (Zuwachs)"},
		incurred: "Schadenaufwand", ratios: "Abwicklungsfaktoren", selected: "Gewählt",
		sheets: []string{
			"Daten", "Tabelle2", "Prognose", "Ergebnis", "Aufgabe", "Rechnung", "Vorjahr", "Bericht", "Kopie",
		},
	},
	{ // words that the program does not know
		origin:     "Rok szkody",
		cumulative: []string{"Wypłaty narastająco", ""},
		unnamed:    []string{"", "Krok 1"}, incremental: []string{"Wypłaty"},
		ratios: "Współczynniki",
		sheets: []string{"Dane", "Obliczenia", "Wyniki", "Arkusz1", "Prognoza", "Kopia", "Raport", "Zadanie", "Wykres"},
	},
}

// burial is a working workbook in the making.
type burial struct {
	*rand.Rand
	words           vocabulary
	sheets          []*sheet
	firstYear       int
	age             func(k int) content
	paid            table
	data            block
	measures        int
	latest, reserve float64
	story           []string
}

func (b *burial) matches(latest, reserve float64) bool {
	return math.Abs(latest/b.latest-1) < 1e-9 && math.Abs(reserve/b.reserve-1) < 1e-6
}

func oneOf[T any](b *burial, choices ...T) T { return choices[b.IntN(len(choices))] }

func (b *burial) chance(p float64) bool { return b.Float64() < p }

// block is a table that has been written, with the place of its first figure.
type block struct {
	sheet *sheet
	first position
}

func (bl block) at(i, k int) position { return position{row: bl.first.row + i, col: bl.first.col + k} }

func (bl block) ref(i, k int) string { return "'" + bl.sheet.name + "'!" + bl.at(i, k).ref() }

// room finds a place for a block: below or beside the others on some sheet, or on a new one.
func (b *burial) room() block {
	if len(b.sheets) == 0 || b.chance(0.5) {
		s := newSheet(b.words.sheets[len(b.sheets)])
		b.sheets = slices.Insert(b.sheets, b.IntN(len(b.sheets)+1), s)
		return block{sheet: s, first: position{row: 3 + b.IntN(3), col: 2 + b.IntN(3)}}
	}
	s := oneOf(b, b.sheets...)
	if b.chance(0.3) {
		return block{sheet: s, first: position{row: 3 + b.IntN(3), col: s.extent().col + 3 + b.IntN(2)}}
	}
	return block{sheet: s, first: position{row: s.extent().row + 4 + b.IntN(3), col: 2 + b.IntN(2)}}
}

// write sets a table out with its labels. formula, which may be nil, gives a cell's formula or "".
func (b *burial) write(bl block, caption string, m table, formula func(i, k int) string) block {
	if caption != "" {
		bl.sheet.cells[bl.at(-2, -1)] = text(caption)
	}
	bl.sheet.cells[bl.at(-1, -1)] = text(b.words.origin)
	for k := range m[0] {
		bl.sheet.cells[bl.at(-1, k)] = b.age(k)
	}
	for i, row := range m {
		bl.sheet.cells[bl.at(i, -1)] = number(float64(b.firstYear + i))
		for k, v := range row {
			c := number(v)
			if formula != nil {
				c.formula = formula(i, k)
			}
			bl.sheet.cells[bl.at(i, k)] = c
		}
	}
	return bl
}

// derive writes workings, by formulas on the data or pasted as values, under a true caption or none that tells.
func (b *burial) derive(caption string, m table) block {
	if b.chance(0.4) {
		caption = oneOf(b, b.words.unnamed...)
	}
	if b.chance(0.5) {
		b.story[len(b.story)-1] += ", pasted"
		return b.write(b.room(), caption, m, nil)
	}
	return b.write(b.room(), caption, m, func(i, k int) string { return b.data.ref(i, min(k, len(b.paid)-1-i)) + "*1" })
}

func (b *burial) caption() string { return oneOf(b, b.words.cumulative...) }

func bury(r *rand.Rand) *burial {
	b := &burial{Rand: r, firstYear: 1995 + r.IntN(20), measures: 1}
	b.words = oneOf(b, vocabularies...)
	b.words.sheets = slices.Clone(b.words.sheets)
	r.Shuffle(len(b.words.sheets), func(i, j int) {
		b.words.sheets[i], b.words.sheets[j] = b.words.sheets[j], b.words.sheets[i]
	})
	b.age = oneOf(b,
		func(k int) content { return number(float64(12 * (k + 1))) },
		func(k int) content { return number(float64(k + 1)) },
		func(k int) content { return number(float64(k)) },
		func(k int) content { return text(fmt.Sprint("Dev ", k+1)) })
	b.makeData()
	names := slices.Sorted(maps.Keys(workings))
	for _, k := range r.Perm(len(names))[:1+r.IntN(6)] {
		b.story = append(b.story, names[k])
		workings[names[k]](b)
	}
	return b
}

func (b *burial) makeData() {
	n, size, decay := 6+b.IntN(7), math.Pow(10, 4.3+2.5*b.Float64()), 0.4+0.35*b.Float64()
	cents := oneOf(b, 1.0, 100)
	b.paid = make(table, n)
	for i := range b.paid {
		sum, level := 0.0, size*(0.7+0.6*b.Float64())
		for k := range n - i {
			sum += level * math.Pow(decay, float64(k)) * (0.7 + 0.6*b.Float64())
			b.paid[i] = append(b.paid[i], math.Round(sum*cents)/cents)
		}
	}
	b.settle(b.paid.factors())
	switch b.IntN(5) {
	case 0:
		b.story = append(b.story, "incremental data")
		b.data = b.write(b.room(), oneOf(b, b.words.incremental...), b.paid.increments(), nil)
	case 1:
		b.story = append(b.story, "data projected in place")
		b.data = b.room()
		b.write(b.data, b.caption(), b.paid.completed(b.paid.factors()), func(i, k int) string {
			if i+k < n {
				return ""
			}
			return b.data.at(i, k-1).ref() + "*$ZZ$1"
		})
	case 2:
		b.story = append(b.story, "data that touch totals and ultimates")
		b.data = b.write(b.room(), b.caption(), b.paid, nil)
		for i, row := range b.paid.completed(b.paid.factors()) {
			b.data.sheet.cells[b.data.at(i, n)] = number(row[n-1])
		}
		for k, f := range b.paid.factors() {
			b.data.sheet.cells[b.data.at(n, k)] = number(f)
		}
	default:
		b.story = append(b.story, "plain data")
		b.data = b.write(b.room(), b.caption(), b.paid, nil)
	}
}

// settle works out the tidy figures.
func (b *burial) settle(factors []float64) {
	b.latest, b.reserve = 0, 0
	for i, row := range b.paid.completed(factors) {
		latest := b.paid[i][len(b.paid[i])-1]
		b.latest += latest
		b.reserve += row[len(row)-1] - latest
	}
}

var workings = map[string]func(b *burial){
	"copy":       func(b *burial) { b.derive(b.caption(), b.paid) },
	"increments": func(b *burial) { b.derive(oneOf(b, b.words.incremental...), b.paid.increments()) },
	"in thousands": func(b *burial) {
		b.derive(b.caption(), b.paid.each(func(_, _ int, v float64) float64 { return math.Round(v / 1000) }))
	},
	"projection": func(b *burial) { b.derive(b.caption(), b.paid.completed(b.paid.factors())) },
	"projection by a model": func(b *burial) {
		b.derive(b.caption(), b.paid.completed(b.paid.factors()).each(func(i, k int, v float64) float64 {
			if i+k < len(b.paid) {
				return v
			}
			return math.Round(v * (1 + 0.01*float64(i+k-len(b.paid)+1)))
		}))
	},
	"fitted values": func(b *burial) {
		factors := b.paid.factors()
		b.derive("", b.paid.each(func(i, k int, _ float64) float64 {
			last := len(b.paid[i]) - 1
			fitted := b.paid[i][last]
			for _, f := range factors[k:last] {
				fitted /= f
			}
			return fitted
		}))
	},
	"shares of ultimate": func(b *burial) {
		square := b.paid.completed(b.paid.factors())
		b.derive("", b.paid.each(func(i, _ int, v float64) float64 { return v / square[i][len(square)-1] }))
	},
	"link ratios and selections": func(b *burial) {
		bl, n := b.derive(b.words.ratios, b.paid.linkRatios()), len(b.paid)
		if b.words.selected == "" {
			return
		}
		selected := b.paid.factors()
		bl.sheet.cells[bl.at(n, -1)] = text("Prior selected")
		bl.sheet.cells[bl.at(n+1, -1)] = text(b.words.selected)
		for k, f := range selected {
			selected[k] = math.Round(1000*f+10*b.Float64()) / 1000
			bl.sheet.cells[bl.at(n, k)] = number(math.Round(1000*f+30*b.Float64()) / 1000)
			bl.sheet.cells[bl.at(n+1, k)] = number(selected[k])
		}
		b.settle(selected)
	},
	"last year's": func(b *burial) {
		var older table
		for _, row := range b.paid[:len(b.paid)-1] {
			older = append(older, row[:len(row)-1])
		}
		b.write(b.room(), b.caption(), older, nil)
	},
	"the latest years": func(b *burial) {
		b.firstYear += 2
		b.write(b.room(), b.caption(), b.paid[2:], nil)
		b.firstYear -= 2
	},
	"bare copy": func(b *burial) {
		bl, turned := b.room(), b.chance(0.5)
		for i, row := range b.paid {
			for k, v := range row {
				at := bl.at(i, k)
				if turned {
					at = bl.at(k, i)
				}
				bl.sheet.cells[at] = number(v)
			}
		}
	},
	"list for export": func(b *burial) {
		bl, row := b.room(), 0
		for k, header := range oneOf(b, []string{"origin", "dev", "value"}, []string{"a", "b", "c"}) {
			bl.sheet.cells[bl.at(-1, k)] = text(header)
		}
		for i, values := range oneOf(b, b.paid, b.paid.increments()) {
			for k, v := range values {
				bl.sheet.cells[bl.at(row, 0)] = number(float64(b.firstYear + i))
				bl.sheet.cells[bl.at(row, 1)] = number(float64(k + 1))
				bl.sheet.cells[bl.at(row, 2)] = number(v)
				row++
			}
		}
	},
	"faulty copy": func(b *burial) {
		bl := b.derive(b.caption(), b.paid)
		if b.chance(0.3) {
			bl.sheet.cells[bl.at(-1, 3)] = b.age(2)
		} else {
			bl.sheet.cells[oneOf(b, bl.at(1, 2), bl.at(-1, 3), bl.at(2, -1))] = text(oneOf(b, "#REF!", "see note"))
		}
	},
	"incurred": func(b *burial) {
		if b.words.incurred == "" || !strings.Contains(b.data.sheet.cells[b.data.at(-2, -1)].text, " ") {
			return
		}
		square := b.paid.completed(b.paid.factors())
		below := block{sheet: b.data.sheet, first: position{row: b.data.sheet.extent().row + 4, col: 2}}
		b.write(below, b.words.incurred, b.paid.each(func(i, _ int, v float64) float64 {
			return math.Round(v + (0.7+0.1*b.Float64())*(1.02*square[i][len(square)-1]-v))
		}), nil)
		b.measures++
	},
}
