package compute

// Chart describes a chart. The renderers draw it.
type Chart struct {
	Kind   ChartKind
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Note   string
	After  *Table // the table that it follows; nil for the end of the analysis
}

// ChartKind says how a chart's series are drawn.
type ChartKind uint8

// The kinds of chart. In the kinds with bars, X holds categories, which appear
// in the order in which the series first name them.
const (
	LineChart       ChartKind = iota // X is figures, or else categories
	BarChart                         // series side by side
	StackedBarChart                  // negative parts stack downward
	ScatterChart
	Histogram // X is the middles of equal bins
	// FanChart has an odd number of series, lowest percentile first. The middle
	// one is a line, and each pair around it bounds a band.
	FanChart
	// TornadoChart has horizontal bars from zero, the first category on top. Axis
	// X still describes the categories, and Y the figures.
	TornadoChart
	// HeatMap has a series for each row: X names the columns and Y holds the
	// figures. Axis Y titles the rows and gives the figures' type.
	HeatMap
	// BridgeChart has one series: a level, the steps from it, and the level that they reach.
	BridgeChart
)

// Axis describes one axis of a chart.
type Axis struct {
	Title string
	Type  Type
	Log   bool // points that are not positive are left out
}

// Series is one named run of points. A null Y leaves a gap.
type Series struct {
	Name   string // for the legend; a series with none continues the look of the one before
	X, Y   []Value
	Stroke Stroke
	Labels []string // of a scatter's points; optional
}

// Stroke says how one series is drawn, where it differs from its chart's kind.
type Stroke uint8

// The strokes. On a chart of bars or points, any but Usual draws over them.
const (
	Usual Stroke = iota
	Solid
	Dashed
	Points
	Steps
	Faint // a thin gray line, for a crowd of series behind the one that matters
)

// Rule is a labeled line across a chart, such as a mean, or a band from At to To.
type Rule struct {
	Label    string
	Vertical bool // At is on the X axis
	At, To   float64
	Band     bool
}
