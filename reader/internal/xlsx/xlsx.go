// Package xlsx decodes .xlsx and .xlsm workbooks. Sheets are scanned here and
// not by excelize, whose row iterator gives neither a cell's type nor its
// format, and is several times slower (the reader's BenchmarkWorkbook).
package xlsx

import (
	"strings"

	"github.com/exhibit/exhibit/reader/internal/opc"
	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xmltags"
)

// file is what the sheets of a workbook share.
type file struct {
	*opc.Package
	index   index
	strings []string
	formats []stored.Format // by style
}

// index is the workbook's main part.
type index struct {
	Props struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calc struct {
		OnLoad    bool   `xml:"fullCalcOnLoad,attr"`
		Mode      string `xml:"calcMode,attr"`
		Completed string `xml:"calcCompleted,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		ID    string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Names []struct {
		Name  string `xml:"name,attr"`
		Sheet *int   `xml:"localSheetId,attr"`
		Value string `xml:",chardata"`
	} `xml:"definedNames>definedName"`
}

// Open reads all that the sheets share, starting from the package's main part.
func Open(p *opc.Package, main string, limits stored.Limits) (*stored.Workbook, error) {
	f := &file{Package: p}
	if err := p.Unmarshal(main, &f.index); err != nil {
		return nil, err
	}
	if len(f.index.Sheets) > limits.Sheets {
		return nil, stored.TooLarge(int64(limits.Sheets), "sheets")
	}
	links := p.Links(main)
	if err := f.readFormats(links.OfType("styles")); err != nil {
		return nil, err
	}
	if err := f.readStrings(links.OfType("sharedStrings"), limits); err != nil {
		return nil, err
	}
	w := &stored.Workbook{
		Date1904: f.index.Props.Date1904,
		Stale:    f.index.Calc.Mode == "manual" || isFalse(f.index.Calc.Completed),
		Names:    f.names(),
	}
	var parts []string
	for n, s := range f.index.Sheets {
		parts = append(parts, links.WithID(s.ID).Target)
		w.Sheets = append(w.Sheets, stored.Sheet{Name: s.Name, Hidden: s.State == "hidden" || s.State == "veryHidden"})
		w.Tables = append(w.Tables, f.tables(n, parts[n])...)
	}
	w.Decode = func(n int, visit func(*stored.Cell) error) ([]stored.Range, error) {
		scan := sheetScan{file: f, visit: visit, shared: map[string]*stored.Formula{}}
		err := p.Scan(parts[n], scan.tag)
		return scan.merged, err
	}
	return w, nil
}

func isFalse(flag string) bool { return flag == "0" || flag == "false" }

func (f *file) names() []stored.Name {
	var names []stored.Name
	for _, d := range f.index.Names {
		name := stored.Name{Name: d.Name, Sheet: stored.Global, Formula: strings.TrimPrefix(d.Value, "=")}
		if d.Sheet != nil {
			name.Sheet = *d.Sheet
		}
		names = append(names, name)
	}
	return names
}

// tables gives the Excel tables of a sheet. One that cannot be read is passed over: its cells are still read.
func (f *file) tables(sheet int, part string) []stored.Table {
	var tables []stored.Table
	for _, link := range f.Links(part) {
		table := struct {
			Name       string `xml:"displayName,attr"`
			Ref        string `xml:"ref,attr"`
			HeaderRows int    `xml:"headerRowCount,attr"`
			TotalRows  int    `xml:"totalsRowCount,attr"`
			Columns    []struct {
				Name string `xml:"name,attr"`
			} `xml:"tableColumns>tableColumn"`
		}{HeaderRows: 1}
		if !link.Is("table") || f.Unmarshal(link.Target, &table) != nil {
			continue
		}
		t := stored.Table{
			Name:       table.Name,
			Sheet:      sheet,
			Range:      parseRange([]byte(table.Ref)),
			HeaderRows: table.HeaderRows,
			TotalRows:  table.TotalRows,
		}
		for _, c := range table.Columns {
			t.Columns = append(t.Columns, unescapeControls(c.Name))
		}
		tables = append(tables, t)
	}
	return tables
}

func (f *file) readFormats(part string) error {
	if !f.Has(part) {
		return nil
	}
	var styles struct {
		Codes []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Styles []struct {
			ID int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	if err := f.Unmarshal(part, &styles); err != nil {
		return err
	}
	formats := stored.Formats{}
	for _, c := range styles.Codes {
		formats.Define(c.ID, c.Code)
	}
	for _, s := range styles.Styles {
		f.formats = append(f.formats, formats.Of(s.ID))
	}
	return nil
}

func (f *file) readStrings(part string, limits stored.Limits) error {
	if !f.Has(part) {
		return nil
	}
	var text richText
	return f.Scan(part, func(t *xmltags.Tag) error {
		text.add(t)
		if string(t.Name) == "si" && t.Ends() {
			f.strings, text.raw = append(f.strings, cellText(text.raw)), text.raw[:0]
			if len(f.strings) > max(limits.Cells, 1<<16) {
				return stored.TooLarge(int64(limits.Cells), "cells")
			}
		}
		return nil
	})
}
