package development

import (
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// AgeAt gives the cell to name in a fault about an age, in months.
func (s *Series) AgeAt(age int) reader.Address { return s.terms[0].source().ageAt(age) }

// ageAt gives an age's header, or else its first cell, or else the caption.
func (s *Source) ageAt(age int) reader.Address {
	for c := range s.cells {
		if c.age != age {
			continue
		}
		for _, column := range s.Table.Columns {
			if header := column.Header; s.wide && header.At.Col == c.At.Col {
				return header.At
			}
		}
		return c.At
	}
	return s.Table.At
}

// originAt gives the label of an origin's row, or else the caption.
func (s *Source) originAt(o triangle.Origin) reader.Address {
	for c := range s.cells {
		if at := c.At; c.origin == o {
			at.Col = s.Table.Columns[0].Header.At.Col
			return at
		}
	}
	return s.Table.At
}

// CellAt gives the input cell to name in a fault about origin i at column k, or else the caption.
func (s *Series) CellAt(i, k int) reader.Address {
	for _, c := range s.terms[0].members[0].cells {
		if c.origin == s.Triangle.Origins[i] && c.age == s.Triangle.Ages[k] {
			return c.At
		}
	}
	return s.Table.At
}
