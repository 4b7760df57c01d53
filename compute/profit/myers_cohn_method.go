package profit

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

var (
	filingRiskFree      = input.Otherwise(rate("Risk-free rate", anyRate, "", "Discounts premium and the tax on investment income."), "indicated by Treasury yields, else required")
	liabilityBeta       = &compute.Field{Label: "Liability beta", Type: compute.Number, Default: "0", Help: "The beta of losses. A negative one earns a reward for risk."}
	filingMarketPremium = input.Otherwise(rate(marketPremium.Label, anyRate, "", marketPremium.Help), "indicated by Market returns, else 0")
	filingAdjustedRate  = input.Otherwise(rate("Risk-adjusted rate", anyRate, "", "Discounts losses and expenses."), "risk-free rate + liability beta × market risk premium")
	premiumToSurplus    = &compute.Field{Label: "Premium to surplus", Type: compute.Number, Range: compute.Above(0), Default: "2", Help: "Surplus is committed at this ratio, and released as losses and expenses are paid."}
	underwritingTax     = rate("Underwriting tax rate", taxing, "21%", "The income tax rate on underwriting profit.")
	investmentTax       = input.Otherwise(rate("Investment tax rate", taxing, "", "The income tax rate on investment income, state tax included."), "the underwriting tax rate")
	filingTaxDiscount   = input.Otherwise(rate("Tax discount rate", anyRate, "", "The rate at which reserves are discounted for tax."), "indicated by Federal rates, else none")
	reserveDiscounting  = &compute.Field{Label: "Reserve discounting", Type: compute.Flag, Default: "yes", Help: "Whether reserves are discounted for tax."}
	unearnedRatio       = &compute.Field{Label: "Unearned premium ratio", Type: compute.Ratio, Range: compute.AtLeast(0).Below(1), Otherwise: "from the three amounts below, else 0",
		Help: "The unearned premium reserve as a share of written premium."}
	openingUnearned    = &compute.Field{Label: "Opening unearned premium", Type: compute.Amount, Range: compute.AtLeast(0), Help: "At the start of a year."}
	closingUnearned    = &compute.Field{Label: "Closing unearned premium", Type: compute.Amount, Range: compute.AtLeast(0), Help: "At the end of that year."}
	writtenPremium     = &compute.Field{Label: "Written premium", Type: compute.Amount, Range: compute.Above(0), Help: "In that year."}
	revenueOffset      = rate("Revenue offset", taxing, "20%", "The share of the unearned premium reserve that is taxed.")
	expensesDeducted   = &compute.Field{Label: "Expenses deducted", Choices: compute.Choices("as_paid", "as_earned"), Default: "as paid", Help: "When expenses that are not reserved are deducted for tax."}
	premiumDiscount    = rate("Premium discount", taxing, "0", "As a share of standard premium.")
	investmentExpenses = rate("Investment expenses", taxing, "0", "As a share of standard premium.")
	premiumTaxRate     = rate("Premium tax rate", taxing, "0", "Used only for the indicated dividend.")
	lossDelay          = &compute.Field{Label: "Loss delay", Type: compute.Year, Unit: "quarters", Range: compute.AtLeast(-40).AtMost(400), Default: "0", Help: "Shifts the loss flow later, or if negative earlier."}
	gradeFrom          = &compute.Field{Label: "Grade risk from quarter", Type: compute.Year, Range: quarterRange, Otherwise: "risk is not graded", Help: "From here to the last flow, the risk adjustment and the surplus fall to nothing."}

	// filingInputs are the parameters that a sensitivity may change.
	filingInputs = fields(filingRiskFree, liabilityBeta, filingMarketPremium, filingAdjustedRate, premiumToSurplus, underwritingTax, investmentTax,
		filingTaxDiscount, reserveDiscounting, revenueOffset, expensesDeducted, premiumDiscount, investmentExpenses, lossDelay, gradeFrom, unearnedRatio)

	expenseName      = &compute.Field{Label: "Item", Help: "An expense, loss adjustment expense or policyholder dividend."}
	expenseProvision = rate("Provision", anyRate, "", "A share of premium, or with the basis losses a ratio to losses.")
	expenseBasis     = &compute.Field{Label: "Basis", Choices: compute.Choices("premium", "losses", "fixed"), Help: "Fixed is a share of the premium at zero profit that does not vary after that."}
	expenseWhen      = &compute.Field{Label: "Timing", Help: "A quarter's number; premium, earned, losses or ulae (half losses, half earned); or a column of Expense timing."}
	componentName    = &compute.Field{Label: "Component", Help: "A column of Payout pattern."}
	weightColumn     = &compute.Field{Label: "Weight", Type: compute.Number, Range: compute.AtLeast(0), Help: "Weights are divided by their total."}
	factorColumn     = &compute.Field{Label: "Factor", Type: compute.Factor, Range: compute.Above(0).AtMost(1), Help: "For reserves held at the end of that year."}
	reserveColumn    = &compute.Field{Label: "Reserve", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "A relative amount."}

	lossFlowTable = func() *compute.TableSpec {
		t := flowTable("Payout pattern", "When losses are paid, by Year, Quarter or Time. A paid triangle in the workbook may stand in for it.", "Year")
		t.Needed, t.Others = true, "with Loss mix, one column for each component in place of Share"
		return t
	}()
	expensesTable = &compute.TableSpec{Caption: "Expenses", Needed: true, Required: fields(expenseName, expenseProvision, expenseBasis, expenseWhen), Key: fields(expenseName),
		Help: "Everything that is paid besides losses and income tax."}
	lossMixTable       = &compute.TableSpec{Caption: "Loss mix", Required: fields(componentName, weightColumn), Key: fields(componentName), Help: "The loss flow is the weighted mean of these columns of Payout pattern."}
	collectionTable    = flowTable("Premium collection", "When premium is collected, by Year, Quarter or Time. Without it, all in quarter 1.", "Quarter")
	expenseTimingTable = &compute.TableSpec{Caption: "Expense timing", Required: fields(quarterColumn), Key: fields(quarterColumn), Others: "one column of shares for each pattern",
		Help: "Patterns that the Timing of an expense may name."}
	taxPayoutTable = input.Pattern("Tax payout", "The tax authority's payout pattern. Without it, the loss flow by year.")
	factorsTable   = &compute.TableSpec{Caption: "Reserve discount factors", Required: fields(yearColumn, factorColumn), Key: fields(yearColumn), Help: "Published factors, in place of computed ones."}
	unearnedTable  = &compute.TableSpec{Caption: "Unearned premium", Required: fields(quarterColumn, reserveColumn), Key: fields(quarterColumn),
		Help: "The timing of the unearned premium reserve. Without it, 180, 140, 100 and 60 in quarters 0 to 3."}
	sensitivityTable = &compute.TableSpec{Caption: "Sensitivity", Required: fields(inputName, inputValue),
		Help: "Each row solves again with one parameter, or one expense item's provision, changed."}
)

