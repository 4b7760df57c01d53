package compute

import "strconv"

// The parameters that any sheet may have.
var (
	methodParam = &Field{
		Label:     "Method",
		Also:      []string{"Methods"},
		Otherwise: "every method that the tables can feed",
		Help:      "The methods to run on this sheet, with commas.",
	}
	titleParam = &Field{Label: "Title", Help: "The name of the analysis."}

	// Seed steers everything random.
	Seed = &Field{
		Label:   "Seed",
		Type:    Year,
		Range:   AtLeast(0),
		Default: "1",
		Help:    "The same seed gives the same simulations.",
	}

	company       = &Field{Label: "Company", Help: "Whose figures these are."}
	logo          = &Field{Label: "Logo", Help: "A PNG or JPEG file for the cover."}
	purpose       = &Field{Label: "Purpose", Help: "What the report is for."}
	intendedUsers = &Field{Label: "Intended users", Help: "Who may rely on it."}
	valuationDate = &Field{Label: "Valuation date", Help: "The date printed on each exhibit. It changes no figure."}
	currency      = &Field{Label: "Currency", Help: "Printed on each exhibit."}
	units         = &Field{Label: "Units", Help: "Such as thousands. Printed on each exhibit; nothing is rescaled."}
	draft         = &Field{Label: "Draft", Type: Flag, Default: "no", Help: "Marks every page DRAFT."}
	reliances     = &Field{
		Label: "Reliances",
		Also:  []string{"Reliances and limitations"},
		Help:  "A paragraph of reliances and limitations.",
	}
	preparedBy = &Field{Label: "Prepared by", Help: "A name to print under a line to sign on."}
	reviewedBy = &Field{Label: "Reviewed by", Help: "A second such name."}
)

// Simulations declares the number of simulations, whose default goes by the cost of a draw.
func Simulations(usual int) *Field {
	return &Field{
		Label:   "Simulations",
		Type:    Count,
		Range:   AtLeast(100).AtMost(1e7),
		Default: strconv.Itoa(usual),
		Help:    "How many to run. More take longer and have less sampling error.",
	}
}

// GeneralParams gives the parameters that any sheet may have, whatever its methods.
func GeneralParams() []*Field {
	simulations := Simulations(0)
	simulations.Default, simulations.Otherwise = "", "each method's own"
	return []*Field{methodParam, titleParam, Seed, simulations,
		company, logo, purpose, intendedUsers, valuationDate, currency, units, draft, reliances,
		preparedBy, reviewedBy, detailParam}
}

// identity reads whose report it is from the settings and from every sheet.
func (p *Plan) identity() Identity {
	text := func(f *Field) string { return p.first(f, p.sheets).cell.String() }
	id := Identity{
		Company: text(company), Logo: text(logo), Purpose: text(purpose), IntendedUsers: text(intendedUsers),
		ValuationDate: text(valuationDate), Currency: text(currency), Units: text(units), Reliances: text(reliances),
		PreparedBy: text(preparedBy), ReviewedBy: text(reviewedBy),
	}
	if given := p.first(draft, p.sheets); given.origin != "" {
		e, problem := draft.read(given.cell, false, nil)
		if problem != "" {
			p.faults = append(p.faults, given.fault(draft.Label+": "+problem))
		}
		id.Draft = e.Yes()
	}
	return id
}
