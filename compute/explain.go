package compute

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// reason is something that a method decided about a table.
type reason struct {
	table    *reader.Table
	text     string
	setAside bool
}

func (l *log) addReasons(reasons ...reason) {
	known := make(map[reason]bool, len(l.reasons))
	for _, r := range l.reasons {
		known[r] = true
	}
	for _, r := range reasons {
		if !known[r] {
			known[r] = true
			l.reasons = append(l.reasons, r)
		}
	}
}

// Explain gives the reason for how a table was read, in a sentence that `exhibit check` and the audit trail print.
func (in *Inputs) Explain(t *reader.Table, format string, args ...any) {
	in.log.reasons = append(in.log.reasons, reason{table: t, text: fmt.Sprintf(format, args...)})
}

// SetAside says why a table that the method was given is no data, such as a
// copy of another. It is listed as unread, and its faults do not refuse the file.
func (in *Inputs) SetAside(t *reader.Table, format string, args ...any) {
	in.log.reasons = append(in.log.reasons, reason{table: t, text: fmt.Sprintf(format, args...), setAside: true})
}

// ValuationDate gives the cell of the general parameter of that name, which is empty if there is none.
func (in *Inputs) ValuationDate() reader.Cell {
	if found := in.find(valuationDate); len(found) > 0 {
		return found[0].cell
	}
	return reader.Cell{}
}

// MarkRead records that the method has read a row that lies outside every table, by its
// first cell, so that the row is not listed as unread.
func (in *Inputs) MarkRead(at reader.Address) { in.log.params = appendNew(in.log.params, at) }

// Sheets gives the sheets on which the method's tables are looked for.
func (in *Inputs) Sheets() []*reader.Sheet { return slices.Concat(in.job.scope.own, in.job.scope.rest) }

// Block says what became of one table.
type Block struct {
	Table *reader.Table
	As    string   // what it was taken for, as "triangle", "table Limits" or "workings"
	Used  bool     // a method reads it
	Why   []string // the reasons, in sentences

	setAside bool
	readings []*Rows
	methods  []string // the titles of those that read it
}

// Blocks lists every table that has rows, in the file's order.
func (p *Plan) Blocks() []Block {
	var blocks []Block
	index := map[*reader.Table]int{}
	for _, s := range p.sheets {
		for _, t := range s.Tables {
			if t.Len() > 0 {
				index[t] = len(blocks)
				blocks = append(blocks, Block{Table: t})
			}
		}
	}
	for _, j := range append(slices.Clip(p.jobs), p.memorandum) {
		if j.err != nil && faultsIn(j.err) == nil {
			continue
		}
		aside := map[*reader.Table]bool{}
		for _, r := range j.inputs.log.reasons {
			b := &blocks[index[r.table]]
			b.Why = appendNew(b.Why, r.text)
			b.setAside = b.setAside || r.setAside
			aside[r.table] = aside[r.table] || r.setAside
		}
		for _, rows := range j.inputs.log.tables {
			if i, listed := index[rows.Table]; listed && !aside[rows.Table] {
				blocks[i].readings = append(blocks[i].readings, rows)
				blocks[i].methods = appendNew(blocks[i].methods, j.method.Title)
			}
		}
	}
	for i := range blocks {
		blocks[i].conclude(p.blocks[blocks[i].Table])
	}
	return blocks
}

// conclude says what the table was taken for, once the methods have had their say.
func (b *Block) conclude(recognized recognition.Block) {
	b.Used = b.readings != nil
	if b.setAside && !b.Used {
		b.As = "workings"
		return
	}
	b.setAside = !b.Used && recognized.Class == recognition.Workings
	b.As = recognized.As
	why := recognized.Why
	if b.Used {
		spec := b.readings[0].spec
		b.As = "table " + spec.Caption
		if spec.Kind != reader.Plain {
			b.As = spec.Kind.String()
		}
		if b.As != recognized.As {
			why = "It has the columns that " + b.methods[0] + " reads."
		}
	}
	if why != "" {
		b.Why = slices.Insert(b.Why, 0, why)
	}
}