// MyersCohnMethod finds the underwriting profit provision for a rate filing.
var MyersCohnMethod = &compute.Method{
	ID:       "myers-cohn",
	Title:    "Myers-Cohn profit provision",
	Question: "What underwriting profit provision belongs in a rate filing, so that premium just covers losses, expenses and income tax in present value?",
	Source:   `Howard C. Mahler, "The Myers-Cohn Profit Model, A Practical Application", 1998.`,
	Params:   append(slices.Clone(filingInputs), openingUnearned, closingUnearned, writtenPremium, premiumTaxRate),
	Tables: []*compute.TableSpec{expensesTable, lossFlowTable, lossMixTable, collectionTable, expenseTimingTable, taxPayoutTable, factorsTable, unearnedTable,
		treasuryTable, federalTable, returnsTable, dividendTable, sensitivityTable},
	Uses:    []*compute.Method{PayoutPatternMethod},
	Unasked: "on the tables Payout pattern and Expenses, with Risk-free rate or Treasury yields",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(lossFlowTable) && in.Has(expensesTable) && (in.Given(filingRiskFree) || in.Has(treasuryTable))
	},
	Prepare: prepareMyersCohn,
}

// filing is the inputs of myers-cohn, with the cells that they came from.
type filing struct {
	typed            map[*compute.Field]compute.Entry
	fromTriangle     bool
	losses, premium  flow
	expenses         []filedExpense
	taxPayout        []float64 // nil if the loss flow serves
	publishedFactors []compute.Value
	unearned         Quarterly
	unearnedCells    map[int]compute.Value
	market           market
	changes          []change
}

type filedExpense struct {
	Expense
	name, provision, basis, when compute.Entry
	withPremium                  bool
}

func prepareMyersCohn(in *compute.Inputs) (compute.Calculation, error) {
	f := &filing{typed: map[*compute.Field]compute.Entry{}, fromTriangle: needPayout(in, lossFlowTable), premium: flowOf(quarterColumn, compute.Num(1))}
	for _, field := range filingInputs {
		f.typed[field] = in.Get(field)
	}
	if !f.fromTriangle {
		f.readLosses(in)
	}
	if rows := in.Table(collectionTable); rows != nil {
		f.premium = readFlow(in, rows, "the premium collection")
	}
	f.readExpenses(in)
	f.market = readMarket(in)
	f.readTax(in)
	f.readUnearned(in)
	f.readChanges(in)
	if !f.typed[filingRiskFree].Given && !in.Has(treasuryTable) {
		in.Missing("myers-cohn needs the parameter Risk-free rate; add a row with that label and a percentage, or a table Treasury yields")
	}
	return f.exhibit, in.Err()
}

