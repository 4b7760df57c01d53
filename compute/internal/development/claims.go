package development

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// What a list with a claim column gives beyond its sums: other origins, counts, and losses under a cap.

const noClaim = -1

var originHeaders = map[string]*regexp.Regexp{
	"accident": regexp.MustCompile(`\b(accident|acc|loss|occurrence|injury|ay|aq|dol)\b`),
	"report":   regexp.MustCompile(`\b(report|reported|notified|notification|ry)\b`),
	"policy":   regexp.MustCompile(`\b(policy|pol|underwriting|uw|inception|treaty|py|uy|uwy|yoa|account)\b`),
}

// originChooser gives the column of each list that Origin by names, or -1.
func originChooser(in *compute.Inputs) func(*reader.Table) int {
	if !in.Given(originByParam) {
		return func(*reader.Table) int { return -1 }
	}
	e := in.Get(originByParam)
	return func(t *reader.Table) int {
		if !t.IsList() || e.Word == "" {
			return -1
		}
		for _, header := range reader.RoleOrigin.Headers() {
			if col := t.Column(header); col >= 0 && originHeaders[e.Word].MatchString(lower(header)) {
				return col
			}
		}
		in.Refuse(
			e.Faultf("the list in %s has no %s year or date; add the column, or choose another origin", t.At, e.Word))
		return -1
	}
}

// event is one row of one claim, in one of the sources that are followed together.
type event struct {
	cell
	source int
}

// claimState is where a claim stands at a valuation.
type claimState struct {
	cell             // of its last row
	levels []float64 // to date, by source
	listed []bool    // whether the source has a row at this valuation
}

// followClaims calls visit for each claim at each valuation at which it has a row, in order. first marks a new claim.
func followClaims(members []member, visit func(state *claimState, first bool)) {
	var events []event
	for k, m := range members {
		for _, c := range m.cells {
			if c.filled() && c.claim != noClaim {
				events = append(events, event{cell: c, source: k})
			}
		}
	}
	slices.SortStableFunc(events, func(a, b event) int {
		return cmp.Or(cmp.Compare(a.claim, b.claim), a.origin.Start-b.origin.Start, a.age-b.age)
	})
	state := claimState{levels: make([]float64, len(members)), listed: make([]bool, len(members))}
	sameClaim := func(i, j int) bool {
		return events[i].claim == events[j].claim && events[i].origin == events[j].origin
	}
	first := true
	for i, e := range events {
		if !members[e.source].source.incremental && !state.listed[e.source] {
			state.levels[e.source] = 0
		}
		state.cell = e.cell
		state.levels[e.source] += e.Number
		state.listed[e.source] = true
		more := i+1 < len(events) && sameClaim(i, i+1)
		if more && events[i+1].age == e.age {
			continue
		}
		visit(&state, first)
		clear(state.listed)
		first = !more
		if first {
			clear(state.levels)
		}
	}
}

// countClaims adds triangles of reported and closed counts to each list with a claim column.
func countClaims(in *compute.Inputs, sources []*Source) []*Source {
	if !in.Given(countClaimsParam) || !in.Get(countClaimsParam).Yes() {
		return sources
	}
	var all []*Source
	for _, table := range byTable(sources) {
		all = slices.Concat(all, table, countsOf(in, table))
	}
	if len(all) == len(sources) {
		in.Refuse(in.Get(countClaimsParam).Faultf("no list has a claim column to count; add one, or remove the row"))
	}
	return all
}

func countsOf(in *compute.Inputs, table []*Source) []*Source {
	var followed []*Source
	for _, s := range table {
		isFirst := !slices.ContainsFunc(followed, func(other *Source) bool { return other.Measure == s.Measure })
		if s.claims != nil && s.Measure != Premium && s.component == recognition.Loss && isFirst {
			followed = append(followed, s)
		}
	}
	if followed == nil {
		return nil
	}
	index := func(m Measure) int { return slices.IndexFunc(followed, func(s *Source) bool { return s.Measure == m }) }
	paid, incurred, reserve := index(Paid), index(Incurred), index(Case)
	reported := followed[0].emptyCounts("Reported claim counts")
	closed := followed[0].emptyCounts("Closed claim counts")
	for i := range reported.parts {
		members := make([]member, len(followed))
		for k, s := range followed {
			members[k] = member{source: s, cells: s.parts[i].cells}
		}
		wasClosed := 0
		followClaims(members, func(state *claimState, first bool) {
			if first {
				wasClosed = 0
				reported.parts[i].cells = append(reported.parts[i].cells, state.withAmount(1))
			}
			outstanding := math.NaN()
			if reserve >= 0 {
				outstanding = state.levels[reserve]
			} else if paid >= 0 && incurred >= 0 {
				outstanding = state.levels[incurred] - state.levels[paid]
			}
			if isClosed := rank(math.Abs(outstanding) < 0.005); isClosed != wasClosed {
				closed.parts[i].cells = append(closed.parts[i].cells, state.withAmount(float64(isClosed-wasClosed)))
				wasClosed = isClosed
			}
		})
	}
	counts := []*Source{reported, closed}
	if reserve < 0 && min(paid, incurred) < 0 {
		counts = counts[:1]
		reported.warn("Closed claims are not counted, since the list in %s has no case reserves.", reported.Table.At)
	}
	shareOrigins(counts)
	in.Explain(reported.Table,
		"Each claim is counted as reported from its first row, and as closed while its case reserve is 0.")
	return counts
}

