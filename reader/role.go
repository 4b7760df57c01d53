package reader

import (
	"slices"
	"strings"
)

// Role is what a column means in one of the shared kinds of table. Recognition
// and the methods find columns by role, so both accept the same spellings.
type Role uint8

// The roles of columns.
const (
	// Event tables and year loss tables.
	RoleEvent Role = iota
	RoleRate
	RoleProbability
	RoleSimulationYear
	RoleAccount
	RoleMeanLoss
	RoleIndependentSD
	RoleCorrelatedSD
	RoleSD // a lone standard deviation, which counts as correlated
	RoleExposureValue
	RoleIndex
	RoleSampleType
	RoleEventDetail // describes an event, and is never an account

	// Exposure lists. See also Table.InsuredValues.
	RolePolicy
	RoleLocation
	RoleLatitude
	RoleLongitude
	RolePremium
	RoleLimit
	RoleLine
	RolePeril

	// Panels.
	RoleRisk
	RoleYear
	RoleExposure
	RoleLosses
	RoleClaimCount
	RoleRatio

	// Claim lists.
	RoleClaim
	RoleLoss

	// Triangles in long form.
	RoleOrigin
	RoleAge
	RoleValuation

	// RoleNote is a column of comments, in any table.
	RoleNote
)

var roleHeaders = [...][]string{
	RoleEvent:          list("Event, Event ID, Event num, Event number, Event no"),
	RoleRate:           list("Rate, Annual rate, Event rate, Frequency, Freq, Annual frequency, Lambda"),
	RoleProbability:    list("Probability, Prob, Annual probability"),
	RoleSimulationYear: list("Year, Year ID, Simulation year, Period, Period ID, Period no, Trial"),
	RoleAccount: list(
		"Account, Account ID, Account name, AccGrpID, Portfolio, Contract, Treaty, LOB, Summary ID"),
	RoleMeanLoss: list(
		"Loss, Losses, Mean, Mean loss, PerspValue, Expected loss, Gross loss, Ground up, Ground up loss"),
	RoleIndependentSD: list("StdDevI, SDevI, SDI, Independent SD, SD independent"),
	RoleCorrelatedSD:  list("StdDevC, SDevC, SDC, Correlated SD, SD correlated"),
	RoleSD:            list("SD, StdDev, Standard deviation, SD loss"),
	RoleExposureValue: list("ExpValue, Exposure, Exposure value, Max loss, Exp"),
	RoleIndex:         list("Index, Industry, Industry loss"),
	RoleSampleType:    list("Sample type"),
	RoleEventDetail: list(
		"Name, Description, Peril, Region, Magnitude, Category, Day, Latitude, Longitude, PerspCode, AnlsID, Total"),

	RolePolicy: list("Policy, Policy ID, Policy number, Policy no, Policy num, Policy ref, AccNumber, PolNumber, " +
		"Account, Account ID, Account number, Account no"),
	RoleLocation: list(
		"Location, Location ID, Location number, Location no, Location name, LocNumber, LocID, LocName"),
	RoleLatitude:  list("Latitude, Lat"),
	RoleLongitude: list("Longitude, Lon, Long, Lng"),
	RolePremium:   list("Premium, Premiums, Written premium, Earned premium, Annual premium"),
	RoleLimit:     list("Limit, TIV, Total insured value, Insured value, Sum insured"),
	RoleLine:      list("Line, Line of business, LOB"),
	RolePeril:     list("Peril"),

	RoleRisk: list("Risk, Class, Territory, Account, Company, Risk ID, Class code"),
	RoleYear: list("Year, Accident year, Policy year, Underwriting year, Calendar year, Report year, AY, PY"),
	RoleExposure: list(
		"Exposure, Exposures, Earned exposure, Earned exposures, Premium, Earned premium, Payroll, Weight"),
	RoleLosses:     list("Losses, Loss, Incurred losses, Incurred loss"),
	RoleClaimCount: list("Claims, Claim count, Claim counts, Number of claims"),
	RoleRatio:      list("Ratio, Loss ratio"),

	RoleClaim: list("Claim, Claim ID, Claim number, Claim no, Claim num, Claim ref, Claim reference, Claim nbr, " +
		"Claim key, Claimant, Claimant ID"),
	RoleLoss: slices.Concat(lossHeaders,
		list("Incurred, Total incurred, Incurred loss, Incurred losses, Incurred amount, Gross incurred, Case "+
			"incurred")),

	RoleOrigin: slices.Concat(list("Origin"),
		phrases(
			"Origin, Accident, Acc, Loss, Occurrence, Incurred, Injury, Policy, Pol, Underwriting, UW, Treaty, Report",
			"month, quarter, qtr, half, half year, period, year, yr"),
		list("AY, AQ, PY, UY, UWY, RY, YOA, Year of account, Year of origin, Year of loss, Cohort, Years in which "+
			"losses were incurred"),
		phrases("Origin, Accident, Loss, Occurrence, Incurred, Injury", "date"),
		list("Date of loss, Date of accident, DOL"),
		policyDates, reportDates),
	RoleAge: slices.Concat(list("Age, Lag, Development, Dev, Maturity, Delay, DY, Months, Months of development, "+
		"Years of development, Age in months, Age in years, Months of maturity"),
		phrases("Development, Dev, Age, Lag, Maturity, Evaluation",
			"lag, age, months, month, quarters, quarter, qtr, period, years, year, yr")),
	RoleValuation: slices.Concat(
		list("Valuation, Evaluation, As of, As at, Valued, Valued at, Valued as of, CY, Year end"),
		phrases("Valuation, Val, Evaluation, Eval, As of, As at, Calendar, Cal, Development, Dev, Statement, "+
			"Accounting, Transaction, Payment", "date, month, quarter, qtr, half, half year, period, year, yr"),
		transactionDates),

	RoleNote: list("Note, Notes, Comment, Comments, Remark, Remarks, Description, Reason, Explanation"),
}

