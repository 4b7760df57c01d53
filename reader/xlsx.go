package reader

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"path"
	"regexp"
	"strings"
)

// workbook is an open .xlsx package. Its sheets are scanned here and not by
// excelize, whose row iterator gives neither a cell's type nor its format, and
// is several times slower (BenchmarkWorkbook).
type workbook struct {
	parts   map[string]*zip.File // by lower-case name
	index   workbookIndex
	strings []string
	formats []numberFormat // by style
	calc    calculator

	limits      Limits
	cells, text int // taken so far
}

type workbookIndex struct {
	Props struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calc struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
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

// link leads from one part of the package to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func (b *Book) decodeWorkbook(data []byte, limits Limits) error {
	w, links, err := openWorkbook(data, limits)
	if err != nil {
		return err
	}
	defer w.calc.close()
	for n, entry := range w.index.Sheets {
		if _, ok := w.definedName(n, ResultMark); ok {
			continue
		}
		s := &Sheet{File: b.Name, FirstFile: b.Name, Name: entry.Name}
		if name, _ := w.definedName(n, SheetNameMark); name != "" {
			s.Name = name
		}
		if name, _ := w.definedName(n, FileNameMark); name != "" {
			s.FirstFile = name
		}
		if entry.State == "hidden" || entry.State == "veryHidden" {
			b.Unread = append(b.Unread, remarkf(Address{Sheet: s}, "The sheet is hidden, so it was not read."))
			continue
		}
		if err := w.readSheet(s, entry.Name, target(links, func(l link) bool { return l.ID == entry.ID })); err != nil {
			return err
		}
		if s.Size() == 0 {
			b.Unread = append(b.Unread, remarkf(Address{Sheet: s}, "The sheet has no filled cells."))
			continue
		}
		b.Sheets = append(b.Sheets, s)
	}
	if len(b.Sheets) == 0 {
		return errors.New("the workbook is empty, or its data are on hidden sheets; fill in or unhide a sheet")
	}
	return nil
}

// openWorkbook checks the limits and reads all that the sheets share.
func openWorkbook(data []byte, limits Limits) (*workbook, []link, error) {
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, nil, errDamaged
	}
	w := &workbook{parts: map[string]*zip.File{}, limits: limits, calc: calculator{data: data, limit: limits.Bytes}}
	room := uint64(max(limits.Bytes, 0))
	for _, f := range z.File { // archive/zip fails a part that unpacks to more than it declares
		if f.UncompressedSize64 > room {
			return nil, nil, tooLarge(limits.Bytes, "bytes unpacked")
		}
		room -= f.UncompressedSize64
		w.parts[partKey(f.Name)] = f
	}
	main := target(w.links(""), ofType("officeDocument"))
	switch {
	case w.parts["content.xml"] != nil:
		return nil, nil, otherFormat("an OpenDocument file (.ods)")
	case w.parts["xl/workbook.bin"] != nil:
		return nil, nil, otherFormat("a binary workbook (.xlsb)")
	case main == "" || w.parts["word/document.xml"] != nil || w.parts["ppt/presentation.xml"] != nil:
		return nil, nil, errors.New("this is a zip archive or a document, not a workbook; unpack it, or save the data as .xlsx or .csv")
	case w.unmarshal(main, &w.index) != nil:
		return nil, nil, errDamaged
	case len(w.index.Sheets) > limits.Sheets:
		return nil, nil, tooLarge(int64(limits.Sheets), "sheets")
	}
	links := w.links(main)
	if err := w.readFormats(target(links, ofType("styles"))); err != nil {
		return nil, nil, err
	}
	return w, links, w.readStrings(target(links, ofType("sharedStrings")))
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (w *workbook) unmarshal(part string, into any) error {
	f := w.parts[part]
	if f == nil {
		return errDamaged
	}
	r, err := f.Open()
	if err != nil {
		return errDamaged
	}
	defer r.Close()
	if xml.NewDecoder(r).Decode(into) != nil {
		return errDamaged
	}
	return nil
}

// links gives the links from a part, or from the package if part is "".
func (w *workbook) links(part string) []link {
	var rels struct {
		Links []link `xml:"Relationship"`
	}
	dir, name := path.Split(part)
	if w.unmarshal(dir+"_rels/"+name+".rels", &rels) != nil {
		return nil
	}
	for i, l := range rels.Links {
		if !strings.HasPrefix(l.Target, "/") {
			l.Target = path.Join(dir, l.Target)
		}
		rels.Links[i].Target = partKey(l.Target)
	}
	return rels.Links
}

func ofType(name string) func(link) bool {
	return func(l link) bool { return path.Base(l.Type) == name }
}

func target(links []link, match func(link) bool) string {
	for _, l := range links {
		if match(l) {
			return l.Target
		}
	}
	return ""
}

// definedName looks up a name scoped to the n-th sheet, and gives its value if
// that is a string constant.
func (w *workbook) definedName(n int, name string) (constant string, found bool) {
	for _, d := range w.index.Names {
		if d.Sheet != nil && *d.Sheet == n && strings.EqualFold(d.Name, name) {
			if v := strings.TrimPrefix(d.Value, "="); len(v) >= 2 && v[0] == '"' && v[len(v)-1] == '"' {
				constant = strings.ReplaceAll(v[1:len(v)-1], `""`, `"`)
			}
			return constant, true
		}
	}
	return "", false
}

// numberFormat is what a cell's format says about its number.
type numberFormat uint8

const (
	plainFormat numberFormat = iota
	percentFormat
	dateFormat
)

func (w *workbook) readFormats(part string) error {
	if w.parts[part] == nil {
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
	if err := w.unmarshal(part, &styles); err != nil {
		return err
	}
	custom := map[int]numberFormat{}
	for _, c := range styles.Codes {
		custom[c.ID] = formatOfCode(c.Code)
	}
	for _, s := range styles.Styles {
		f, ok := custom[s.ID]
		if !ok {
			f = builtInFormat(s.ID)
		}
		w.formats = append(w.formats, f)
	}
	return nil
}

func builtInFormat(id int) numberFormat {
	switch {
	case id == 9 || id == 10:
		return percentFormat
	case id >= 14 && id <= 17, id == 22, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58:
		return dateFormat
	}
	return plainFormat
}

// formatLiterals are the parts of a format code that are shown and not obeyed.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

func formatOfCode(code string) numberFormat {
	code = formatLiterals.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case strings.Contains(code, "%"):
		return percentFormat
	case strings.ContainsAny(code, "#?"):
		return plainFormat
	case strings.ContainsAny(code, "yd"), strings.Contains(code, "mmm"):
		return dateFormat
	}
	return plainFormat
}
