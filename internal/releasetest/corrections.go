package releasetest

// Correction excuses a released result that was wrong.
type Correction struct {
	Input string // its path in the archive
	// Difference is text that the excused differences hold, such as "chain-ladder: factors".
	Difference string
	Why        string
}

// Corrections lists the released results that have been corrected.
var Corrections = []Correction{}