var (
	lossHeaders = list("Loss, Losses, Loss amount, Claim amount, Claim size")
	policyDates = list("Policy effective date, Policy inception date, Policy start date, Inception date")
	reportDates = list("Report date, Reported date, Date reported, Notified date, Notification date")
	// bookingDates may as well stand in a list with one row for each claim.
	bookingDates = slices.Concat(phrases("Paid, Trans, Txn, Posting, Booking, Movement", "date"),
		list("Date paid, Date of payment, Date of transaction"))
	transactionDates = slices.Concat(list("Transaction date, Payment date"), bookingDates)
)

func list(s string) []string { return strings.Split(s, ", ") }

// phrases gives every first word with every second.
func phrases(first, second string) []string {
	var out []string
	for _, a := range list(first) {
		for _, b := range list(second) {
			out = append(out, a+" "+b)
		}
	}
	return out
}

var roleKeys = func() (keys [len(roleHeaders)][]string) {
	for r, headers := range roleHeaders {
		for _, h := range headers {
			keys[r] = append(keys[r], Key(h))
		}
	}
	return keys
}()

// Headers lists the role's spellings, the usual one first. Where a table has
// several of them, the earliest is taken.
func (r Role) Headers() []string { return slices.Clone(roleHeaders[r]) }

// String gives the role's usual header.
func (r Role) String() string { return roleHeaders[r][0] }

func (r Role) spells(header string) bool { return slices.Contains(roleKeys[r], Key(InEnglish(header))) }

// hasRole reports whether a text is the header of any role.
func hasRole(header string) bool {
	key := Key(InEnglish(header))
	if strings.Contains(key, "incurred") && !RoleLosses.spells(header) && !RoleOrigin.spells(header) {
		return false // as likely a triangle's caption
	}
	return slices.ContainsFunc(roleKeys[:], func(keys []string) bool { return slices.Contains(keys, key) })
}

// Role finds the column that has a role, or gives -1.
func (t *Table) Role(r Role) int { return t.find(roleKeys[r]) }

// Roles finds every column that has a role, from left to right.
func (t *Table) Roles(r Role) []int {
	var cols []int
	for i := range t.Columns {
		if t.has(i, r) {
			cols = append(cols, i)
		}
	}
	return cols
}

func (t *Table) has(col int, r Role) bool {
	return slices.ContainsFunc(t.Columns[col].keys[:], func(k string) bool { return slices.Contains(roleKeys[r], k) })
}

// InsuredValues finds the columns of an OED location file whose sum is a
// location's insured value: BuildingTIV, OtherTIV, ContentsTIV and BITIV.
func (t *Table) InsuredValues() []int {
	var cols []int
	for i, c := range t.Columns {
		w := words(c.Name)
		if k := Key(c.Name); strings.HasSuffix(k, "tiv") && k != "tiv" && !strings.HasPrefix(k, "total") &&
			w[0] != "sum" {
			cols = append(cols, i)
		}
	}
	return cols
}
