package model

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/corporate/internal/byline"
	"github.com/exhibit/exhibit/reader"
)

func (s *study) readInvestments(in *compute.Inputs) {
	s.classes.Add("Taxable bonds")
	s.classes.Add("Tax-exempt bonds")
	s.readBonds(in)
	s.readNewBonds(in)
	assets := in.Table(assetsTable)
	for row := range assets.Len() {
		get := func(f *compute.Field) compute.Entry { return assets.Get(row, f) }
		name := get(className)
		if s.classes.Index(name.Text()) >= 0 || isCash(name.Text()) {
			in.Refuse(name.Faultf("the name %s is taken; give the class another", name.Text()))
			continue
		}
		s.classes.Add(name.Text())
		s.Assets = append(s.Assets, Asset{
			Name:         name.Text(),
			Stock:        get(assetKind).Word == "stock",
			Book:         get(assetBook).Or(get(assetMarket)).Number,
			Market:       get(assetMarket).Number,
			Yield:        get(assetYield).Number,
			Beta:         get(beta).Number,
			Growth:       get(assetGrowth).Number,
			Depreciation: get(depreciation).Number,
		})
	}
	s.readStrategies(in)
	trades := in.Table(tradesTable)
	for row := range trades.Len() {
		t, ok := s.projectedYear(in, trades, row)
		if class := s.classes.Find(in, trades.Get(row, className).Cell, "a class of investments"); ok && class >= 0 {
			s.Trades = append(s.Trades, Trade{
				Year:      t,
				Class:     class,
				ShareSold: trades.Get(row, shareSold).Number,
				Purchase:  trades.Get(row, purchase).Number,
				Term:      trades.Get(row, tradeTerm).Int(),
			})
		}
	}
	accruals := in.Table(accrualsTable)
	for row := range accruals.Len() {
		s.Accruals = append(s.Accruals, Accrual{
			Side:    Side(accruals.Get(row, accrualSide).Choice()),
			Basis:   Basis(accruals.Get(row, accrualBasis).Choice()),
			Ratio:   accruals.Get(row, accrualRatio).Number,
			Opening: accruals.Get(row, opening).Number,
		})
	}
	s.readHistory(in)
}

func isCash(name string) bool { return reader.Key(name) == "cash" }

func (s *study) readBonds(in *compute.Inputs) {
	const longest = 150
	table := in.Table(bondsTable)
	var mispriced []string
	for row := range table.Len() {
		maturity := table.Get(row, maturityYear)
		par := table.Get(row, parValue).Number
		market := table.Get(row, bondMarket)
		b := Bond{
			Maturity: maturity.Int() - s.valuation,
			Book:     table.Get(row, bondBook).Number,
			Par:      par,
			Market:   market.Number,
			Coupon:   par * table.Get(row, coupon).Number,
		}
		if table.Get(row, taxExempt).Yes() {
			b.Class = TaxExemptBonds
		}
		if b.Maturity < 1 || b.Maturity > longest {
			in.Refuse(maturity.Faultf("the bond must mature within %d years after the valuation, %d; mend the year, "+
				"or count a matured bond in Cash", longest, s.valuation))
			continue
		}
		if math.Abs(b.Market/s.Economy.OpeningPrice(b)-1) > 0.02 {
			mispriced = append(mispriced, market.Cell.At.Ref())
		}
		s.Bonds = append(s.Bonds, b)
	}
	if mispriced != nil {
		in.Warn("The market value of the bonds in %s is over 2%% from the model's price. "+
			"The gap becomes a gain or loss in the first year; check the rates and term premiums.",
			compute.Some(mispriced))
	}
}

// wholeSlack is how far typed shares may miss 1.
const wholeSlack = 1e-6

func (s *study) readNewBonds(in *compute.Inputs) {
	table, total := in.Table(newBondsTable), 0.0
	if table == nil {
		s.NewBonds = []Term{{Years: 5, Share: 1}}
		return
	}
	for _, share := range table.Numbers(newShare) {
		total += share
	}
	if math.Abs(total-1) > wholeSlack {
		in.Refuse(table.Get(table.Len()-1, newShare).
			Faultf("the shares of new bonds add to %s; make them add to 100%%", compute.Percent.Prose(total)))
	}
	for row := range table.Len() {
		s.NewBonds = append(s.NewBonds, Term{
			Years: table.Get(row, newTerm).Int(),
			Share: table.Get(row, newShare).Number / total,
		})
	}
}

func (s *study) readStrategies(in *compute.Inputs) {
	table := in.Table(strategiesTable)
	if table == nil {
		s.Strategies = []Strategy{{Name: "Hold"}}
		return
	}
	var columns []*compute.Field
	var classes []int // -1 for cash
	for _, col := range table.Others() {
		column, class := table.Bind(col, targetShare), -1
		header := table.Table.Columns[col].Header
		if !isCash(column.Label) {
			class = s.classes.Index(column.Label)
			if class < 0 {
				s.classes.Find(in, header, "a class of investments, or Cash")
				continue
			}
		}
		if slices.Contains(classes, class) {
			in.Refuse(reader.Faultf(header.At, "a second column is headed %s; remove one of them", column.Label))
		}
		columns, classes = append(columns, column), append(classes, class)
	}
	for row := 0; row < table.Len() && in.Err() == nil; row++ {
		name := table.Get(row, strategyName)
		strategy, total, trades := Strategy{Name: name.Text()}, 0.0, false
		for i, column := range columns {
			share := table.Get(row, column)
			if !share.Given {
				continue
			}
			total, trades = total+share.Number, true
			if share.Number < 0 {
				in.Refuse(
					name.Faultf("%s has a negative share in %s; type 0 or more", name.Text(), share.Cell.At.Ref()))
			}
			if classes[i] >= 0 {
				strategy.Targets = append(strategy.Targets, Target{Class: classes[i], Share: share.Number})
			}
		}
		if trades && math.Abs(total-1) > wholeSlack {
			in.Refuse(name.Faultf("the shares of %s add to %s; make them add to 100%%", name.Text(),
				compute.Percent.Prose(total)))
		}
		s.Strategies = append(s.Strategies, strategy)
	}
}

// pastYear is a row of the portfolio's history.
type pastYear struct {
	typed func(*compute.Field) compute.Entry
	flow  float64
}

func (s *study) readHistory(in *compute.Inputs) {
	table := in.Table(historyTable)
	rows := rowsBy(table, byline.CalendarYear)
	for i, row := range rows {
		get := func(f *compute.Field) compute.Entry { return table.Get(row, f) }
		book, isFirst, isLast := get(pastBook), i == 0, i == len(rows)-1
		y := pastYear{
			flow: get(pastIncome).Number + get(pastRealized).Number + get(pastUnrealized).Number +
				get(pastSold).Number - get(pastPurchased).Number,
		}
		switch {
		case isFirst && isLast:
			in.Refuse(table.Faultf("the history has one row; add a row for each year after the opening one"))
		case (isFirst || isLast) && !book.Given:
			in.Refuse(book.Faultf("the first and the last year need a Book value; type it"))
		case !isFirst && get(byline.CalendarYear).Int() != table.Get(rows[i-1], byline.CalendarYear).Int()+1:
			in.Refuse(get(byline.CalendarYear).Faultf("the year before this one is missing; add it"))
		case isFirst:
			if y.flow != 0 {
				in.Warn("The first row of the portfolio's history gives only the opening book value. " +
					"Its other figures are not used; add a row for the year before to count them.")
			}
			y.flow = -book.Number
		case isLast:
			y.flow += book.Number
		}
		y.typed = get
		s.history = append(s.history, y)
	}
}
