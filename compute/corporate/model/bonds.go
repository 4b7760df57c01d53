package model

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// The first two classes of investments. The company's Assets follow, in their order.
const (
	TaxableBonds = iota
	TaxExemptBonds
	bondClasses
)

// Bond is a bond, or a proxy: all those of a class that mature in one year, added up.
type Bond struct {
	Class    int
	Maturity int // in years after the valuation; it falls at mid-year

	Book, Par float64
	Market    float64 // of an opening bond, NaN to take the model's price
	Coupon    float64 // the yearly amount
}

func (b *Bond) figures() []*float64 { return []*float64{&b.Book, &b.Market, &b.Par, &b.Coupon} }

// bondPrice is the value of a unit of par and of a unit of yearly coupon, at a yield.
type bondPrice struct{ yield, par, coupon float64 }

// priceAt values a bond at a year end, with 2·years - 1 half-years left.
func priceAt(yield float64, years int) bondPrice {
	lost := -math.Expm1(-float64(2*years-1) * math.Log1p(yield/2))
	return bondPrice{yield: yield, par: 1 - lost, coupon: lost / yield}
}

func (p bondPrice) of(b *Bond) float64 { return b.Par*p.par + b.Coupon*p.coupon }

// OpeningPrice gives the model's price of a bond at the valuation.
func (e *Economy) OpeningPrice(b Bond) float64 {
	return priceAt(e.bondYield(e.point(float64(b.Maturity)-0.5), e.ShortRate, b.Class), b.Maturity).of(&b)
}

type proxyKey struct{ class, maturity int }

// poolBonds gives the opening proxies, with an empty one for each that a purchase could start, and where each stands.
func poolBonds(c *Company) (proxies []Bond, place map[proxyKey]int) {
	place = map[proxyKey]int{}
	for _, b := range c.Bonds {
		place[proxyKey{class: b.Class, maturity: b.Maturity}] = 0
	}
	for class := range bondClasses {
		for t := 1; t <= c.Years; t++ {
			for _, term := range c.NewBonds {
				place[proxyKey{class: class, maturity: t + term.Years}] = 0
			}
		}
	}
	for _, trade := range c.Trades {
		if trade.Term > 0 && trade.Class < bondClasses {
			place[proxyKey{class: trade.Class, maturity: trade.Year + trade.Term}] = 0
		}
	}
	for i, key := range slices.SortedFunc(maps.Keys(place), func(a, b proxyKey) int {
		return cmp.Or(a.class-b.class, a.maturity-b.maturity)
	}) {
		proxies, place[key] = append(proxies, Bond{Class: key.class, Maturity: key.maturity}), i
	}
	for _, b := range c.Bonds {
		if math.IsNaN(b.Market) {
			b.Market = c.Economy.OpeningPrice(b)
		}
		p := &proxies[place[proxyKey{class: b.Class, maturity: b.Maturity}]]
		p.Book += b.Book
		p.Par += b.Par
		p.Market += b.Market
		p.Coupon += b.Coupon
	}
	return proxies, place
}

// priceProxies prices each proxy at each year end of a path, for all strategies to share.
func (m *simulation) priceProxies(prices [][]bondPrice, economy []EconomyYear) {
	for t := 1; t < len(prices); t++ {
		for i := range m.proxies {
			if left := m.proxies[i].Maturity - t; left > 0 {
				prices[t][i] = priceAt(m.Economy.bondYield(m.curve[left], economy[t].ShortRate, m.proxies[i].Class),
					left)
			}
		}
	}
}

// ageBonds pays the year's coupons and maturities, moves book toward par, and revalues what is left.
func (k *bookkeeper) ageBonds() {
	for i := range k.now.Bonds {
		b := &k.now.Bonds[i]
		left := b.Maturity - k.year
		if left < 0 || b.Par == 0 {
			continue
		}
		coupon, amortization := b.Coupon, (b.Par-b.Book)/float64(left+1)
		if left == 0 {
			coupon /= 2
			k.now.CashFlow.Matured += b.Par
			*b = Bond{Class: b.Class, Maturity: b.Maturity}
		} else {
			b.Book, b.Market = b.Book+amortization, k.prices[k.year][i].of(b)
		}
		k.received, k.amortization = k.received+coupon, k.amortization+amortization
		if b.Class == TaxExemptBonds {
			k.exemptIncome += coupon + amortization
		}
	}
	k.totalBonds()
}

// totalBonds brings the two classes' holdings into line with their proxies.
func (k *bookkeeper) totalBonds() {
	for class := range bondClasses {
		k.now.Holdings[class].Book, k.now.Holdings[class].Market = 0, 0
	}
	for i := range k.now.Bonds {
		b := &k.now.Bonds[i]
		h := &k.now.Holdings[b.Class]
		h.Book, h.Market = h.Book+b.Book, h.Market+b.Market
	}
}

// buyBonds buys at par, with the yield for its term as the coupon.
func (k *bookkeeper) buyBonds(class, term int, amount float64) {
	i := k.place[proxyKey{class: class, maturity: k.year + term}]
	b := &k.now.Bonds[i]
	b.Book += amount
	b.Par += amount
	b.Market += amount
	b.Coupon += amount * k.prices[k.year][i].yield
}