// emptyCounts gives a source of movements in counts, with this one's segments and valuations.
func (s *Source) emptyCounts(label string) *Source {
	counts := *s
	counts.Label, counts.Measure = label, Counts
	counts.incremental, counts.summed = true, true
	counts.claims, counts.warnings = nil, nil
	counts.diagonals = slices.Clone(s.diagonals)
	counts.parts = make([]part, len(s.parts))
	for i, p := range s.parts {
		counts.parts[i].names = p.names
	}
	return &counts
}

// largeClaim is a claim that is over the cap at the valuation.
type largeClaim struct {
	name   string
	origin triangle.Origin
	amount float64
}

// capping is what the cap took out of one segment.
type capping struct {
	limit compute.Value
	over  [Premium][]largeClaim // by measure
}

// capClaims limits each claim's amounts to date to the Loss cap of its segment.
func (b *Book) capClaims(in *compute.Inputs) {
	byColumn := slices.ContainsFunc(in.Peek(segmentSettingsTable), func(t *reader.Table) bool {
		return t.Column(lossCapSetting.Plain.Label) >= 0
	})
	if !byColumn && !in.Given(lossCapSetting.Plain) {
		return
	}
	settings := b.Settings(in)
	for _, study := range b.Studies {
		for _, seg := range study.Segments {
			members := slices.Concat(seg.members[Paid], seg.members[Incurred], seg.members[Losses])
			if members == nil || study.component != recognition.Loss {
				continue
			}
			lead := members[0].source
			e := settings.GetIf(false, lossCapSetting, &Series{Segment: seg, Measure: lead.Measure, Table: lead.Table})
			unlisted := slices.IndexFunc(slices.Concat(members, seg.members[Case]), func(m member) bool {
				return m.source.claims == nil || m.source.Table != lead.Table
			})
			switch {
			case !e.Given || in.Err() != nil || math.IsInf(e.Number, 1):
			case unlisted >= 0:
				in.Refuse(e.Faultf(
					"a cap needs the losses claim by claim, in one list; give the table in %s a claim column, "+
						"or remove the cap", lead.Table.At))
			default:
				seg.applyCap(e, lead.claims)
			}
		}
	}
}

// applyCap adds, for each claim over the limit, cells that take the excess off again.
func (seg *Segment) applyCap(limit compute.Entry, names []string) {
	seg.capping = &capping{limit: limit.Value()}
	var members []member
	var measures []Measure
	for _, m := range [...]Measure{Paid, Incurred, Losses, Case} {
		if own := seg.members[m]; own != nil {
			// Segment by may have put several parts into the segment, and a claim may be in more than one.
			pooled := member{source: own[0].source}
			for _, part := range own {
				pooled.cells = append(pooled.cells, part.cells...)
			}
			members = append(members, pooled)
			measures = append(measures, m)
		}
	}
	paid := slices.Index(measures, Paid)
	excessOver := func(amount float64) float64 { return max(0, amount-limit.Number) }
	takenOff := make([][]cell, len(members))
	before := make([]float64, len(members))
	var latest [Premium]map[int32]largeClaim
	followClaims(members, func(state *claimState, first bool) {
		if first {
			clear(before)
		}
		for k, m := range measures {
			amount, excess := state.levels[k], excessOver(state.levels[k])
			if m == Case && paid >= 0 { // what is left of the limit after the payments
				m, amount = Incurred, amount+state.levels[paid]
				excess = excessOver(amount) - excessOver(state.levels[paid])
			}
			switch {
			case members[k].source.incremental && excess != before[k]:
				takenOff[k] = append(takenOff[k], state.withAmount(before[k]-excess))
			case !members[k].source.incremental && excess != 0 && state.listed[k]:
				takenOff[k] = append(takenOff[k], state.withAmount(-excess))
			}
			before[k] = excess
			if m < Premium && (measures[k] != Case || !slices.Contains(measures, Incurred)) {
				latest[m] = noteIfLarge(latest[m], state, names, amount, limit.Number)
			}
		}
	})
	for k, m := range measures {
		members[k].cells = append(members[k].cells, takenOff[k]...)
		seg.members[m] = members[k : k+1]
	}
	for m, claims := range latest {
		seg.capping.over[m] = slices.SortedFunc(maps.Values(claims), func(a, b largeClaim) int {
			return cmp.Or(a.origin.Start-b.origin.Start, cmp.Compare(b.amount, a.amount), cmp.Compare(a.name, b.name))
		})
	}
}

func noteIfLarge(
	claims map[int32]largeClaim,
	state *claimState,
	names []string,
	amount, limit float64,
) map[int32]largeClaim {
	if amount <= limit {
		delete(claims, state.claim)
		return claims
	}
	if claims == nil {
		claims = map[int32]largeClaim{}
	}
	claims[state.claim] = largeClaim{name: names[state.claim], origin: state.origin, amount: amount}
	return claims
}
