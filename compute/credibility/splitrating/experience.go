package splitrating

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

func (s *study) readExperience(in *compute.Inputs, table, claims *compute.Rows) {
	withActuals := paneltable.Filled(table, splitloss.ActualPrimary) || paneltable.Filled(table, splitloss.ActualExcess)
	if withActuals && claims != nil {
		in.Refuse(claims.Faultf(
			"actual losses stand both here and in the Experience table at %s; remove the claims, or the actual columns",
			table.Table.At.Ref()))
	} else if !withActuals && claims == nil {
		in.Refuse(table.Faultf(
			"the experience has no actual losses; add the columns Actual primary and Actual excess, or a table Claims"))
	}
	data := splitloss.ReadPanel(in, table, withActuals)
	if in.Err() != nil {
		return
	}
	rows := data.Latest()
	all := make([]splitloss.Year, len(rows))
	histories := make([][]splitloss.Year, len(data.Risks.List))
	for i, r := range rows {
		all[i] = splitloss.YearOf(data, r, withActuals)
		histories[r.Risk] = all[i-len(histories[r.Risk]) : i+1]
	}
	s.latest = int(slices.Max(table.Numbers(paneltable.Year)))
	if claims != nil {
		addClaims(in, claims, &data.Risks, histories)
	}
	s.keepPeriod(in, data.Risks.List, histories)
	for i := 0; i < len(rows) && len(rows) <= riskpanel.LinkedRows; i++ {
		if rows[i].Year > s.latest-s.years {
			var cells [4]reader.Cell
			for k, f := range splitloss.Amounts {
				cells[k] = table.Get(rows[i].Source, f).Cell
			}
			s.cells = append(s.cells, cells)
		}
	}
}

func addClaims(in *compute.Inputs, claims *compute.Rows, risks *compute.Names, histories [][]splitloss.Year) {
	point, limit := in.Get(splitPoint), in.Get(claimLimit)
	if limit.Number < point.Number {
		in.Refuse(limit.Faultf("the claim limit is below the split point of %s; raise it, or lower the split point",
			compute.Amount.Prose(point.Number)))
	}
	losses, most := claims.Numbers(input.Loss), numeric.FirstKnown(limit.Number, math.Inf(1))
	unknown := 0
	for _, row := range input.PositiveClaims(in, claims, losses) {
		if unknown > reader.MaxFaults {
			return
		}
		name, year := claims.Get(row, paneltable.Risk), claims.Get(row, paneltable.Year)
		risk := risks.Index(name.Text())
		if risk < 0 {
			unknown++
			in.Refuse(name.Faultf("%q has no expected losses in Experience; add them there, or remove the claim",
				name.Text()))
		} else if at := slices.IndexFunc(histories[risk], func(y splitloss.Year) bool {
			return y.Year == year.Int()
		}); at < 0 {
			unknown++
			in.Refuse(year.Faultf("%s has no expected losses for %d in Experience; add them there, or remove the claim",
				name.Text(), year.Int()))
		} else {
			histories[risk][at].AddClaim(losses[row], point.Number, most)
		}
	}
}

// keepPeriod drops the years before the experience period, and the risks that have no others.
func (s *study) keepPeriod(in *compute.Inputs, names []string, histories [][]splitloss.Year) {
	older, unrated := 0, []string(nil)
	s.names, s.histories = make([]string, 0, len(names)), histories[:0]
	for risk, h := range histories {
		for ; len(h) > 0 && h[0].Year <= s.latest-s.years; h = h[1:] {
			older++
		}
		if len(h) == 0 {
			unrated = append(unrated, names[risk])
		} else {
			s.names, s.histories = append(s.names, names[risk]), append(s.histories, h)
		}
	}
	if len(s.names) == 0 {
		in.Missing("no risk has expected losses from %d to %d; fill them in, or remove the latest year's rows",
			s.latest-s.years+1, s.latest)
	}
	if older > 0 {
		in.Warn("The experience has %s older than the period, %d to %d, left out here.",
			compute.Counted(older, "row", "rows"), s.latest-s.years+1, s.latest)
	}
	if unrated != nil {
		in.Warn("With no expected losses in the period, these risks get no modification: %s.", compute.Some(unrated))
	}
}

func (s *study) primaryShare() float64 {
	var primary, all float64
	for _, h := range s.histories {
		for _, y := range h {
			primary, all = primary+y.ExpectedPrimary, all+y.Expected()
		}
	}
	if all == 0 {
		return 0.22
	}
	return primary / all
}
