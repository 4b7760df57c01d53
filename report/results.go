// Package report stores a report as results.json, reads it back, and compares
// two of them. Its subpackages write the workbook and the PDF. None knows any method.
package report

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// ResultsFile is the name of the stored results in a result folder.
const ResultsFile = "results.json"

// format is the version of results.json. Keys may be added under the same version.
const format = 1

type storedHead struct {
	Format     int                   `json:"format"`
	Version    string                `json:"version"`
	Input      storedInput           `json:"input"`
	Title      string                `json:"title"`
	Identity   compute.Identity      `json:"identity"`
	Settings   compute.Settings      `json:"settings"`
	Warnings   []string              `json:"warnings,omitempty"`
	Notes      []string              `json:"notes,omitempty"`
	Recognized []compute.Recognition `json:"recognized,omitempty"`
	LeftOut    []compute.Omission    `json:"left_out,omitempty"`
	Unread     []string              `json:"unread,omitempty"`
	Entries    []compute.ListedEntry `json:"entries,omitempty"`
}

type storedInput struct {
	Name    string          `json:"name"`
	SHA256  string          `json:"sha256"`
	Sources []reader.Source `json:"sources,omitempty"`
}

type analysisHead struct {
	Name        string             `json:"name"`
	Method      string             `json:"method"`
	Title       string             `json:"title"`
	Subject     string             `json:"subject,omitempty"`
	Valuation   string             `json:"valuation,omitempty"`
	Opening     string             `json:"opening"`
	Warnings    []string           `json:"warnings,omitempty"`
	Notes       []string           `json:"notes,omitempty"`
	Assumptions []storedAssumption `json:"assumptions,omitempty"`
	Items       []storedItem       `json:"items"`
}

type storedAssumption struct {
	ID     string `json:"id"`
	Label  string `json:"label"`
	Type   string `json:"type"`
	Value  cell   `json:"value"`
	Origin string `json:"origin"`
}

// storedItem describes a row of the summary.
type storedItem struct {
	Label    string `json:"label"`
	Type     string `json:"type"`
	Headline bool   `json:"headline,omitempty"`
}

type tableHead struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Columns []string `json:"columns"`
	Labels  []string `json:"labels"`
	Types   []string `json:"types"`
	Keys    []string `json:"keys"`
}

var typeNames = []string{
	compute.Text:         "text",
	compute.Amount:       "amount",
	compute.Count:        "count",
	compute.Number:       "number",
	compute.Factor:       "factor",
	compute.Percent:      "percent",
	compute.Ratio:        "ratio",
	compute.Year:         "year",
	compute.Flag:         "flag",
	compute.Distribution: "distribution",
}

func typeNamed(name string) compute.Type {
	if i := slices.Index(typeNames, name); i >= 0 {
		return compute.Type(i)
	}
	return compute.Number
}

// cell is a value as JSON has it: a number, a text or null.
type cell struct{ compute.Value }

func (c cell) append(b []byte) []byte {
	switch {
	case c.IsNull():
		return append(b, "null"...)
	case !c.IsNumber():
		text, _ := json.Marshal(c.Text()) // a string always can be
		return append(b, text...)
	}
	if size := math.Abs(c.Float()); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(b, c.Float(), 'e', -1, 64)
	}
	return strconv.AppendFloat(b, c.Float(), 'f', -1, 64)
}

func (c cell) MarshalJSON() ([]byte, error) { return c.append(nil), nil }

func (c *cell) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case 'n':
		c.Value = compute.Null()
		return nil
	case '"':
		var text string
		err := json.Unmarshal(data, &text)
		c.Value = compute.Str(text)
		if text == compute.Total().Text() {
			c.Value = compute.Total()
		}
		return err
	}
	x, err := strconv.ParseFloat(string(data), 64)
	c.Value = compute.Num(x)
	return err
}

// WriteResults writes a report as results.json, a table's row to a line.
func WriteResults(out io.Writer, r *compute.Report) error {
	w := bufio.NewWriterSize(out, 1<<16)
	head := storedHead{
		format, r.Version, storedInput{r.Input, r.SHA256, r.Sources}, r.Title, r.Identity, r.Settings, r.Warnings,
		r.Notes, r.Recognized, r.LeftOut, r.Unread, r.Entries,
	}
	return errors.Join(writeObject(w, head, "analyses", r.Analyses, func(a *compute.Analysis) error {
		return writeObject(w, headOf(a), "tables", a.AllTables(), func(t *compute.Table) error {
			return writeObject(w, tableHeadOf(t), "rows", t.Rows, func(row []compute.Value) error {
				b := append(w.AvailableBuffer(), '[')
				for c, v := range row {
					if c > 0 {
						b = append(b, ',')
					}
					b = cell{v}.append(b)
				}
				_, err := w.Write(append(b, ']'))
				return err
			})
		})
	}), w.WriteByte('\n'), w.Flush())
}

// writeObject writes the head's fields and then a list, item by item, so that long tables are never held as text.
func writeObject[H, T any](w *bufio.Writer, head H, key string, items []T, write func(T) error) error {
	fields, err := json.Marshal(head)
	if err != nil {
		return err
	}
	// A bufio.Writer keeps its first error for the last write to report.
	_, _ = fmt.Fprintf(w, "%s,\n%q:[", fields[:len(fields)-1], key)
	for i, item := range items {
		if i > 0 {
			_ = w.WriteByte(',')
		}
		_ = w.WriteByte('\n')
		if err := write(item); err != nil {
			return err
		}
	}
	_, err = w.WriteString("]}")
	return err
}

func headOf(a *compute.Analysis) analysisHead {
	h := analysisHead{
		Name:      a.Name,
		Method:    a.Method.ID,
		Title:     a.Method.Title,
		Subject:   a.Subject,
		Valuation: a.Valuation,
		Opening:   a.Opening,
		Warnings:  a.Warnings,
		Notes:     a.Notes,
	}
	for _, s := range a.Assumptions {
		h.Assumptions = append(h.Assumptions, storedAssumption{
			s.ID, s.Label, typeNames[s.Value.Type(compute.Number).Base()], cell{s.Value}, s.Origin,
		})
	}
	for r, row := range a.Summary.Rows {
		h.Items = append(h.Items, storedItem{
			row[0].Label(), typeNames[row[1].Type(compute.Number).Base()], slices.Contains(a.Headlines, r),
		})
	}
	return h
}

func tableHeadOf(t *compute.Table) tableHead {
	h := tableHead{ID: t.ID, Title: t.Title}
	for _, c := range t.Columns {
		h.Columns = append(h.Columns, c.ID)
		h.Labels = append(h.Labels, c.Label)
		h.Types = append(h.Types, typeNames[c.Type.Base()])
	}
	for _, c := range t.Keys() {
		h.Keys = append(h.Keys, t.Columns[c].ID)
	}
	return h
}
