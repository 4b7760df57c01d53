// Package opc opens the zip packages that .xlsx, .xlsb and .ods files are, and
// follows the links between their parts (the Open Packaging Conventions).
package opc

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"encoding/xml"
	"io"
	"path"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xmltags"
)

// Package is an open zip archive.
type Package struct {
	parts map[string]*zip.File // by lower-case name
	stop  func() error         // tells of a cancellation
}

// Open checks what an archive unpacks to against a limit. Its parts fail to read once ctx is done.
func Open(ctx context.Context, data []byte, limit int64) (*Package, error) {
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, stored.ErrDamaged
	}
	p := &Package{parts: map[string]*zip.File{}, stop: ctx.Err}
	room := uint64(max(limit, 0))
	for _, f := range z.File { // archive/zip fails a part that unpacks to more than it declares
		if f.UncompressedSize64 > room {
			return nil, stored.TooLarge(limit, "bytes unpacked")
		}
		room -= f.UncompressedSize64
		p.parts[partKey(f.Name)] = f
	}
	return p, nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// Has reports whether the package has a part, named in lower case.
func (p *Package) Has(part string) bool { return p.parts[part] != nil }

// Read hands a part's bytes to use.
func (p *Package) Read(part string, use func(*bufio.Reader) error) error {
	f := p.parts[part]
	if f == nil {
		return stored.ErrDamaged
	}
	r, err := f.Open()
	if err != nil {
		return stored.ErrDamaged
	}
	defer r.Close()
	return use(bufio.NewReaderSize(stoppable{r, p.stop}, 1<<16))
}

type stoppable struct {
	io.Reader
	stop func() error
}

func (s stoppable) Read(p []byte) (int, error) {
	if err := s.stop(); err != nil {
		return 0, err
	}
	return s.Reader.Read(p)
}

// Scan hands each tag of an XML part to visit.
func (p *Package) Scan(part string, visit func(*xmltags.Tag) error) error {
	return p.Read(part, func(r *bufio.Reader) error { return xmltags.Scan(inUTF8(r), visit) })
}

// Unmarshal decodes a small XML part into a struct.
func (p *Package) Unmarshal(part string, into any) error {
	return p.Read(part, func(r *bufio.Reader) error {
		decoder := xml.NewDecoder(inUTF8(r))
		decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
		if decoder.Decode(into) != nil {
			return stored.ErrDamaged
		}
		return nil
	})
}

var declaredEncoding = regexp.MustCompile(`^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)`)

// inUTF8 converts XML from UTF-16, or from the encoding that it declares.
func inUTF8(r *bufio.Reader) io.Reader {
	head, _ := r.Peek(100) // a short part gives what it has
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe"), starts("<\x00"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r)
	case starts("\xfe\xff"), starts("\x00<"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r)
	}
	// A declaration that can be read as bytes is wrong if it says UTF-16.
	if m := declaredEncoding.FindSubmatch(head); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		if encoding, err := htmlindex.Get(string(m[1])); err == nil {
			return encoding.NewDecoder().Reader(r)
		}
	}
	return r
}

// Link leads from one part of the package to another.
type Link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// Is reports whether the link is of a type, such as "styles".
func (l Link) Is(kind string) bool { return path.Base(l.Type) == kind }

// Links are the links from one part.
type Links []Link

// Links gives the links from a part, or from the package if part is "".
func (p *Package) Links(part string) Links {
	var rels struct {
		Links Links `xml:"Relationship"`
	}
	dir, name := path.Split(part)
	if p.Unmarshal(dir+"_rels/"+name+".rels", &rels) != nil {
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

// OfType gives the part that the first link of a type leads to, or "".
func (links Links) OfType(kind string) string {
	for _, l := range links {
		if l.Is(kind) {
			return l.Target
		}
	}
	return ""
}

// WithID gives the link with an id, or the zero Link.
func (links Links) WithID(id string) Link {
	for _, l := range links {
		if l.ID == id {
			return l
		}
	}
	return Link{}
}
