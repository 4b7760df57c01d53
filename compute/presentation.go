package compute

import (
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Detail is how much the PDF prints. The workbook and results.json always have everything.
type Detail int8

// The levels of detail. A report at one level prints the tables of that level and those below it.
const (
	BriefDetail    Detail = -1 // the summary report, and an exhibit in the appendix
	StandardDetail Detail = 0
	FullDetail     Detail = 1
)

// Passage is a part of the user's memorandum. Its text may hold placeholders, as a house form does.
type Passage struct {
	Heading, Text string
	At            reader.Address // the text's cell
}

var (
	detailParam = &Field{
		Label:   "Detail",
		Choices: Choices("summary", "standard", "full"),
		Default: "standard",
		Help:    "How much the PDF prints. The workbook has everything.",
	}
	passageHeading = &Field{Label: "Heading", MayBeEmpty: true, Help: "Leave it empty to go on under the heading above."}
	passageText    = &Field{Label: "Text", MayBeEmpty: true, Help: "A paragraph. It may quote figures by placeholders."}

	memorandumTable = &TableSpec{Caption: "Memorandum", Required: []*Field{passageHeading, passageText}, Many: true}
	// memorandum is read like a method, on every sheet, and gives no analysis.
	memorandum = &Method{ID: "memorandum", Title: "Memorandum", Tables: []*TableSpec{memorandumTable}}
)

// readDetail passes over a text that is no level, since a sheet may use the label for something else.
func (p *Plan) readDetail() Detail {
	typed := p.first(detailParam, p.sheets)
	if typed.origin == "" {
		return StandardDetail
	}
	e, problem := detailParam.read(typed.cell, false, nil)
	if problem != "" {
		p.unreadDetail = sentence(typed.origin + `: the parameter "Detail" was not used, since ` + problem)
		return StandardDetail
	}
	return BriefDetail + Detail(e.Choice())
}

// readMemorandum gives the job that read it, for the audit trail.
func (p *Plan) readMemorandum() *job {
	j := (&job{plan: p}).on(memorandum, newScope(nil, p.sheets, nil))
	j.inputs = &Inputs{job: j, log: &log{}}
	for _, t := range j.scope.tables() {
		if !p.declarations.of(memorandumTable).Names(t) {
			continue
		}
		rows := j.inputs.bind(memorandumTable, t)
		for row := range rows.Len() {
			body := rows.Get(row, passageText)
			passage := Passage{Heading: rows.Get(row, passageHeading).Text(), Text: body.Text(), At: body.Cell.At}
			p.report.Memorandum = append(p.report.Memorandum, passage)
		}
	}
	p.faults = append(p.faults, j.inputs.log.faults...)
	return j
}

// markSupporting sends to the appendix the analyses whose method supports another that ran.
func markSupporting(analyses []*Analysis) {
	for _, a := range analyses {
		a.InAppendix = slices.ContainsFunc(analyses, func(other *Analysis) bool {
			return other.Method.ID == a.Method.Supports
		})
	}
}
