package compute

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// EntryField declares cells of the result workbook in which the user may type a judgment.
// When that workbook is run, each filled cell acts as a row of one of the method's tables, and beats the input's own.
type EntryField struct {
	// Field checks what is typed. Its Label is a released name, by which stored workbooks know the cells.
	Field *Field
	For   *TableSpec // the table for whose rows it stands; nil if it stands for a parameter
	// Offers are words for a drop-down list. Formulas follow these and any number in the Field's Range.
	Offers []string
	// Remark says that the text changes no figure, as a note does.
	Remark bool
}

// EntryCell names one entry cell: its field, and the key of the row that it stands for.
type EntryCell struct {
	Field *EntryField
	Key   []string // such as a segment and an origin; it must be spelled alike in every run
}

// ID is the same for the same cell, in whichever table it stands.
func (c EntryCell) ID() string { return entryID(c.Field.Field.Label, c.Key) }

func entryID(label string, key []string) string {
	parts := append([]string{label}, key...)
	for i, part := range parts {
		parts[i] = strings.Join(strings.Fields(part), " ")
	}
	return strings.TrimRight(strings.Join(parts, "\x00"), "\x00")
}

// Entries is what was typed into the cells of one EntryField. Any goroutine may use it.
type Entries struct {
	field *EntryField
	plan  *Plan
	typed map[string]Entry
}

// Entries reads and checks what was typed into a field's cells. A faulty entry is refused by its address.
func (in *Inputs) Entries(f *EntryField) *Entries {
	entries := &Entries{field: f, plan: in.job.plan, typed: map[string]Entry{}}
	for _, typed := range in.job.plan.typedEntries() {
		if typed.Label != f.Field.Label || f.Field.isBlank(typed.Cell) {
			continue
		}
		e, problem := f.Field.read(typed.Cell, false, in.parseDist)
		if problem != "" {
			in.Refuse(reader.Faultf(typed.Cell.At, "%s: %s, or empty the cell", f.Field.Label, problem))
		}
		entries.typed[entryID(typed.Label, typed.Key)] = e
	}
	return entries
}

// AdoptEntries has the entries of Options.Entries read as if they were typed in this input. Call it before Entries.
func (in *Inputs) AdoptEntries() { in.job.plan.adoptsEntries = true }

// typedEntries gives a result workbook's own entries. Any other input has those that were adopted.
func (p *Plan) typedEntries() []reader.TypedEntry {
	if p.book.HoldsResults || !p.adoptsEntries {
		return p.book.Entries
	}
	var adopted []reader.TypedEntry
	for _, e := range p.options.Entries {
		adopted = append(adopted, e.Typed())
	}
	return adopted
}

// Len is the number of filled cells.
func (e *Entries) Len() int { return len(e.typed) }

// Get gives the entry for a key, which is not Given if the cell is empty. The audit trail lists it as used.
func (e *Entries) Get(key ...string) Entry {
	if len(e.typed) > 0 {
		id := entryID(e.field.Field.Label, key)
		if entry, ok := e.typed[id]; ok {
			e.plan.usedEntries.Store(id, e.field)
			return entry
		}
	}
	return Entry{Number: math.NaN(), field: e.field.Field}
}

// Cell gives the entry cell for a key, holding what was typed. In a table of a Tab it is the cell to type in.
// In any other table it stands for that cell, so that formulas can name it.
func (e *Entries) Cell(key ...string) Value {
	var v Value
	switch typed := e.Get(key...); {
	case !typed.Given:
	case typed.Cell.Kind == reader.Dash && typed.Number == 0:
		v = Num(0)
	case typed.Cell.Kind == reader.Number && !e.field.Remark:
		v = Num(typed.Cell.Number)
	default:
		v = Str(e.field.spell(typed.Text()))
	}
	cell := &EntryCell{Field: e.field, Key: slices.Clone(key)}
	return v.with(func(d *detail) { d.entry = cell })
}

// spell gives a word as the list offers it, so that formulas can compare it.
func (f *EntryField) spell(typed string) string {
	for _, offer := range f.Offers {
		if strings.EqualFold(typed, offer) {
			return offer
		}
	}
	return typed
}

// EntryCell gives the entry cell that the value is, or stands for.
func (v Value) EntryCell() (EntryCell, bool) {
	if v.more == nil || v.more.entry == nil {
		return EntryCell{}, false
	}
	return *v.more.entry, true
}

// ListedEntry is a filled entry cell, as the audit trail lists it.
type ListedEntry struct {
	Label  string   `json:"label"`
	Key    []string `json:"key"`
	Value  string   `json:"value"`
	Origin string   `json:"origin"`        // its cell
	For    string   `json:"for,omitempty"` // the caption of the table for which it stands
	Unused bool     `json:"unused,omitempty"`
}

// Typed gives the entry as a workbook would, though with no address.
func (e ListedEntry) Typed() reader.TypedEntry {
	return reader.TypedEntry{Label: e.Label, Key: e.Key, Cell: reader.ParseCell(e.Value)}
}

// Place spells the key, as "Auto, 2024".
func (e ListedEntry) Place() string {
	return strings.Join(slices.DeleteFunc(slices.Clone(e.Key), func(part string) bool { return part == "" }), ", ")
}

// auditEntries lists the entries, and warns of those that no method took.
func (p *Plan) auditEntries(r *Report) {
	var unused []string
	for _, typed := range p.typedEntries() {
		listed := ListedEntry{
			Label:  typed.Label,
			Key:    typed.Key,
			Value:  distText(typed.Cell),
			Origin: cmp.Or(typed.Cell.At.String(), "the earlier run at this valuation"),
		}
		stored, used := p.usedEntries.Load(entryID(typed.Label, typed.Key))
		if !used {
			listed.Unused = true
			unused = append(unused, fmt.Sprintf("%s for %s (%s)", listed.Label, listed.Place(), listed.Origin))
		} else if table := stored.(*EntryField).For; table != nil {
			listed.For = table.Caption
		}
		r.Entries = append(r.Entries, listed)
	}
	if n := len(p.options.Entries); n > 0 && !p.book.HoldsResults && !p.adoptsEntries {
		r.Warnings = append(slices.Clip(r.Warnings),
			"The earlier run at this valuation had "+Counted(n, "entry", "entries")+
				" typed in its workbook, not in force now. The parameter Carry forward would take them over.")
	}
	if unused != nil {
		r.Warnings = append(slices.Clip(r.Warnings),
			"Some entries fit nothing in this run, and have no effect: "+Some(unused)+".")
	}
}
