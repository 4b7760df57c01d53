package form

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/ooxml"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/placeholder"
)

// Placeholders outside cells are filled in the workbook's XML, before excelize opens it.

// fillParts fills a sheet's page headers and footers, text boxes, chart titles, notes and Excel tables.
func (f *filler) fillParts(parts ooxml.Package, tab ooxml.Sheet) {
	sheet := reader.Address{Sheet: &reader.Sheet{File: f.name, Name: tab.Name}}
	refuse := func(where string, err error) {
		if err != nil {
			f.faults = append(f.faults, reader.Faultf(sheet, "in %s, %v", where, err))
		}
	}
	if placeholder.Pattern.MatchString(tab.Name) {
		refuse("its name", errors.New("a placeholder cannot be filled; rename the sheet"))
	}
	refuse("a page header or footer", f.fillMargins(parts, tab.Part))
	seen := map[string]bool{}
	for links := parts.Links(tab.Part); len(links) > 0; links = links[1:] {
		link := links[0]
		if seen[link.Part] || parts[link.Part] == nil {
			continue
		}
		seen[link.Part] = true
		switch link.Kind {
		case "drawing", "chart", "chartEx", "chartUserShapes", "diagramData", "diagramDrawing":
			refuse("a text box or chart", f.fillParagraphs(parts, link.Part, drawnParagraph, f.spell))
			links = append(links, parts.Links(link.Part)...)
		case "comments":
			refuse("a note", f.fillParagraphs(parts, link.Part, noteText, f.spellOrLeave))
		case "table":
			refuse("an Excel table", f.fillTable(parts, tab.Name, link.Part))
		case "vmlDrawing":
			if match := placeholder.Pattern.Find(parts[link.Part]); match != nil {
				refuse("a form control", fmt.Errorf("%s cannot be filled; use a text box", match))
			}
		}
	}
}

var escapeXML = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;").Replace

// editTexts passes the second group of each match through edit, as plain text. The first group stays.
func editTexts(parts ooxml.Package, part string, where *regexp.Regexp, edit func(string) string) {
	if parts[part] == nil {
		return
	}
	parts[part] = where.ReplaceAllFunc(parts[part], func(match []byte) []byte {
		groups := where.FindSubmatch(match)
		text := html.UnescapeString(string(groups[2]))
		if edited := edit(text); edited != text {
			return slices.Concat(groups[1], []byte(escapeXML(edited)))
		}
		return match
	})
}

var margin = regexp.MustCompile(`(<(?:\w+:)?(?:odd|even|first)(?:Header|Footer)(?:\s[^>]*)?>)([^<]*\{\{[^<]*)`)

// sizeCode is a font size at the end of a header's text, into which a figure after it would run.
var sizeCode = regexp.MustCompile(`(^|[^&])(&&)*&\d+$`)

func (f *filler) fillMargins(parts ooxml.Package, part string) (err error) {
	const longest = 255
	editTexts(parts, part, margin, func(text string) string {
		f.found++
		filled := ""
		for at := placeholder.Pattern.FindStringIndex(text); at != nil; at = placeholder.Pattern.FindStringIndex(text) {
			words, failure := f.spell(strings.ReplaceAll(text[at[0]:at[1]], "&&", "&"))
			err = cmp.Or(err, failure)
			filled += text[:at[0]]
			if sizeCode.MatchString(filled) && strings.IndexAny(words, "0123456789") == 0 {
				filled += " "
			}
			filled += strings.ReplaceAll(words, "&", "&&") // alone, it starts a code
			text = text[at[1]:]
		}
		filled += text
		if strings.Contains(text, "{{") {
			err = cmp.Or(err, placeholder.ErrNotClosed)
		}
		if n := len([]rune(filled)); n > longest {
			err = cmp.Or(err,
				fmt.Errorf("the text comes to %d characters, and Excel takes %d; move some to a cell", n, longest))
		}
		return filled
	})
	return err
}

var (
	drawnParagraph = regexp.MustCompile(`(?s)<a:p[\s>].*?</a:p>`)
	noteText       = regexp.MustCompile(`(?s)<text>.*?</text>`)
	textRun        = regexp.MustCompile(`<(?:a:)?t(?:\s[^>/]*)?>([^<]*)`)
)

// spellOrLeave is for notes, which may only be telling a colleague how placeholders work.
func (f *filler) spellOrLeave(match string) (string, error) {
	if words, err := f.spell(match); err == nil {
		return words, nil
	}
	return match, nil
}

// fillParagraphs fills texts that come in runs. Excel starts a new run wherever the font
// changes or it doubts a spelling, so a placeholder's words go into the run in which it starts.
func (f *filler) fillParagraphs(
	parts ooxml.Package, part string, paragraph *regexp.Regexp, spell func(string) (string, error),
) (err error) {
	parts[part] = paragraph.ReplaceAllFunc(parts[part], func(xml []byte) []byte {
		runs := textRun.FindAllSubmatchIndex(xml, -1)
		var text string
		var runOf []int // of each byte of the text
		for r, run := range runs {
			piece := html.UnescapeString(string(xml[run[2]:run[3]]))
			text += piece
			runOf = append(runOf, slices.Repeat([]int{r}, len(piece))...)
		}
		if !strings.Contains(text, "{{") {
			return xml
		}
		filled := make([][]byte, len(runs))
		for i := 0; i < len(text); {
			r, words, width := runOf[i], text[i:i+1], 1
			if strings.HasPrefix(text[i:], "{{") {
				match := cmp.Or(placeholder.Pattern.FindString(text[i:]), text[i:])
				spelled, failure := spell(match)
				words, width = spelled, len(match)
				err = cmp.Or(err, failure)
				f.found++
			}
			filled[r] = append(filled[r], words...)
			i += width
		}
		for r, run := range slices.Backward(runs) {
			xml = slices.Concat(xml[:run[2]], []byte(escapeXML(string(filled[r]))), xml[run[3]:])
		}
		return xml
	})
	return err
}
