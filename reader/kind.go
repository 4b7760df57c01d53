package reader

import (
	"math"
	"slices"
	"strings"
)

// Kind is a shape of table that several methods share.
type Kind uint8

// The kinds of table, in the order in which they are tried.
const (
	Plain Kind = iota
	Matrix
	EventTable
	YearLossTable
	Triangle
	ExposureList
	Panel
	ClaimList
)

// String names the kind in words, as in "event table".
func (k Kind) String() string {
	return [...]string{
		"table", "matrix", "event table", "year loss table", "triangle", "exposure list", "panel", "claim list",
	}[k]
}

// recognize gives the table the first kind that it fits with no objection.
func (t *Table) recognize() {
	t.readSerials()
	if t.spreadsAmounts() {
		return
	}
	t.layout = t.findLayout()
	for k := Matrix; k <= ClaimList && t.Len() > 0; k++ {
		if t.Fits(k) && t.objection(k) == "" {
			t.Kind = k
			return
		}
	}
	if l := t.unwordedLayout(); l != nil {
		t.layout, t.Kind = l, Triangle
	}
}

// need is a column that a kind requires: any of some roles, or what stands in for them.
type need struct {
	roles []Role
	or    func(*Table) bool
}

func anyOf(roles ...Role) need { return need{roles: roles} }

var eventLosses = need{[]Role{RoleMeanLoss}, (*Table).hasAccounts}

func (k Kind) needs() []need {
	switch k {
	case EventTable:
		return []need{anyOf(RoleEvent), anyOf(RoleRate, RoleProbability), eventLosses}
	case YearLossTable:
		return []need{anyOf(RoleEvent), anyOf(RoleSimulationYear), eventLosses}
	case ExposureList:
		return []need{anyOf(RolePolicy), anyOf(RoleLatitude), anyOf(RoleLongitude),
			{[]Role{RolePremium, RoleLimit}, func(t *Table) bool { return len(t.InsuredValues()) > 0 }}}
	case Panel:
		return []need{
			anyOf(RoleRisk), anyOf(RoleYear), anyOf(RoleExposure), anyOf(RoleLosses, RoleClaimCount, RoleRatio),
		}
	case ClaimList:
		return []need{anyOf(RoleLoss)}
	}
	return nil
}

func (t *Table) hasAny(roles ...Role) bool {
	return slices.ContainsFunc(roles, func(r Role) bool { return t.Role(r) >= 0 })
}

// unmet gives the needs of a kind that the table does not meet.
func (t *Table) unmet(k Kind) []need {
	return slices.DeleteFunc(k.needs(), func(n need) bool { return t.hasAny(n.roles...) || n.or != nil && n.or(t) })
}

// hasAccounts reports whether an event table in wide form has a column of losses.
func (t *Table) hasAccounts() bool {
	other := []Role{
		RoleEvent, RoleRate, RoleProbability, RoleSimulationYear, RoleIndependentSD, RoleCorrelatedSD, RoleSD,
		RoleExposureValue, RoleIndex, RoleSampleType, RoleEventDetail, RoleNote,
	}
	for col, c := range t.Columns {
		if c.Name != "" && !slices.ContainsFunc(other, func(r Role) bool { return t.has(col, r) }) &&
			t.mostly(col, isNumber) {
			return true
		}
	}
	return false
}

// Fits reports whether the table has the columns that a kind requires. It asks
// less than Kind does, and serves where the user has named the method: a short
// list with only Loss fits ClaimList, and covariances fit Matrix.
func (t *Table) Fits(k Kind) bool {
	switch k {
	case Plain:
		return true
	case Matrix:
		shared := len(t.diagonal())
		return shared > 0 && 2*shared >= min(t.Len(), len(t.Columns)-1)
	case Triangle:
		return t.layout != nil
	case YearLossTable:
		return len(t.unmet(k)) == 0 && !t.hasAny(RoleRate, RoleProbability)
	}
	return len(t.unmet(k)) == 0
}

