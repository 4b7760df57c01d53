package indexhedge

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/reader"
)

var (
	locationName = &compute.Field{Label: "Location", Help: "A county, postal code or other area."}
	damage       = &compute.Field{
		Label: "Damage",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The loss for each unit of exposure.",
	}
	indexExposure = &compute.Field{
		Label:   "Index",
		Also:    reader.RoleIndex.Headers()[1:],
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The index's exposure there.",
	}

	bareEventsTable = &compute.TableSpec{
		Caption:  "Events",
		Help:     "With Damage and Exposures, in place of an event table.",
		Required: []*compute.Field{eventtable.Event},
		Optional: []*compute.Field{eventtable.Rate, eventtable.Probability},
	}
	damageTable = &compute.TableSpec{
		Caption:  "Damage",
		Help:     "What each event does at each location. A pair left out is 0.",
		Required: []*compute.Field{eventtable.Event, locationName, damage},
	}
	exposuresTable = &compute.TableSpec{
		Caption:  "Exposures",
		Help:     "What the index and each account have at each location.",
		Required: []*compute.Field{locationName, indexExposure},
		Key:      []*compute.Field{locationName},
		Others:   "one column of exposure for each account",
	}
)

// readDamage reads losses given as exposure times damage, by location.
func readDamage(in *compute.Inputs) (l eventLosses) {
	listed := in.Table(bareEventsTable)
	damages := in.Table(damageTable)
	exposures := in.Table(exposuresTable)
	if listed == nil || damages == nil || exposures == nil {
		in.Missing("losses by location need all three tables Events, Damage and Exposures; add what is missing, or " +
			"give one event table with an Index column")
	}
	if in.Err() != nil {
		return l
	}
	columns := l.readExposures(in, exposures)
	l.events = eventtable.ReadFrequencies(in, listed)
	if in.Err() != nil {
		return l
	}
	var eventNames, locations compute.Names
	for i := range l.events.Len() {
		eventNames.Add(l.events.Name(i))
	}
	for row := range exposures.Len() {
		locations.Add(exposures.Get(row, locationName).Text())
	}
	rates := make([]events.Loss, 0, damages.Len())
	for row := 0; row < damages.Len() && row-len(rates) <= reader.MaxFaults; row++ {
		event := eventNames.Find(in, damages.Get(row, eventtable.Event).Cell, "an event in Events")
		location := locations.Find(in, damages.Get(row, locationName).Cell, "a location in Exposures")
		if event >= 0 && location >= 0 {
			rates = append(rates, events.Loss{
				Event:   int32(event),
				Account: int32(location),
				Mean:    damages.Get(row, damage).Number,
			})
		}
	}
	byLocation := events.NewTable(l.events.Set, exposures.Len(), rates)
	if byLocation.Repeats > 0 {
		in.Warn("In Damage, %s an event and location of an earlier row. They were added together.",
			compute.Counted(byLocation.Repeats, "row repeats", "rows repeat"))
	}
	losses := func(exposure []float64) []float64 {
		sums := make([]float64, byLocation.Len())
		for event := range sums {
			for _, rate := range byLocation.Event(event) {
				sums[event] += rate.Mean * exposure[rate.Account]
			}
		}
		return sums
	}
	index := exposures.Numbers(indexExposure)
	l.index = losses(index)
	l.indexExposure = floats.Sum(index)
	l.indexAt = indexHeader(exposures)
	l.ofAccount = func(i int) []events.Loss { return events.Sparse(losses(columns[i])) }
	return l
}

// readExposures names the accounts and gives their exposures by location.
func (l *eventLosses) readExposures(in *compute.Inputs, rows *compute.Rows) (columns [][]float64) {
	for _, col := range rows.Others() {
		c := rows.Table.Columns[col]
		if c.Name == "" || describes(rows.Table, col) {
			rows.Unread(col)
			continue
		}
		exposure := rows.Numbers(rows.Bind(col, indexExposure))
		if l.names.Add(c.Name) < len(columns) {
			in.Refuse(reader.Faultf(c.Header.At, "a second column is headed %s; rename or remove one of them", c.Name))
		}
		l.cells = append(l.cells, c.Header)
		l.exposures = append(l.exposures, floats.Sum(exposure))
		columns = append(columns, exposure)
	}
	if columns == nil {
		in.Refuse(rows.Faultf("the table has no account; add a column of exposure for each insurer"))
	}
	return columns
}

// describes reports whether a column says something of a location, such as its name or latitude, and is no exposure.
func describes(t *reader.Table, col int) bool {
	if slices.Contains(t.Roles(reader.RoleEventDetail), col) {
		return true
	}
	for row := range t.Len() {
		if kind := t.Cell(row, col).Kind; kind == reader.Number || kind == reader.Error {
			return false
		}
	}
	return true
}
