package releasetest

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// lostRecognition lists the tables that are no longer taken for the same, or by the same methods.
func lostRecognition(released, now *compute.Report) []string {
	var lost []string
	for _, was := range released.Recognized {
		kept := slices.ContainsFunc(now.Recognized, func(is compute.Recognition) bool {
			unread := func(title string) bool { return !slices.Contains(is.Methods, title) }
			sameTable := is.Sheet == was.Sheet && is.Range == was.Range
			return sameTable && is.As == was.As && !slices.ContainsFunc(was.Methods, unread)
		})
		if !kept {
			lost = append(lost, fmt.Sprintf("recognized: %v is not among %v", was, now.Recognized))
		}
	}
	return lost
}

// lostFigures lists the analyses, tables, rows and figures that are gone or changed. More may have been added.
func lostFigures(released, now *compute.Report) []string {
	var lost []string
	unmatched := slices.Clone(now.Analyses)
	for _, was := range released.Analyses {
		i := slices.IndexFunc(unmatched, func(is *compute.Analysis) bool {
			return is.Method.ID == was.Method.ID && is.Subject == was.Subject
		})
		if i < 0 {
			lost = append(lost, fmt.Sprintf("%s: the analysis %q is gone", was.Method.ID, was.Subject))
			continue
		}
		for _, table := range was.AllTables() {
			for _, loss := range lostInTable(table, unmatched[i].Find(table.ID)) {
				lost = append(lost, fmt.Sprintf("%s: %s%s", was.Method.ID, table.ID, loss))
			}
		}
		unmatched = slices.Delete(unmatched, i, i+1)
	}
	return lost
}

func lostInTable(was, is *compute.Table) []string {
	if is == nil {
		return []string{" is gone"}
	}
	for _, column := range was.Columns {
		if is.Col(column.ID) < 0 {
			return []string{"." + column.ID + " is gone"}
		}
	}
	rows := map[string]int{}
	for row := range slices.Backward(is.Rows) {
		rows[rowKey(was, is, row)] = row
	}
	var lost []string
	for _, column := range was.Columns {
		noise := roundingNoise(was, column.ID)
		for old := range was.Rows {
			key := rowKey(was, was, old)
			row, kept := rows[key]
			if !kept {
				return []string{"[" + key + "] is gone"}
			}
			a, b := was.At(old, column.ID), is.At(row, column.ID)
			if !sameValue(a, b, noise) {
				lost = append(lost, fmt.Sprintf(".%s[%s] was %s and is %s", column.ID, key, spell(a), spell(b)))
				break
			}
		}
	}
	return lost
}

// rowKey spells a row of t by the columns that were keys in the release.
func rowKey(released, t *compute.Table, row int) string {
	var parts []string
	for _, c := range released.Keys() {
		parts = append(parts, spell(t.At(row, released.Columns[c].ID)))
	}
	return strings.Join(parts, "|")
}

func spell(v compute.Value) string {
	if v.IsNumber() {
		return fmt.Sprintf("%.11g", v.Float())
	}
	return v.Text()
}

// roundingNoise is how far from 0 a figure may lie that is 0 but for rounding.
func roundingNoise(t *compute.Table, column string) float64 {
	largest := 1.0
	for row := range t.Rows {
		if v := t.At(row, column); v.IsNumber() && t.ID != "summary" {
			largest = max(largest, math.Abs(v.Float()))
		}
	}
	return 1e-13 * largest
}

// sameValue asks for nine digits, since processors differ in the last ones.
func sameValue(a, b compute.Value, noise float64) bool {
	if a.IsNumber() && b.IsNumber() {
		return math.Abs(a.Float()-b.Float()) <= 1e-9*math.Abs(a.Float())+noise
	}
	return a.IsNumber() == b.IsNumber() && a.Text() == b.Text()
}