// diagonal gives the cells whose row and column have the same label.
func (t *Table) diagonal() []Cell {
	if t.bare || t.Len() > maxColumns {
		return nil
	}
	cols := map[string]int{}
	for col, c := range t.Columns[1:] {
		cols[Key(c.Header.String())] = col + 1
	}
	delete(cols, "")
	var cells []Cell
	for row := range t.Len() {
		if col, ok := cols[Key(t.Cell(row, 0).String())]; ok {
			cells = append(cells, t.Cell(row, col))
		}
	}
	return cells
}

// objection says why a table that fits a kind is not taken for one unasked, or gives "".
func (t *Table) objection(k Kind) string {
	hasClaim := t.hasAny(RoleClaim)
	switch {
	case k == Matrix:
		return t.matrixObjection()
	case k == Triangle:
		return t.triangleObjection()
	case k != ClaimList && hasClaim:
		return "it has a claim column"
	case k == ClaimList && hasClaim && t.lossIsIncurred() && t.repeats(t.Role(RoleClaim)):
		return "some claims have several rows"
	case k != ClaimList || hasClaim || t.Named("Claims", "Claim list"):
		return ""
	case t.Len() < 30 || t.lossIsIncurred() || t.hasAny(RolePremium, RoleExposure, RoleRate, RoleProbability) ||
		t.oneRowAYear():
		return "it has neither a Claim column nor the caption Claims"
	}
	return ""
}

// lossIsIncurred reports whether a claim list's incurred stands in for a column Loss.
func (t *Table) lossIsIncurred() bool { return t.Column(lossHeaders...) < 0 }

func (t *Table) matrixObjection() string {
	diagonal := t.diagonal()
	if len(diagonal) != t.Len() || t.Len() != len(t.Columns)-1 || t.Len() < 2 {
		return "its labels are not the same across and down"
	}
	ones := count(diagonal, func(c Cell) bool { return isNumber(c) && math.Abs(c.Number-1) < 1e-9 })
	if ones == 0 || ones+count(diagonal, isVoid) < len(diagonal) {
		return "its diagonal is not all ones"
	}
	return ""
}

func (t *Table) oneRowAYear() bool {
	col := max(t.Role(RoleYear), t.Role(RoleOrigin))
	return col >= 0 && t.Cell(0, col).Kind != Date && !t.repeats(col)
}

// Nearest says what a Plain table came closest to and what it lacks, as in
// "it would be an event table with a Rate or Probability column"; or "".
func (t *Table) Nearest() string {
	switch {
	case t.modelOutput() != "":
		return t.modelOutput()
	case t.Kind != Plain:
		return ""
	case t.Len() == 0:
		return "it has a header and no rows"
	}
	for _, k := range [...]Kind{Triangle, EventTable, YearLossTable, ExposureList, Panel, Matrix} {
		if t.Fits(k) {
			return "it would be " + withArticle(k.String()) + ", but " + t.objection(k)
		}
	}
	if lack := t.triangleLack(); lack != "" {
		return "it would be a triangle with " + lack
	}
	for _, k := range [...]Kind{EventTable, ExposureList, Panel} {
		if unmet := t.unmet(k); len(unmet) == 1 && (k != EventTable || t.hasAny(RoleEvent) || t.hasAny(RoleMeanLoss)) {
			return "it would be " + withArticle(k.String()) + " with " + t.spellNeed(unmet[0])
		}
	}
	switch {
	case t.Fits(ClaimList):
		return "it would be a claim list, but " + t.objection(ClaimList)
	case t.hasAny(RoleClaim):
		return "it would be a claim list with " + t.spellNeed(anyOf(RoleLoss))
	}
	return ""
}

// spellNeed names a missing column, and the header that may be it misspelled.
func (t *Table) spellNeed(n need) string {
	var names, strays []string
	for _, c := range t.Columns {
		if !hasRole(c.Name) {
			strays = append(strays, c.Name)
		}
	}
	hint := ""
	for _, r := range n.roles {
		names = append(names, r.String())
		if near := Nearest(r.String(), strays); near != "" && hint == "" {
			hint = " (is " + near + " that column?)"
		}
	}
	return withArticle(strings.Join(names, " or ")) + " column" + hint
}

func withArticle(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiouAEIOU") {
		return "an " + noun
	}
	return "a " + noun
}
