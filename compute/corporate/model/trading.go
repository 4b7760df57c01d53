package model

// Asset is a class of investments other than bonds.
type Asset struct {
	Name         string
	Stock        bool // carried at market, and moved by the market's return; otherwise carried at book
	Book, Market float64
	Yield        float64 // on the opening market value
	Beta, Growth float64 // of a stock; of any other
	Depreciation float64 // a yearly amount
}

// Term is the share of bond purchases that goes to one term.
type Term struct {
	Years int
	Share float64
}

// Trade is a planned sale and purchase.
type Trade struct {
	Year, Class         int
	ShareSold, Purchase float64
	Term                int // of a purchase of bonds; 0 for the usual spread
}

// Strategy rebalances some classes each year. Cash takes what they leave, and other classes are left alone.
type Strategy struct {
	Name    string
	Targets []Target
}

// Target is a class's share of the pool of cash and the classes that the strategy names.
type Target struct {
	Class int
	Share float64
}

// Holding is a class of investments at a year end, after the year's trades.
type Holding struct {
	Book, Market                float64
	Bought, Sold, RealizedGains float64
	PriceReturn                 float64 // not of bonds
}

func (h *Holding) figures() []*float64 {
	return []*float64{&h.Book, &h.Market, &h.Bought, &h.Sold, &h.RealizedGains, &h.PriceReturn}
}

// ageAssets pays the other classes' yields, and moves their values.
func (k *bookkeeper) ageAssets(economy *EconomyYear) {
	for i := range k.Assets {
		a, h := &k.Assets[i], &k.now.Holdings[bondClasses+i]
		income, depreciation := a.Yield*h.Market, min(a.Depreciation, h.Book)
		h.PriceReturn = a.Growth
		if a.Stock {
			h.PriceReturn = max(-1, economy.ShortRate+a.Beta*(economy.MarketReturn-economy.ShortRate))
			k.stockDividends += income
		}
		h.Book, h.Market = h.Book-depreciation, h.Market*(1+h.PriceReturn)
		k.received, k.amortization = k.received+income, k.amortization-depreciation
	}
}

// trade makes the planned sales, then the planned purchases, and then rebalances.
func (k *bookkeeper) trade(s *Strategy) {
	for _, t := range k.Trades {
		if t.Year == k.year && t.ShareSold > 0 {
			k.sell(t.Class, t.ShareSold)
		}
	}
	for _, t := range k.Trades {
		if t.Year == k.year && t.Purchase > 0 {
			k.buy(t.Class, t.Term, t.Purchase)
		}
	}
	pool := k.now.Balance.Cash
	for _, t := range s.Targets {
		pool += k.now.Holdings[t.Class].Market
	}
	for _, t := range s.Targets {
		switch held, want := k.now.Holdings[t.Class].Market, t.Share*max(pool, 0); {
		case want < held:
			k.sell(t.Class, 1-want/held)
		case want > held:
			k.buy(t.Class, 0, want-held)
		}
	}
}

// sell takes the same share of everything in a class.
func (k *bookkeeper) sell(class int, share float64) {
	h, kept := &k.now.Holdings[class], 1-share
	k.now.Balance.Cash += share * h.Market
	h.Sold, h.RealizedGains = h.Sold+share*h.Market, h.RealizedGains+share*(h.Market-h.Book)
	h.Book, h.Market = kept*h.Book, kept*h.Market
	for i := 0; class < bondClasses && i < len(k.now.Bonds); i++ {
		if b := &k.now.Bonds[i]; b.Class == class {
			b.Book = kept * b.Book
			b.Par = kept * b.Par
			b.Market = kept * b.Market
			b.Coupon = kept * b.Coupon
		}
	}
}

func (k *bookkeeper) buy(class, term int, amount float64) {
	h := &k.now.Holdings[class]
	k.now.Balance.Cash -= amount
	h.Book, h.Market, h.Bought = h.Book+amount, h.Market+amount, h.Bought+amount
	switch {
	case class >= bondClasses:
	case term > 0:
		k.buyBonds(class, term, amount)
	default:
		for _, t := range k.NewBonds {
			k.buyBonds(class, t.Years, t.Share*amount)
		}
	}
}
