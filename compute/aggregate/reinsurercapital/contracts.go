package reinsurercapital

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/lattice"
	"github.com/exhibit/exhibit/reader"
)

// readCatastrophes reads the years and the events. Each contract starts in force at 100%.
func (s *study) readCatastrophes(in *compute.Inputs) {
	var names compute.Names
	add := func(table *CatastropheTable, name reader.Cell, c CatastropheContract) {
		if known := len(names.List); names.Add(c.Name) < known {
			in.Refuse(reader.Faultf(name.At, "there is already a catastrophe contract named %s; give each its own name",
				c.Name))
		}
		table.Contracts = append(table.Contracts, c)
	}
	if rows := in.Table(catastropheYearsTable); rows != nil {
		table := CatastropheTable{Set: events.Set{Model: events.Exclusive, Weights: s.readYearWeights(in, rows)}}
		for _, col := range rows.Others() {
			if header := rows.Table.Columns[col]; col > 0 {
				add(&table, header.Header, CatastropheContract{
					Name:   header.Name,
					Losses: events.Sparse(rows.Numbers(rows.Bind(col, yearLossField))),
				})
			}
		}
		if table.Contracts == nil {
			in.Refuse(rows.Faultf("the Catastrophe years table has no losses; label the years in its first column, " +
				"and add a column for each contract after that"))
		}
		s.reinsurer.Catastrophes = append(s.reinsurer.Catastrophes, table)
	}
	if read := eventtable.ReadPoisson(in); read != nil {
		table := CatastropheTable{Set: read.Set}
		for i, name := range read.Names.List {
			add(&table, read.Cells[i], CatastropheContract{Name: name, Losses: read.Account(i)})
		}
		s.reinsurer.Catastrophes = append(s.reinsurer.Catastrophes, table)
	}
}

func (s *study) readYearWeights(in *compute.Inputs, rows *compute.Rows) []float64 {
	weights, seen := rows.Numbers(yearChanceField), map[string]int{}
	if slices.Contains(rows.Others(), 0) {
		for r := range rows.Len() {
			label := rows.Table.Cell(r, 0)
			if first, repeated := seen[label.String()]; repeated && label.Kind != reader.Empty {
				in.Refuse(reader.Faultf(label.At,
					"the year %s is repeated from row %d; add up each year's losses in one row", label, first))
			}
			seen[label.String()] = int(label.At.Row)
		}
	}
	culprit := input.WholeTable(rows)
	if slices.ContainsFunc(weights, math.IsNaN) {
		years := in.Get(yearsField)
		culprit = years.Or(culprit)
		if !years.Given {
			years.Number = float64(rows.Len())
			in.Assume(yearsField, compute.Num(years.Number))
			in.Warn("Years is taken as the %s of Catastrophe years. If years with no loss were left out, type the "+
				"number simulated.", compute.Counted(rows.Len(), "row", "rows"))
		}
		for r, w := range weights {
			if math.IsNaN(w) {
				weights[r] = 1 / years.Number
			}
		}
	}
	if total := floats.SumCompensated(weights); total > 1+1e-9 {
		in.Refuse(culprit.Faultf("the chances of the catastrophe years add to %s; lower their probabilities, or "+
			"raise Years to the number simulated", compute.Number.Prose(total)))
	}
	return weights
}

// contractRows is the rows of Contracts that share a name.
type contractRows struct {
	table *compute.Rows
	rows  []int
}

// get gives the first row's entry.
func (c contractRows) get(f *compute.Field) compute.Entry { return c.table.Get(c.rows[0], f) }

func (s *study) readContracts(in *compute.Inputs, table *compute.Rows, lines *compute.Names) {
	var names, catastropheNames compute.Names
	var contracts []contractRows
	for r := range table.Len() {
		if i := names.Add(table.Get(r, capacity.ContractName).Text()); i < len(contracts) {
			contracts[i].rows = append(contracts[i].rows, r)
		} else {
			contracts = append(contracts, contractRows{table: table, rows: []int{r}})
		}
	}
	var catastrophes []*CatastropheContract
	for _, t := range s.reinsurer.Catastrophes {
		for i, c := range t.Contracts {
			catastropheNames.Add(c.Name)
			catastrophes = append(catastrophes, &t.Contracts[i])
		}
	}
	described := map[int]bool{}
	for _, c := range contracts {
		c.checkFurtherRows(in)
		name := c.get(capacity.ContractName)
		switch i := catastropheNames.Index(name.Text()); {
		case c.get(treatyLineField).Given && i >= 0:
			in.Refuse(name.Faultf("%s has a Line and is also a catastrophe contract; rename one, or empty its Line",
				name.Text()))
		case c.get(treatyLineField).Given:
			s.addTreaty(in, c, lines)
		case described[i]:
			in.Refuse(name.Faultf("%s is a second spelling of %s; spell all its rows alike", name.Text(),
				catastrophes[i].Name))
		case i >= 0:
			described[i] = true
			c.describe(in, catastrophes[i])
		case catastrophes == nil:
			in.Refuse(name.Faultf("%s has no Line, and there are no catastrophe losses for it; type its line, or "+
				"add a table Catastrophe years or Events", name.Text()))
		default:
			catastropheNames.Find(in, name.Cell, "a catastrophe contract, and it has no Line")
		}
	}
	s.cells.Remember(treatyStatus, contracts[0].get(statusField))
}

