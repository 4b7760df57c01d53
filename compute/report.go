package compute

import "github.com/exhibit/exhibit/reader"

// Report is everything that one input file gave: the analyses and their audit trail.
type Report struct {
	Book    *reader.Book // nil for stored results
	Input   string       // the file's name
	SHA256  string
	Sources []reader.Source // the other files that it names
	Version string          // of the program
	Title   string          // the first Title on a sheet, or else the file's name

	Identity Identity
	Settings Settings
	Analyses []*Analysis

	Detail     Detail
	Memorandum []Passage

	Warnings   []string // about the input as a whole
	Notes      []string
	Recognized []Recognition
	LeftOut    []Omission
	Unread     []string
	Entries    []ListedEntry // if the input is a workbook of results
}

// Identity says whose report it is. Any field may be empty.
type Identity struct {
	Company       string `json:"company,omitempty"`
	Purpose       string `json:"purpose,omitempty"`
	IntendedUsers string `json:"intended_users,omitempty"`
	ValuationDate string `json:"valuation_date,omitempty"`
	Currency      string `json:"currency,omitempty"`
	Units         string `json:"units,omitempty"`
	Reliances     string `json:"reliances,omitempty"`
	PreparedBy    string `json:"prepared_by,omitempty"`
	ReviewedBy    string `json:"reviewed_by,omitempty"`
	Draft         bool   `json:"draft,omitempty"`
	Logo          string `json:"logo,omitempty"` // the picture's path
	LogoImage     []byte `json:"-"`              // PNG or JPEG
}

// Settings are what steered a run from outside its input.
type Settings struct {
	Methods   []string  `json:"methods,omitempty"`   // only these run
	Overrides []Setting `json:"overrides,omitempty"` // from the command line; they beat the sheet
	Defaults  []Setting `json:"defaults,omitempty"`  // from the configuration; the sheet beats them
	// Columns gives a company's own headers their meaning; the reader applies it.
	Columns map[string]string `json:"columns,omitempty"`
}

// Setting is a parameter given outside the input.
type Setting struct {
	Label string `json:"label"`
	Value string `json:"value"`
}

// Sheets with these names hold Settings as parameters, so that an output
// workbook gives the same results when it is dropped in again. Methods stand on
// the first, as its Method.
const (
	OverridesSheet = "Run settings"
	DefaultsSheet  = "Run defaults"
)

// Recognition says what a table was taken for.
type Recognition struct {
	Sheet   string   `json:"sheet"`
	Range   string   `json:"range"`
	As      string   `json:"as"`      // "triangle", or "table Limits"
	Methods []string `json:"methods"` // the titles of those that read it
	// Why has the reasons, and what was added to what.
	Why []string `json:"why,omitempty"`
}

// Omission is a method that would have run unasked, and why it did not.
type Omission struct {
	Method string `json:"method"`
	Title  string `json:"title"`
	Reason string `json:"reason"`
}