func (f *filing) readLosses(in *compute.Inputs) {
	rows, mix := in.Table(lossFlowTable), in.Table(lossMixTable)
	passOver(rows)
	if mix == nil {
		f.losses = readFlow(in, rows, "the payout pattern")
		return
	}
	f.losses = readPeriods(in, rows)
	if rows.Has(shareColumn) {
		in.Warn("The column Share of Payout pattern is not used, since Loss mix weighs the other columns.")
	}
	for r := range mix.Len() {
		name := mix.Get(r, componentName)
		col := otherColumn(rows, name.Text())
		if col < 0 {
			in.Refuse(name.Faultf("Payout pattern has no column for the component %q; add one, or correct the name", name.Text()))
			continue
		}
		part := readPart(in, rows, rows.Bind(col, shareColumn), "the payout pattern "+name.Text())
		part.weight = mix.Get(r, weightColumn).Value()
		f.losses.parts = append(f.losses.parts, part)
	}
	needWeight(in, mix, weightColumn)
}

// needWeight refuses a column of relative amounts that are all 0.
func needWeight(in *compute.Inputs, rows *compute.Rows, f *compute.Field) {
	if rows != nil && in.Err() == nil && slices.Max(rows.Numbers(f)) == 0 {
		in.Refuse(rows.Faultf("every %s in this table is 0; type at least one above 0", f.Label))
	}
}

func (f *filing) readExpenses(in *compute.Inputs) {
	rows, patterns := in.Table(expensesTable), in.Table(expenseTimingTable)
	passOver(patterns)
	ofPremium := 0.0
	for r := range rows.Len() {
		e := filedExpense{name: rows.Get(r, expenseName), provision: rows.Get(r, expenseProvision), basis: rows.Get(r, expenseBasis), when: rows.Get(r, expenseWhen)}
		e.Provision, e.Basis = e.provision.Number, Basis(e.basis.Choice())
		if name := reader.Key(e.name.Text()); name == "losses" || name == "total" {
			in.Refuse(e.name.Faultf("an expense cannot be called %s, which the exhibits use; rename it", e.name.Text()))
		}
		switch word := reader.Key(e.when.Text()); {
		case !e.when.Given:
		case word == "premium":
			e.withPremium = true
		case word == "losses":
			e.WithLosses = 1
		case word == "earned", word == "ulae":
			e.WithLosses, e.Timing = pick(word == "ulae", 0.5, 0), Quarterly{1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25}
		default:
			e.Timing = readTiming(in, e.when, patterns)
		}
		ofPremium += pick(e.Basis == OfLosses, 0, e.Provision)
		f.expenses = append(f.expenses, e)
	}
	if ofPremium >= 1-1e-12 && in.Err() == nil {
		in.Refuse(rows.Faultf("the provisions with the basis premium or fixed add to %s, which leaves nothing for losses; lower them", compute.Percent.Prose(ofPremium)))
	}
}

// readTiming reads a quarter's number, or the name of a column of Expense timing.
func readTiming(in *compute.Inputs, when compute.Entry, patterns *compute.Rows) Quarterly {
	if q := when.Cell.Number; when.Cell.Kind == reader.Number {
		if q != math.Trunc(q) || !quarterRange.Holds(q) {
			in.Refuse(when.Faultf("the timing %s is not a quarter; type %s", when.Text(), quarterColumn.Accepts()))
			return nil
		}
		return Quarterly{int(q): 1}
	}
	col := otherColumn(patterns, when.Text())
	if col < 0 {
		in.Refuse(when.Faultf("the timing %q is not known; type a quarter's number, premium, earned, losses, ulae, or the header of a column in Expense timing", when.Text()))
		return nil
	}
	timing := Quarterly{}
	for r, share := range readPart(in, patterns, patterns.Bind(col, shareColumn), "the expense timing "+when.Text()).shares {
		timing[patterns.Get(r, quarterColumn).Int()] = share
	}
	return timing
}

