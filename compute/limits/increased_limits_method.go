package limits

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

var (
	lineName     = &compute.Field{Label: "Line", Help: "The line of business. Outside Lines, an empty cell means every line."}
	alaePerClaim = &compute.Field{Label: "ALAE per claim", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0",
		Help: "Allocated expense, outside the limit. It carries no risk load."}
	ulaeRatio = &compute.Field{Label: "ULAE ratio", Type: compute.Percent, Range: compute.AtLeast(0), Default: "0",
		Help: "Unallocated expense as a share of loss and ALAE."}

	expectedClaims = &compute.Field{Label: "Expected claims", Type: compute.Number, Range: compute.AtLeast(0), Default: "0",
		Help: "The average insurer's yearly ground-up occurrences under this cover."}
	currentILF    = &compute.Field{Label: "Current ILF", Type: compute.Factor, Range: compute.Above(0), Help: "The factor now in force."}
	policyLimit   = &compute.Field{Label: "Policy limit", Type: compute.Amount, Range: compute.Above(0), Help: "The limit sold."}
	retention     = &compute.Field{Label: "Retention", Type: compute.Amount, Range: compute.Above(0), Help: "The part of it that the insurer keeps."}
	expenseCharge = &compute.Field{Label: "Expense charge", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0",
		Help: "What reinsuring costs in expenses, for each ground-up occurrence."}

	lineSettings = []*compute.Field{severity, basicLimit, severityUncertainty, frequencyUncertainty, countDispersion, alaePerClaim, ulaeRatio, loadMultiplier}

	limitsTable = &compute.TableSpec{Caption: "Limits", Needed: true, Help: "The policy limits to price.",
		Required: []*compute.Field{limit}, Optional: []*compute.Field{expectedClaims, currentILF, lineName}}
	layersTable = &compute.TableSpec{Caption: "Layers", Help: "Excess layers to price.",
		Required: []*compute.Field{attachment, layerLimit}, Optional: []*compute.Field{expectedClaims, lineName}}
	reinsuranceTable = &compute.TableSpec{Caption: "Reinsurance", Help: "Excess reinsurance to test for its worth.",
		Required: []*compute.Field{policyLimit, retention}, Optional: []*compute.Field{expenseCharge, lineName},
		Key: []*compute.Field{lineName, policyLimit, expenseCharge, retention}}
	linesTable = &compute.TableSpec{Caption: "Lines", Help: "Several independent tables. An empty cell falls back on the parameter.",
		Required: []*compute.Field{lineName}, Optional: lineSettings, Key: []*compute.Field{lineName}}
)

// IncreasedLimitsMethod declares increased-limits.
var IncreasedLimitsMethod = &compute.Method{
	ID:       "increased-limits",
	Title:    "Increased limits factors",
	Question: "What should each policy limit or excess layer cost relative to the basic limit, once process and parameter risk are paid for?",
	Source:   `Glenn G. Meyers, "The Competitive Market Equilibrium Risk Load Formula for Increased Limits Ratemaking", 1991.`,
	Params:   append(slices.Clone(lineSettings), totalRiskLoad, averageRiskLoad),
	Tables:   []*compute.TableSpec{limitsTable, layersTable, reinsuranceTable, linesTable, claimsTable},
	Prepare:  prepareIncreasedLimits,
}

// ilfLine is one line's inputs, with the cells that they came from.
type ilfLine struct {
	name                         string
	book                         Book
	severity, basic, alae, ulae  compute.Entry
	ownMultiplier                compute.Entry
	multiplier                   float64
	limits, layers, reinsurances []ilfRow
}

// ilfRow is a row of Limits, Layers or Reinsurance. For the last, the attachment is the retention.
type ilfRow struct {
	attachment, limit, claims, current, charge compute.Entry
}

func (r ilfRow) cover() Cover {
	c := Cover{Limit: r.limit.Number}
	if r.attachment.Present() {
		c.Attachment = r.attachment.Number
	}
	if r.claims.Present() {
		c.ExpectedClaims = r.claims.Number
	}
	return c
}

// ilfStudy is all the lines, and the multiplier that those without their own share.
type ilfStudy struct {
	lines      []*ilfLine
	multiplier compute.Value
}

func prepareIncreasedLimits(in *compute.Inputs) (compute.Calculation, error) {
	lines := readILFLines(in)
	readILFRows(in, lines)
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, l := range lines {
		l.complete(in)
	}
	study := ilfStudy{lines, solveMultiplier(in, lines)}
	return func(run *compute.Run) error {
		study.exhibit(run.Analysis())
		return nil
	}, nil
}

