// Package ooxml edits a user's own workbook, for the parts that excelize leaves
// alone or would save otherwise than it found them.
package ooxml

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Package is a workbook's parts, by their names in the archive.
type Package map[string][]byte

// ErrTooLarge says that a workbook unpacks to more than was allowed.
var ErrTooLarge = errors.New("the workbook is too large")

// Unpack reads a workbook that unpacks to at most limit bytes.
func Unpack(archive io.ReaderAt, size int64, limit uint64) (Package, error) {
	z, err := zip.NewReader(archive, size)
	if err != nil {
		return nil, err
	}
	for _, f := range z.File { // archive/zip fails a part that unpacks to more than it declares
		if f.UncompressedSize64 > limit {
			return nil, ErrTooLarge
		}
		limit -= f.UncompressedSize64
	}
	p := Package{}
	for _, f := range z.File {
		if f.FileInfo().IsDir() {
			continue
		}
		r, err := f.Open()
		if err != nil {
			return nil, err
		}
		p[strings.ReplaceAll(f.Name, `\`, "/")], err = io.ReadAll(r)
		if err = errors.Join(err, r.Close()); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// Open hands the parts to excelize, with each sheet's protection made safe from it.
func (p Package) Open() (*excelize.File, error) {
	var archive bytes.Buffer
	z := zip.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(p)) {
		w, err := z.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
		if err == nil {
			_, err = w.Write(protection.ReplaceAllFunc(p[name], spellOutProtection))
		}
		if err != nil {
			return nil, err
		}
	}
	if err := z.Close(); err != nil {
		return nil, err
	}
	return excelize.OpenReader(&archive, excelize.Options{RawCellValue: true})
}

var protection = regexp.MustCompile(`sheetProtection\s[^>]*>`)

// spellOutProtection writes the flags that are on where omitted, since excelize saves an omitted flag as off.
func spellOutProtection(tag []byte) []byte {
	name := []byte("sheetProtection")
	spelled := slices.Clone(name)
	for _, flag := range []string{
		"formatCells", "formatColumns", "formatRows", "insertColumns", "insertRows", "insertHyperlinks",
		"deleteColumns", "deleteRows", "sort", "autoFilter", "pivotTables",
	} {
		if !regexp.MustCompile(`\s` + flag + `\s*=`).Match(tag) {
			spelled = append(spelled, " "+flag+`="1"`...)
		}
	}
	return append(spelled, tag[len(name):]...)
}

// Link leads from one part to another.
type Link struct {
	ID   string `xml:"Id,attr"`
	Kind string `xml:"Type,attr"`   // the last word of its type, such as drawing
	Part string `xml:"Target,attr"` // its name in the package
}

// Links gives the links from a part, or from the package if part is "".
func (p Package) Links(part string) []Link {
	var list struct {
		Links []Link `xml:"Relationship"`
	}
	dir, name := path.Split(part)
	if xml.Unmarshal(p[dir+"_rels/"+name+".rels"], &list) != nil {
		return nil
	}
	for i, l := range list.Links {
		target, isRooted := strings.CutPrefix(l.Part, "/")
		if !isRooted {
			target = path.Join(dir, target)
		}
		list.Links[i] = Link{ID: l.ID, Kind: path.Base(l.Kind), Part: target}
	}
	return list.Links
}

// Sheet is a tab of the workbook, with the link to its part.
type Sheet struct {
	Name string
	Link
}

// Sheets lists the tabs in order.
func (p Package) Sheets() []Sheet {
	top := p.Links("")
	main := slices.IndexFunc(top, func(l Link) bool { return l.Kind == "officeDocument" })
	var index struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if main < 0 || xml.Unmarshal(p[top[main].Part], &index) != nil {
		return nil
	}
	links := p.Links(top[main].Part)
	var sheets []Sheet
	for _, s := range index.Sheets {
		if i := slices.IndexFunc(links, func(l Link) bool { return l.ID == s.ID }); i >= 0 {
			sheets = append(sheets, Sheet{Name: s.Name, Link: links[i]})
		}
	}
	return sheets
}

var macroMention = regexp.MustCompile(
	`(?i)<(Relationship|Override|Default)\s[^>]*vba(Project|Data)[^>]*>(</(Relationship|Override|Default)>)?`)

var mainType = regexp.MustCompile(`application/vnd\.[\w.-]+\.(sheet|template|addin)(\.macroEnabled)?\.main\+xml`)

const plainType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"

// DropMacros takes out the Visual Basic project, and makes the workbook a plain .xlsx.
func (p Package) DropMacros() {
	for name, content := range p {
		switch {
		case strings.HasPrefix(strings.ToLower(path.Base(name)), "vba"):
			delete(p, name)
		case path.Ext(name) == ".rels" || name == "[Content_Types].xml":
			p[name] = mainType.ReplaceAll(macroMention.ReplaceAll(content, nil), []byte(plainType))
		}
	}
}