func (f *filing) readTax(in *compute.Inputs) {
	if rows := in.Table(factorsTable); rows != nil {
		for r := range rows.Len() {
			if year := rows.Get(r, yearColumn).Int(); year > 0 && in.Err() == nil {
				f.publishedFactors = append(f.publishedFactors, make([]compute.Value, max(0, year-len(f.publishedFactors)))...)
				f.publishedFactors[year-1] = rows.Get(r, factorColumn).Value()
			}
		}
		if k := slices.IndexFunc(f.publishedFactors, compute.Value.IsNull); k >= 0 && in.Err() == nil {
			in.Refuse(rows.Faultf("there is no factor for year %d; add a row for it", k+1))
		}
		return
	}
	if rows := in.Table(taxPayoutTable); rows != nil && in.Err() == nil {
		f.taxPayout = input.Rescale(in, rows, "the tax payout", input.Shares(rows, nil))
		if !f.typed[filingTaxDiscount].Given && !in.Has(federalTable) && f.typed[reserveDiscounting].Yes() {
			in.Refuse(rows.Faultf("Tax payout has no rate to discount it; add the parameter Tax discount rate or a table Federal rates, or remove this table"))
		}
	}
}

func (f *filing) readUnearned(in *compute.Inputs) {
	f.unearned, f.unearnedCells = Quarterly{0: 180, 1: 140, 2: 100, 3: 60}, map[int]compute.Value{}
	if rows := in.Table(unearnedTable); rows != nil {
		clear(f.unearned)
		for r := range rows.Len() {
			q, e := rows.Get(r, quarterColumn).Int(), rows.Get(r, reserveColumn)
			f.unearned[q], f.unearnedCells[q] = e.Number, e.Value()
		}
		needWeight(in, rows, reserveColumn)
	}
}

// terms is the model with the inputs that stand behind its rates, so that one of them can be changed.
type terms struct {
	MyersCohn
	beta, marketPremium, taxDiscountRate float64
	discounting                          bool
	taxPayout, publishedFactors          []float64
}

func (t terms) model() MyersCohn {
	switch m := &t.MyersCohn; {
	case !t.discounting:
	case t.publishedFactors != nil:
		m.ReserveFactors = t.publishedFactors
	case !math.IsNaN(t.taxDiscountRate):
		m.ReserveFactors = TaxReserveFactors(t.taxPayout, t.taxDiscountRate)
	}
	return t.MyersCohn
}

// number gives a parameter if it is typed, else the first of the figures that exists, else NaN.
func (f *filing) number(field *compute.Field, others ...float64) float64 {
	for _, x := range append([]float64{f.typed[field].Number}, others...) {
		if !math.IsNaN(x) {
			return x
		}
	}
	return math.NaN()
}

// resolve settles every input, once the loss flow is known.
func (f *filing) resolve() (terms, error) {
	t := terms{
		MyersCohn: MyersCohn{PremiumToSurplus: f.number(premiumToSurplus), UnderwritingTaxRate: f.number(underwritingTax),
			InvestmentTaxRate: f.number(investmentTax, f.number(underwritingTax)), Premium: f.premium.quarterly(), Losses: f.losses.quarterly(),
			LossDelay: f.typed[lossDelay].Int(), DeductedAsEarned: f.typed[expensesDeducted].Word == "as_earned",
			UnearnedPremiumRatio: f.number(unearnedRatio, f.market.unearnedRatio, 0), RevenueOffset: f.number(revenueOffset), UnearnedPremium: f.unearned,
			Graded: f.typed[gradeFrom].Given, GradeFrom: f.typed[gradeFrom].Int()},
		beta: f.number(liabilityBeta), marketPremium: f.number(filingMarketPremium, f.market.premium(), 0),
		taxDiscountRate: f.number(filingTaxDiscount, f.market.federalRate()), discounting: f.typed[reserveDiscounting].Yes(), taxPayout: f.taxPayout,
	}
	for _, e := range f.expenses {
		e.Timing = pick(e.withPremium, t.Premium, e.Timing)
		t.Expenses = append(t.Expenses, e.Expense)
	}
	t.ZeroProfitLossRatio = t.lossRatio()
	if t.taxPayout == nil {
		t.taxPayout = t.Losses.byYear()
	}
	for _, v := range f.publishedFactors {
		t.publishedFactors = append(t.publishedFactors, v.Float())
	}
	f.market.matchDurations(t.MyersCohn)
	if t.RiskFreeRate = f.number(filingRiskFree, f.market.riskFreeRate); math.IsNaN(t.RiskFreeRate) {
		return t, f.market.yields.Faultf("the net outflows after the first year, weighted by duration, do not add to a positive number, so these yields indicate no rate; type Risk-free rate")
	}
	t.RiskAdjustedRate = f.number(filingAdjustedRate, t.RiskFreeRate+t.beta*t.marketPremium)
	return t, nil
}
