package form

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/ooxml"
	"github.com/exhibit/exhibit/reader"
)

var (
	tableLabel = regexp.MustCompile(`(\s(?:name|totalsRowLabel)=")([^"]*\{\{[^"]*)`)
	formula    = regexp.MustCompile(`(<(?:\w+:)?(?:f|\w*[fF]ormula\d?|definedName)(?:\s[^>]*)?>)([^<]*\{\{[^<]*)`)

	// In a formula, a column's name has an apostrophe before each of these.
	escapeColumn = strings.NewReplacer("'", "''", "[", "'[", "]", "']", "#", "'#", "@", "'@").Replace
)

// fillTable renames the columns of an Excel table whose headers hold placeholders, in the table and in every
// formula. Excel asks to repair a workbook in which a column's name is not the text of its header.
func (f *filler) fillTable(parts ooxml.Package, sheet, part string) error {
	var table struct {
		Range      string `xml:"ref,attr"`
		HeaderRows string `xml:"headerRowCount,attr"`
		Columns    []struct {
			Name string `xml:"name,attr"`
		} `xml:"tableColumns>tableColumn"`
	}
	if err := xml.Unmarshal(parts[part], &table); err != nil {
		return err
	}
	corner, _, _ := strings.Cut(table.Range, ":")
	left, top, err := excelize.CellNameToCoordinates(corner)
	if err != nil {
		return err
	}
	var renamed []string
	names := map[string]bool{}
	for c, column := range table.Columns {
		name, failure := f.print(column.Name)
		at := reader.Address{Row: int32(top), Col: int32(left + c)}
		if name != column.Name && table.HeaderRows != "0" {
			f.headers[header{sheet: sheet, cell: at.Ref()}] = true
		}
		if failure != nil {
			continue // it is refused at its cell
		}
		if strings.TrimSpace(name) == "" || names[strings.ToLower(name)] {
			const text = "the header in %s comes to %q, but each column needs a name of its own; add words to it"
			err = cmp.Or(err, fmt.Errorf(text, at.Ref(), name))
		}
		names[strings.ToLower(name)] = true
		if name != column.Name {
			renamed = append(renamed, "["+escapeColumn(column.Name)+"]", "["+escapeColumn(name)+"]")
		}
	}
	editTexts(parts, part, tableLabel, func(label string) string {
		printed, _ := f.print(label)
		return strings.ReplaceAll(printed, "\n", "_x000a_")
	})
	for name := range parts {
		if renamed != nil && strings.HasSuffix(name, ".xml") {
			editTexts(parts, name, formula, strings.NewReplacer(renamed...).Replace)
		}
	}
	return err
}

// header is a header cell of an Excel table, which must stay text.
type header struct{ sheet, cell string }
