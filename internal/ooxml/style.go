package ooxml

import (
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Styles are changed here on the workbook's own entries. GetStyle and NewStyle
// lose what they do not know, such as the built-in currency formats.

// HasNumberFormat reports whether a style has a number format other than General.
func HasNumberFormat(f *excelize.File, style int) bool {
	if !hasStyle(f, style) || f.Styles.CellXfs.Xf[style].NumFmtID == nil {
		return false
	}
	id := *f.Styles.CellXfs.Xf[style].NumFmtID
	if f.Styles.NumFmts != nil {
		for _, format := range f.Styles.NumFmts.NumFmt {
			if format.NumFmtID == id {
				return !strings.EqualFold(format.FormatCode, "General")
			}
		}
	}
	return id != 0
}

// Restyle adds a style that is an existing one with the number format or the fill of another.
func Restyle(f *excelize.File, style int, change *excelize.Style) (int, error) {
	donor, err := f.NewStyle(change)
	if err != nil {
		return 0, err
	}
	if !hasStyle(f, style) {
		return 0, fmt.Errorf("the workbook has no style %d", style)
	}
	styles := f.Styles.CellXfs
	entry := styles.Xf[style]
	if change.CustomNumFmt != nil {
		entry.NumFmtID, entry.ApplyNumberFormat = styles.Xf[donor].NumFmtID, new(true)
	}
	if change.Fill.Type != "" {
		entry.FillID, entry.ApplyFill = styles.Xf[donor].FillID, new(true)
	}
	styles.Xf = append(styles.Xf, entry)
	styles.Count = len(styles.Xf)
	return styles.Count - 1, nil
}

func hasStyle(f *excelize.File, style int) bool {
	return f.Styles != nil && f.Styles.CellXfs != nil && style >= 0 && style < len(f.Styles.CellXfs.Xf)
}
