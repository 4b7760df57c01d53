package copulas

import (
	"errors"
	"fmt"

	"github.com/exhibit/exhibit/compute"
)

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
	return [...]string{"normal", "independent", fmt.Sprintf("t_%g", s.DegreesOfFreedom), "iman_conover", "two_stage"}[min(s.Kind, TwoStageStructure)]
}

func StructureLabel(id string) string {
	if len(id) > 2 && id[:2] == "t_" {
		return "t copula, " + id[2:] + " d.f."
	}
	return map[string]string{"independent": "Independent", "normal": "Normal copula", "comonotonic": "Comonotonic", "iman_conover": "Iman-Conover", "two_stage": "Two stages",
		"correlations_up": "Correlations up", "correlations_down": "Correlations down"}[id]
}

func StructureWord(id string) compute.Value { return compute.Word(id, StructureLabel(id)) }

var (
	DegreesParam = &compute.Field{Label: "Degrees of freedom", Type: compute.Number, Range: compute.AtLeast(1).AtMost(1e6), Default: "10", Help: "Of the t copula."}
	CopulaDraws  = compute.Simulations(100_000)
)

const Piwcewicz = `Bartosz Piwcewicz, "Assessment of Diversification Benefit in Insurance Portfolios", Institute of Actuaries of Australia, 2005.`

// MostDraws bounds classes times simulations, all of which are held at once.
const MostDraws = 100_000_000

func TooManyDraws(classes int) error {
	return errors.New("the draws of " + compute.Counted(classes, "class", "classes") + " would not fit in memory; set Simulations to " + compute.Count.Prose(float64(MostDraws/classes)) + " or fewer")
}
