package review

import (
	"maps"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/berquistsherman"
	"github.com/exhibit/exhibit/compute/reserve/casedevelopment"
	"github.com/exhibit/exhibit/compute/reserve/clark"
	"github.com/exhibit/exhibit/compute/reserve/frequencyseverity"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/munich"
	"github.com/exhibit/exhibit/compute/reserve/reserveglm"
)

// candidate is an indication that Weights may name.
type candidate struct {
	id    string // in results
	label string // and the header in Weights

	// A standard one is a kind of estimate on a measure.
	kind expected.Kind
	on   measure
	// A further one is given by a method, as an indication.Product.
	method *compute.Method
	// Or it is the actuary's own.
	own *own

	weight *compute.Field
}

// standard are the candidates of every review, in the order of Indication.
var standard = [...]candidate{
	{id: "paid_chain_ladder", label: "Paid chain ladder", kind: expected.ChainLadder, on: onPaid},
	{id: "paid_bf", label: "Paid BF", kind: expected.BF, on: onPaid},
	{id: "paid_benktander", label: "Paid Benktander", kind: expected.Benktander, on: onPaid},
	{id: "paid_cape_cod", label: "Paid Cape Cod", kind: expected.CapeCod, on: onPaid},
	{id: "incurred_chain_ladder", label: "Incurred chain ladder", kind: expected.ChainLadder, on: onIncurred},
	{id: "incurred_bf", label: "Incurred BF", kind: expected.BF, on: onIncurred},
	{id: "incurred_benktander", label: "Incurred Benktander", kind: expected.Benktander, on: onIncurred},
	{id: "incurred_cape_cod", label: "Incurred Cape Cod", kind: expected.CapeCod, on: onIncurred},
	{id: "expected_loss", label: "Expected loss", kind: expected.Loss, on: onLead},
}

// further lists the indications of other methods, each by its id, label and
// method. One joins a review, and its method runs, only if Weights has its column.
var further = []candidate{
	{id: "frequency_severity", label: "Frequency-severity", method: frequencyseverity.Method},
	{id: "disposal", label: "Disposal", method: frequencyseverity.Method},
	{id: "case_development", label: "Case development", method: casedevelopment.Method},
	{id: "berquist_sherman_case", label: "Berquist-Sherman case", method: berquistsherman.Method},
	{id: "berquist_sherman_settlement", label: "Berquist-Sherman settlement", method: berquistsherman.Method},
	{id: "berquist_sherman_both", label: "Berquist-Sherman both", method: berquistsherman.Method},
	{id: "paid_munich", label: "Paid Munich", method: munich.Method},
	{id: "incurred_munich", label: "Incurred Munich", method: munich.Method},
	{id: "paid_clark", label: "Paid Clark", method: clark.Method},
	{id: "incurred_clark", label: "Incurred Clark", method: clark.Method},
	{id: "paid_glm", label: "Paid GLM", method: reserveglm.Method},
	{id: "incurred_glm", label: "Incurred GLM", method: reserveglm.Method},
}

func (c candidate) isFurther() bool { return c.method != nil }

func (c candidate) isStandard() bool { return c.method == nil && c.own == nil }

func (c candidate) needsPremium() bool { return c.isStandard() && c.kind.ID != expected.ChainLadder.ID }

// supplies has the provider of each further indication that Weights names, by its id.
type supplies map[string]*compute.Supply[indication.Ultimates]

// askFurther has the methods run whose indications Weights names, or that have weight carried forward.
func askFurther(in *compute.Inputs, weights *development.Side, studies []*study) supplies {
	carried := map[string]bool{}
	for _, s := range studies {
		for _, l := range s.lines {
			for _, j := range s.carry.Of(l.segment(), development.OfWeight) {
				carried[j.Indication] = true
			}
		}
	}
	asked := supplies{}
	for _, c := range studies[0].candidates {
		named := func(rows *compute.Rows) bool { return rows.Table.Column(c.label) >= 0 }
		if !c.isFurther() || !carried[c.id] && !slices.ContainsFunc(weights.Tables, named) {
			continue
		}
		if supply := indication.Product.By(in, c.method); supply != nil {
			asked[c.id] = supply
		}
	}
	return asked
}

// take waits for the providers, and gives what they indicate.
func (s supplies) take(run *compute.Run) (map[compute.Key]indication.Ultimates, error) {
	taken := map[compute.Key]indication.Ultimates{}
	for _, id := range slices.Sorted(maps.Keys(s)) {
		given, err := s[id].All(run)
		if err != nil {
			return nil, err
		}
		for _, g := range given {
			taken[g.Key] = g.Value
		}
	}
	return taken, nil
}
