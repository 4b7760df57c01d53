package printed

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/reader"
)

var monthsBand = regexp.MustCompile(`(?i)^(\d{1,3}) ?(?:to|[-–]) ?(\d{1,3}) months$`)

// withYears turns a first column of bands such as "12 to 24 months" into the years that they are.
func withYears(columns []reader.Series) []reader.Series {
	years := reader.Series{Name: "Year", Header: columns[0].Header}
	for _, c := range columns[0].Cells {
		band := monthsBand.FindStringSubmatch(c.String())
		if band == nil {
			return columns
		}
		from, _ := strconv.Atoi(band[1]) // the pattern allows only digits
		to, _ := strconv.Atoi(band[2])
		if from%12 != 0 || to != from+12 {
			return columns
		}
		years.Cells = append(years.Cells, madeCell(strconv.Itoa(to/12), c.At.Sheet))
	}
	columns[0] = years
	return columns
}

// constantRows gives, as parameters, the labeled rows of a table that have one figure in every column.
func constantRows(t *reader.Table) []reader.Param {
	if t.Len() > mostColumns {
		return nil
	}
	// The first such row may have been taken for the header.
	rows := make([][]reader.Cell, 1+t.Len())
	for col, c := range t.Columns {
		rows[0] = append(rows[0], c.Header)
		for row := range t.Len() {
			rows[row+1] = append(rows[row+1], t.Cell(row, col))
		}
	}
	var params []reader.Param
	for _, cells := range rows {
		last := len(cells) - 1
		col := last
		for col > 0 && cells[col].Kind == reader.Number && cells[col].Number == cells[last].Number {
			col--
		}
		if cells[col].Kind == reader.Text && col < 2 && last-col > 1 {
			params = append(params, reader.Param{Label: cells[col], Value: cells[col+1]})
		}
	}
	return params
}

var layer = regexp.MustCompile(`(?i)^(\S+)\s+(?:xs|x/s|excess of)\s+(\S+)$`)

// withLayers turns a column of layers such as "10 xs 20" into three: the names, the limits and the attachments.
func withLayers(columns []reader.Series) []reader.Series {
	for i, s := range columns {
		if slices.ContainsFunc(s.Cells, func(c reader.Cell) bool { return !layer.MatchString(c.String()) }) {
			continue
		}
		limits := reader.Series{Name: "Limit", Unit: s.Unit, Header: s.Header}
		attachments := reader.Series{Name: "Attachment", Unit: s.Unit, Header: s.Header}
		for _, c := range s.Cells {
			parts := layer.FindStringSubmatch(c.String())
			limits.Cells = append(limits.Cells, madeCell(parts[1], c.At.Sheet))
			attachments.Cells = append(attachments.Cells, madeCell(parts[2], c.At.Sheet))
		}
		s.Name, s.Unit = "Layer", ""
		return slices.Replace(columns, i, i+1, s, limits, attachments)
	}
	return columns
}

// madeCell gives a value that no cell holds as such, so that no formula links to one.
func madeCell(text string, sheet *reader.Sheet) reader.Cell {
	c := reader.ParseCell(text)
	c.At = reader.Address{Sheet: sheet}
	return c
}
