package byline

import "github.com/exhibit/exhibit/compute"

// Charted gives the rows that a chart shows: the total of all lines if there is one, else the only line.
func Charted(t *compute.Table) compute.Selection {
	return t.Body().Where("line", t.At(len(t.Rows)-1, "line"))
}
