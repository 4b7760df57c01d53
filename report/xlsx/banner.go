package xlsx

import (
	"fmt"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/report/internal/spreadsheet"
	"github.com/exhibit/exhibit/templates/theme"
)

const bannerRow = 3

// What a banner says after an edit. Each is empty until then.
const (
	alarm     = "OUT OF DATE"
	outOfDate = "Out of date"
	runDue    = alarm + ": these figures cannot follow an edit that was made. Save the workbook and run it again."

	contentsFollow = "The figures not marked follow your entries. Save the workbook and run it again to renew the rest."
	tabFollows     = "This tab follows your entries. Save the workbook and run it again to renew the other exhibits."
	exhibitLags    = alarm + " in part: not all of this follows your entries. Save the workbook and run it again."
)

var alert = look{color: theme.Alert, flags: bold}

// afterEdit spells a choice between what to show after an edit that needs a run, after one of an entry, and before any.
func (b *workbook) afterEdit(on *sheet, unfollowed, followed string) string {
	return fmt.Sprintf(`IF(%s>0,%s,IF(%s>0,%s,""))`,
		b.record.count(unfollowedRow).from(on), quote(unfollowed), b.record.count(followedRow).from(on),
		quote(followed))
}

// planBanner plans the line that says when a run is due. It stays in view.
func (b *workbook) planBanner(s *sheet, afterEntry string) {
	s.add(1, func(w *writer) {
		w.put(1, spreadsheet.Cell{Formula: b.afterEdit(s, runDue, afterEntry)}, alert)
		w.next()
	})
	s.frozen = s.at(bannerRow, 0)
}

// strikeWhen strikes out the cells of a range while a formula, written for its first cell, holds.
func (b *workbook) strikeWhen(from, to address, formula string) {
	style, err := b.file.NewConditionalStyle(
		&excelize.Style{Font: &excelize.Font{Strike: true, Color: theme.Muted.Hex()}})
	b.check(err)
	b.check(b.file.SetConditionalFormat(from.sheet.name, from.name()+":"+to.name(),
		[]excelize.ConditionalFormatOptions{{Type: "formula", Criteria: formula, Format: &style}}))
}