// checkFurtherRows refuses a further layer that would change more than the cover.
func (c contractRows) checkFurtherRows(in *compute.Inputs) {
	for _, r := range c.rows[1:] {
		for _, f := range []*compute.Field{
			treatyLineField, statusField, treatyAgeField, ownSeverityField, treatyLossField, treatyClaimsField,
		} {
			sized := f == treatyLossField || f == treatyClaimsField
			if e := c.table.Get(r, f); e.Given && (sized || !strings.EqualFold(e.Text(), c.get(f).Text())) {
				in.Refuse(e.Faultf("a further row of %s adds only a layer; give its %s in the first row alone, or "+
					"give this contract its own name", c.get(capacity.ContractName).Text(), f.Label))
			}
		}
	}
}

// layers gives the contract's layers, rising, and the row of the highest.
func (c contractRows) layers(in *compute.Inputs) (layers []lattice.Layer, top int) {
	rows := slices.Clone(c.rows)
	slices.SortStableFunc(rows, func(a, b int) int {
		return cmp.Compare(c.table.Get(a, collective.Attachment).Number, c.table.Get(b, collective.Attachment).Number)
	})
	reached := 0.0
	for _, top = range rows {
		attachment := c.table.Get(top, collective.Attachment)
		if attachment.Number < reached*(1-1e-12) {
			in.Refuse(attachment.Faultf(
				"this layer of %s starts inside the one below it; raise its attachment, or narrow the other",
				c.get(capacity.ContractName).Text()))
		}
		layer := lattice.Layer{
			Attachment: attachment.Number,
			Limit:      c.table.Get(top, collective.Limit).Number,
			Share:      c.table.Get(top, collective.Share).Number,
		}
		layers = append(layers, layer)
		reached = layer.Attachment + layer.Limit
	}
	return layers, top
}

func (s *study) addTreaty(in *compute.Inputs, c contractRows, lines *compute.Names) {
	name := c.get(capacity.ContractName).Text()
	loss := c.get(treatyLossField)
	claims := c.get(treatyClaimsField)
	age := c.get(treatyAgeField)
	layers, top := c.layers(in)
	t := Treaty{
		Name:     name,
		Line:     lines.Find(in, c.get(treatyLineField).Cell, "a line in Lines"),
		Severity: c.get(ownSeverityField).Dist,
		Layers:   layers,
		Quote:    c.get(statusField).Word == quoteWord,
		Age:      age.Int(),
	}
	input.NonNegative(in, c.get(ownSeverityField))
	switch {
	case loss.Given && claims.Given:
		in.Refuse(claims.Faultf("%s has both an Expected loss and Expected claims; keep one of them", name))
	case loss.Given:
		t.ExpectedLoss = loss.Number
	case claims.Given:
		t.ExpectedClaims = claims.Number
	case c.table.Has(treatyClaimsField) && !c.table.Has(treatyLossField):
		loss = claims
		fallthrough
	default:
		in.Refuse(loss.Faultf("%s has neither an Expected loss nor Expected claims; type one of them", name))
	}
	if t.Quote && t.Age > 0 {
		in.Refuse(age.Faultf("%s is a quote, so it has no age yet; empty the cell, or make it in force", name))
	}
	s.reinsurer.Treaties = append(s.reinsurer.Treaties, t)
	s.cells.Remember(treatyReach, c.table.Get(top, collective.Attachment))
	s.cells.Remember(treatyLimit, c.table.Get(top, collective.Limit))
	s.cells.Remember(treatyAge, age)
}

// describe gives a catastrophe contract its status and layers.
func (c contractRows) describe(in *compute.Inputs, contract *CatastropheContract) {
	if age := c.get(treatyAgeField); age.Int() > 0 {
		in.Refuse(age.Faultf(
			"%s is a catastrophe contract, which is settled within the year; empty its Age, or remove the contract",
			contract.Name))
	}
	if c.get(treatyLossField).Given || c.get(treatyClaimsField).Given || c.get(ownSeverityField).Given {
		in.Warn("The losses of %s come from the catastrophe table. Its expected loss, claims and severity in "+
			"Contracts are not used.", contract.Name)
	}
	layers, _ := c.layers(in)
	var ceded []events.Loss
	for _, loss := range contract.Losses {
		paid := 0.0
		for _, layer := range layers {
			paid += layer.Pays(loss.Mean)
		}
		if paid > 0 {
			ceded = append(ceded, events.Loss{Event: loss.Event, Mean: paid})
		}
	}
	if ceded == nil {
		in.Warn("No catastrophe loss reaches %s, so it needs no capital here.", contract.Name)
	}
	contract.Quote = c.get(statusField).Word == quoteWord
	contract.Losses = ceded
}
