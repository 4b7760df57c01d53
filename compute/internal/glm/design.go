package glm

// Term is an entry of a row of the design that is not 0.
type Term struct {
	Column int
	Value  float64
}

// Indicator is the term of a class to which a row belongs.
func Indicator(column int) Term { return Term{Column: column, Value: 1} }

// Design is a sparse matrix X, with a row for each observation and a column for each coefficient.
type Design struct {
	columns int
	ends    []int // of each row in indexes
	indexes []int32
	values  []float64 // beside indexes; nil while all are 1, as they are with classes alone
}

// NewDesign starts a design with no rows.
func NewDesign(columns int) *Design { return &Design{columns: columns} }

// Add appends a row. Its terms may come in any order, but no column twice.
func (d *Design) Add(terms ...Term) {
	for _, t := range terms {
		if t.Value != 1 && d.values == nil {
			d.values = make([]float64, len(d.indexes), len(d.indexes)+1)
			for j := range d.values {
				d.values[j] = 1
			}
		}
		d.indexes = append(d.indexes, int32(t.Column))
		if d.values != nil {
			d.values = append(d.values, t.Value)
		}
	}
	d.ends = append(d.ends, len(d.indexes))
}

// Rows is the number of observations.
func (d *Design) Rows() int { return len(d.ends) }

// Columns is the number of coefficients.
func (d *Design) Columns() int { return d.columns }

func (d *Design) span(row int) (from, to int) {
	if row > 0 {
		from = d.ends[row-1]
	}
	return from, d.ends[row]
}

func (d *Design) value(j int) float64 {
	if d.values == nil {
		return 1
	}
	return d.values[j]
}

// times gives x'β for one row.
func (d *Design) times(row int, beta []float64) float64 {
	sum := 0.0
	for j, to := d.span(row); j < to; j++ {
		sum += d.value(j) * beta[d.indexes[j]]
	}
	return sum
}

// accumulate adds w·x·x' to the upper triangle of a square matrix, and w·z·x to a vector.
func (d *Design) accumulate(row int, w, z float64, square, vector []float64) {
	from, to := d.span(row)
	for j := from; j < to; j++ {
		a, weighted := int(d.indexes[j]), w*d.value(j)
		vector[a] += weighted * z
		for k := j; k < to; k++ {
			b := int(d.indexes[k])
			square[min(a, b)*d.columns+max(a, b)] += weighted * d.value(k)
		}
	}
}
