package increasedlimits

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/limits/internal/equilibrium"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
)

// line is one line's inputs, with the cells that they came from.
type line struct {
	name                         string
	book                         Book
	severity, basic, alae, ulae  compute.Entry
	ownMultiplier                compute.Entry
	multiplier                   float64
	basicPrice                   Price
	limits, layers, reinsurances []coverRow
}

// coverRow is a row of Limits, Layers or Reinsurance.
type coverRow struct {
	attachment, limit, claims, current, retention, charge compute.Entry
}

func (r coverRow) cover() Cover {
	c := Cover{Limit: r.limit.Number}
	if r.attachment.Present() {
		c.Attachment = r.attachment.Number
	}
	if r.claims.Present() {
		c.ExpectedClaims = r.claims.Number
	}
	return c
}

// study is all the lines, and the multiplier that those without their own share.
type study struct {
	lines      []*line
	multiplier compute.Value
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	lines := readLines(in)
	readRows(in, lines)
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, l := range lines {
		l.complete(in)
	}
	study := study{lines: lines, multiplier: solveMultiplier(in, lines)}
	return func(run *compute.Run) error {
		study.exhibit(run.Analysis())
		return nil
	}, nil
}

func readLines(in *compute.Inputs) []*line {
	table := in.Table(linesTable)
	claims := &terms.Claims{In: in}
	lines := make([]*line, max(1, table.Len()))
	for row := range lines {
		l := &line{name: "All"}
		if table != nil {
			l.name = table.Get(row, lineName).Text()
			l.ownMultiplier = table.Get(row, equilibrium.LoadMultiplier)
		}
		get := func(f *compute.Field) compute.Entry { return in.Setting(table, row, f) }
		l.severity = get(terms.Severity)
		l.basic = get(terms.BasicLimit)
		l.alae = get(alaePerClaim)
		l.ulae = get(ulaeRatio)
		l.book.Line = Line{ALAEPerClaim: l.alae.Number, ULAERatio: l.ulae.Number, Risk: Risk{
			Severity:             l.severity.Dist,
			SeverityUncertainty:  get(equilibrium.SeverityUncertainty).Number,
			FrequencyUncertainty: get(equilibrium.FrequencyUncertainty).Number,
			CountDispersion:      get(equilibrium.CountDispersion).Number,
		}}
		l.book.Severity = claims.Or(l.severity)
		if !l.severity.Given && l.book.Severity != nil {
			in.Warn("The severity is the list of claims. If policy limits capped them, the factors for high limits " +
				"are too low.")
		}
		lines[row] = l
	}
	return lines
}

func readRows(in *compute.Inputs, lines []*line) {
	var names compute.Names
	for _, l := range lines {
		names.Add(l.name)
	}
	// each calls add for every row of a table and every line that the row belongs to.
	each := func(spec *compute.TableSpec, add func(l *line, get func(*compute.Field) compute.Entry)) {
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
	appendOnce := func(rows []coverRow, r coverRow) []coverRow {
		if slices.ContainsFunc(rows, func(o coverRow) bool {
			return o.cover().Attachment == r.cover().Attachment && o.limit.Number == r.limit.Number
		}) {
			in.Refuse(r.limit.Faultf("the limit %s is repeated within its line; keep one of the rows", r.limit.Text()))
		}
		return append(rows, r)
	}
	each(limitsTable, func(l *line, get func(*compute.Field) compute.Entry) {
		l.limits = appendOnce(l.limits, coverRow{
			limit:   get(terms.Limit),
			claims:  get(expectedClaims),
			current: get(currentILF),
		})
	})
	each(layersTable, func(l *line, get func(*compute.Field) compute.Entry) {
		l.layers = appendOnce(l.layers, coverRow{
			attachment: get(terms.Attachment),
			limit:      get(terms.LayerLimit),
			claims:     get(expectedClaims),
		})
	})
	each(reinsuranceTable, func(l *line, get func(*compute.Field) compute.Entry) {
		r := coverRow{retention: get(retention), limit: get(policyLimit), charge: get(expenseCharge)}
		if r.retention.Number >= r.limit.Number {
			in.Refuse(r.retention.Faultf(
				"the retention of %s is not below the policy limit; lower it, or remove the row",
				compute.Amount.Prose(r.retention.Number)))
		}
		l.reinsurances = append(l.reinsurances, r)
	})
}

// complete sorts the limits, settles the basic one and adds up the book.
func (l *line) complete(in *compute.Inputs) {
	if l.basic.Given && !slices.ContainsFunc(l.limits, func(r coverRow) bool {
		return r.limit.Number == l.basic.Number
	}) {
		l.limits = append(l.limits, coverRow{limit: l.basic, current: compute.Entry{Number: math.NaN()}})
	}
	if l.limits == nil {
		in.Refuse(in.Table(limitsTable).
			Faultf("no limit belongs to the line %s; add a row for it, or remove it from Lines", l.name))
		return
	}
	slices.SortFunc(l.limits, func(a, b coverRow) int { return cmp.Compare(a.limit.Number, b.limit.Number) })
	l.basic = l.basic.Or(l.limits[0].limit)
	l.book.BasicLimit = l.basic.Number
	for _, r := range slices.Concat(l.limits, l.layers) {
		c := r.cover()
		l.book.Covers = append(l.book.Covers, c)
		if math.IsInf(c.Limit, 1) && math.IsInf(l.book.Severity.Moment(2), 1) {
			in.Refuse(r.limit.Faultf("an unlimited layer has no finite variance under this severity; type a limit"))
		}
		terms.WarnAboveClaims(in, l.severity, l.book.Severity, c.Attachment+c.Limit)
	}
	l.book = NewBook(l.book.Line)
	if l.book.Price(Cover{Limit: l.basic.Number}, 0).Severity == 0 {
		in.Refuse(l.severity.Faultf("the severity is always 0, so no factor exists; type one with losses above 0"))
	}
}

// solveMultiplier gives each line its multiplier, and returns the shared one.
func solveMultiplier(in *compute.Inputs, lines []*line) compute.Value {
	var base, loss float64
	for _, l := range lines {
		if !l.ownMultiplier.Given {
			base += l.book.LoadBase()
			loss += l.book.ExpectedLoss()
		}
	}
	shared := equilibrium.ReadMultiplier(in, base, loss)
	if shared.IsNull() {
		shared = compute.Num(0)
	}
	for _, l := range lines {
		l.multiplier = shared.Float()
		if l.ownMultiplier.Given {
			l.multiplier = l.ownMultiplier.Number
		}
		l.basicPrice = l.price(Cover{Limit: l.book.BasicLimit})
	}
	return shared
}
