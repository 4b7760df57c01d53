package reader

// Period is an origin period or a valuation.
type Period struct {
	Start  int  // its first month, as 12 × year + month - 1
	Months int  // its length: 12, 6, 3 or 1
	Index  bool // a bare index number, held as if it were a year
}

// Figures is one measure of a triangle table, freed from its layout: a wide
// table gives one, and a long one gives one for each column of amounts.
type Figures struct {
	Table    *Table
	Label    string     // the words that name the measure: header, else caption, corner, sheet or file
	Context  []string   // every other heading around it, where Cumulative or Incremental may be said
	Wide     bool       // blank cells inside the grid are entries too
	Valued   bool       // entries have valuations, which rule over ages
	AgeUnit  int        // months to a unit of age if the headers say so, as "15 Months" does; else 0
	Keys     []string   // headers of the columns that name the segment
	Segments [][]string // each segment's values under Keys, in order of first appearance; one, if no Keys
	Entries  []Entry    // in the file's order; repeated keys are not yet added
}

// Entry is one cell of a triangle. Its Cell may be of any kind: only the
// valuation tells whether a dash or a text lies in the future half.
type Entry struct {
	Segment   int // index into Segments
	Origin    Period
	Age       float64 // as written; NaN where only a valuation is given
	Valuation int     // the month that ends at it, as 12 × year + month - 1; if Valued
	Cell      Cell
}

// Figures unfolds a table of the kind Triangle. The error is Faults, for origins
// or ages that cannot be read. Columns in Unread of the book are left out.
func (t *Table) Figures() ([]Figures, error) { return nil, nil }

// ParsePeriod reads 2019, AY 2019, 2019Q3, Q3 2019, 2019-07, 2019/20, an index
// number, or a date, which gives its month.
func ParsePeriod(c Cell) (Period, bool) { return Period{}, false }

// ParseAge reads 12, "15 Months", "Dev 1" or "Lag 1".
func ParseAge(c Cell) (float64, bool) { return 0, false }
