package riskmargin

import "github.com/exhibit/exhibit/compute/reserve/internal/copulas"

// Structure is a way to join the classes. The zero value is the normal copula.
type Structure struct {
	Kind             StructureKind
	DegreesOfFreedom float64 // of a t copula
}

// StructureKind is a family of [Structure].
type StructureKind uint8

// The kinds of structure.
const (
	NormalStructure StructureKind = iota
	IndependentStructure
	TStructure
	ImanConoverStructure
	TwoStageStructure
)

// String gives the structure's id in results, as normal or t_10.
func (s Structure) String() string {
	switch s.Kind {
	case NormalStructure:
		return "normal"
	case IndependentStructure:
		return "independent"
	case TStructure:
		return copulas.TName(s.DegreesOfFreedom)
	case ImanConoverStructure:
		return "iman_conover"
	}
	return "two_stage"
}
