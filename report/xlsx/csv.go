package xlsx

import (
	"bytes"
	"encoding/csv"
	"iter"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// encodeCSV starts with a byte order mark, by which Excel knows UTF-8.
func encodeCSV(records iter.Seq[[]string]) []byte {
	data := bytes.NewBufferString("\uFEFF")
	out := csv.NewWriter(data)
	for record := range records {
		_ = out.Write(record) // a buffer takes everything
	}
	out.Flush()
	return data.Bytes()
}

// csvText puts an apostrophe before text that a spreadsheet would take for a formula.
func csvText(s string) string {
	if rest := strings.TrimLeft(s, " \t\r\n"); len(rest) > 1 && strings.ContainsRune("=+-@", rune(rest[0])) {
		return "'" + s
	}
	return s
}

func tableCSV(t *compute.Table) []byte {
	return encodeCSV(func(yield func([]string) bool) {
		record := make([]string, len(t.Columns))
		for c, col := range t.Columns {
			record[c] = csvText(col.Label)
		}
		more := yield(record)
		for r := 0; more && r < len(t.Rows); r++ {
			for c, v := range t.Rows[r] {
				if record[c] = csvText(v.Label()); v.IsNumber() && record[c] == "" {
					record[c] = spellNumber(v.Float())
				}
			}
			more = yield(record)
		}
	})
}

func inputCSV(cells iter.Seq[reader.Cell]) []byte {
	return encodeCSV(func(yield func([]string) bool) {
		var record []string
		row := int32(1)
		for c := range cells {
			for ; row < c.At.Row; row, record = row+1, record[:0] {
				if !yield(record) {
					return
				}
			}
			for len(record) < int(c.At.Col)-1 {
				record = append(record, "")
			}
			switch {
			case c.Verbatim() || c.Kind == reader.Date:
				record = append(record, csvText(c.String()))
			case c.Percent:
				record = append(record, percentText(c.Number))
			default:
				record = append(record, spellNumber(c.Number))
			}
		}
		yield(record)
	})
}

// percentText moves the decimal point in the digits, since multiplying by 100 would round.
func percentText(x float64) string {
	digits, negative := strings.CutPrefix(strconv.FormatFloat(x, 'f', -1, 64), "-")
	whole, fraction, _ := strings.Cut(digits, ".")
	fraction += "00"
	whole = strings.TrimLeft(whole+fraction[:1], "0") + fraction[1:2]
	if negative {
		whole = "-" + whole
	}
	return strings.TrimSuffix(whole+"."+strings.TrimRight(fraction[2:], "0"), ".") + "%"
}
