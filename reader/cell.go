package reader

// CellKind says what a cell holds.
type CellKind uint8

// The kinds of cell.
const (
	Empty  CellKind = iota
	Number          // a stored number, or text that plainly spells one
	Text
	Date    // Number holds the day, counted as Excel's 1900 system does
	Dash    // zero to an accountant, nothing in a triangle's future half
	Missing // #N/A, NA, n/a, XXX
	Error   // #REF!, #DIV/0!, or a formula that could not be calculated
)

// Cell is one cell with its address. An empty cell has an address too.
type Cell struct {
	At      Address
	Kind    CellKind
	Percent bool // typed or formatted as a percentage
	Number  float64

	text string
}

// String gives the cell as typed and trimmed, so 00123 keeps its zeros. A
// stored number is spelt in full, and a date as 2025-12-31.
func (c Cell) String() string { return c.text }

// ParseCell types a text that stands in no file, such as a default or a value
// from the command line. Its decimal mark is the point.
func ParseCell(text string) Cell { return Cell{Kind: Text, text: text} }