func readILFLines(in *compute.Inputs) []*ilfLine {
	table := in.Table(linesTable)
	claims := &claimSeverity{in: in}
	lines := make([]*ilfLine, max(1, table.Len()))
	for row := range lines {
		l := &ilfLine{name: "All"}
		if table != nil {
			l.name, l.ownMultiplier = table.Get(row, lineName).Text(), table.Get(row, loadMultiplier)
		}
		get := func(f *compute.Field) compute.Entry { return in.Setting(table, row, f) }
		l.severity, l.basic, l.alae, l.ulae = get(severity), get(basicLimit), get(alaePerClaim), get(ulaeRatio)
		l.book.Line = Line{ALAEPerClaim: l.alae.Number, ULAERatio: l.ulae.Number, Risk: Risk{
			Severity: l.severity.Dist, SeverityUncertainty: get(severityUncertainty).Number,
			FrequencyUncertainty: get(frequencyUncertainty).Number, CountDispersion: get(countDispersion).Number,
		}}
		l.book.Severity = claims.unless(l.severity)
		if !l.severity.Given && l.book.Severity != nil {
			in.Warn("The severity is the list of claims. If policy limits capped them, the factors for high limits are too low.")
		}
		lines[row] = l
	}
	return lines
}

func readILFRows(in *compute.Inputs, lines []*ilfLine) {
	var names compute.Names
	for _, l := range lines {
		names.Add(l.name)
	}
	// each calls add for every row of a table and every line that the row belongs to.
	each := func(spec *compute.TableSpec, add func(l *ilfLine, get func(*compute.Field) compute.Entry)) {
		table := in.Table(spec)
		for row := range table.Len() {
			owners := lines
			if name := table.Get(row, lineName); name.Given {
				i := names.Find(in, name.Cell, "a line in Lines")
				owners = lines[max(i, 0) : i+1]
			}
			for _, l := range owners {
				add(l, func(f *compute.Field) compute.Entry { return table.Get(row, f) })
			}
		}
	}
	appendOnce := func(rows []ilfRow, r ilfRow) []ilfRow {
		if slices.ContainsFunc(rows, func(o ilfRow) bool {
			return o.cover().Attachment == r.cover().Attachment && o.limit.Number == r.limit.Number
		}) {
			in.Refuse(r.limit.Faultf("the limit %s is repeated within its line; keep one of the rows", r.limit.Text()))
		}
		return append(rows, r)
	}
	each(limitsTable, func(l *ilfLine, get func(*compute.Field) compute.Entry) {
		l.limits = appendOnce(l.limits, ilfRow{limit: get(limit), claims: get(expectedClaims), current: get(currentILF)})
	})
	each(layersTable, func(l *ilfLine, get func(*compute.Field) compute.Entry) {
		l.layers = appendOnce(l.layers, ilfRow{attachment: get(attachment), limit: get(layerLimit), claims: get(expectedClaims)})
	})
	each(reinsuranceTable, func(l *ilfLine, get func(*compute.Field) compute.Entry) {
		r := ilfRow{attachment: get(retention), limit: get(policyLimit), charge: get(expenseCharge)}
		if r.attachment.Number >= r.limit.Number {
			in.Refuse(r.attachment.Faultf("the retention of %s is not below the policy limit; lower it, or remove the row", compute.Amount.Prose(r.attachment.Number)))
		}
		l.reinsurances = append(l.reinsurances, r)
	})
}

// complete sorts the limits, settles the basic one and adds up the book.
func (l *ilfLine) complete(in *compute.Inputs) {
	if l.basic.Given && !slices.ContainsFunc(l.limits, func(r ilfRow) bool { return r.limit.Number == l.basic.Number }) {
		l.limits = append(l.limits, ilfRow{limit: l.basic, current: compute.Entry{Number: math.NaN()}})
	}
	if l.limits == nil {
		in.Refuse(in.Table(limitsTable).Faultf("no limit belongs to the line %s; add a row for it, or remove it from Lines", l.name))
		return
	}
	slices.SortFunc(l.limits, func(a, b ilfRow) int { return cmp.Compare(a.limit.Number, b.limit.Number) })
	l.basic = l.basic.Or(l.limits[0].limit)
	l.book.BasicLimit = l.basic.Number
	for _, r := range slices.Concat(l.limits, l.layers) {
		c := r.cover()
		l.book.Covers = append(l.book.Covers, c)
		if math.IsInf(c.Limit, 1) && math.IsInf(l.book.Severity.Moment(2), 1) {
			in.Refuse(r.limit.Faultf("an unlimited layer has no finite variance under this severity; type a limit"))
		}
		warnAboveClaims(in, l.severity, l.book.Severity, c.Attachment+c.Limit)
	}
	l.book = NewBook(l.book.Line)
	if l.book.Price(Cover{Limit: l.basic.Number}, 0).Severity == 0 {
		in.Refuse(l.severity.Faultf("the severity is always 0, so no factor exists; type one with losses above 0"))
	}
}

// solveMultiplier gives each line its multiplier, and returns the shared one.
func solveMultiplier(in *compute.Inputs, lines []*ilfLine) compute.Value {
	var base, loss float64
	for _, l := range lines {
		if !l.ownMultiplier.Given {
			base, loss = base+l.book.LoadBase(), loss+l.book.ExpectedLoss()
		}
	}
	shared := readLoadLevel(in).multiplier(in, base, loss)
	if shared.IsNull() {
		shared = compute.Num(0)
	}
	for _, l := range lines {
		if l.multiplier = shared.Float(); l.ownMultiplier.Given {
			l.multiplier = l.ownMultiplier.Number
		}
	}
	return shared
}
