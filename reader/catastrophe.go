package reader

import (
	"slices"
	"strings"
)

// modelOutput says why a catastrophe model's table is neither events nor claims, or gives "".
// The names are those of Oasis's Open Results Data.
func (t *Table) modelOutput() string {
	const fix = "; give the moment or sample period loss table (MPLT or SPLT), or an event table with rates"
	heading := func(names ...string) string {
		if col := t.Column(names...); col >= 0 && t.anyFilled(t.Columns[col].col) {
			return t.Columns[col].Name
		}
		return ""
	}
	if !t.hasAny(RoleMeanLoss, RoleLoss) || t.hasAny(RoleClaim) {
		return ""
	}
	if !t.hasAny(RoleEvent) {
		if curve := heading("EPType", "EPCalc", "Return period"); curve != "" && !t.declared {
			return "with its column " + curve + " it is a finished curve, and no list of losses" + fix
		}
		return ""
	}
	if quantile := heading("Quantile", "Percentile"); quantile != "" {
		return "under " + quantile + " its rows are quantiles of one loss, which cannot be added" + fix
	}
	if sample := heading("Sample ID", "sidx"); sample != "" &&
		!t.hasAny(RoleSimulationYear, RoleRate, RoleProbability) {
		return "under " + sample + " its rows are samples of events that have no period or rate" + fix
	}
	return ""
}

// nameEvents finds the events of a table that has a rate or probability and a loss, but no header
// for them: they are in the one other column whose values all differ.
func (t *Table) nameEvents() {
	if t.declared || t.hasAny(RoleEvent, RoleClaim, RolePolicy, RoleRisk, RolePremium, RoleYear, RoleOrigin) ||
		!t.hasAny(RoleRate, RoleProbability) || !t.hasAny(RoleMeanLoss) || t.Len() < 2 {
		return
	}
	var candidates []int
	for col, c := range t.Columns {
		isFree := !hasRole(c.Name) || Key(c.Name) == "name"
		if isFree && t.mostly(col, func(c Cell) bool { return c.whole() || isText(c) }) && !t.repeats(col) {
			candidates = append(candidates, col)
		}
	}
	if len(candidates) > 1 {
		candidates = slices.DeleteFunc(candidates, func(col int) bool {
			return !strings.HasSuffix(Key(t.Columns[col].Name), "id")
		})
	}
	if len(candidates) == 1 {
		t.Columns[candidates[0]].keys[2] = roleKeys[RoleEvent][0]
	}
}
