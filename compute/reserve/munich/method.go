package munich

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
)

var (
	fixedSigmaSetting = development.ByMeasure(&compute.Field{
		Label:     "Fixed sigma",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "as Last sigma says",
		Help:      "A number for every sigma that cannot be measured.",
	})
	lambdaSettings = [...]*development.Setting{lambdaSetting("Paid lambda"), lambdaSetting("Incurred lambda")}
)

func lambdaSetting(label string) *development.Setting {
	return development.BySegment(&compute.Field{
		Label:     label,
		Type:      compute.Number,
		Range:     compute.AtLeast(-1).AtMost(1),
		Otherwise: "fitted",
		Help:      "How strongly this measure answers to the other. With 0 it is the chain ladder.",
	})
}

// Method projects paid and incurred losses together.
var Method = &compute.Method{
	ID:       "munich-chain-ladder",
	Title:    "Munich chain ladder",
	Question: "What do paid and incurred come to when each is projected knowing how far it stands from the other?",
	Source:   `Gerhard Quarg and Thomas Mack, "Munich Chain Ladder", 2004, reprinted in Variance 2:2, 2008.`,
	Params: append(
		development.Fields(uncertainty.LastSigma, fixedSigmaSetting, lambdaSettings[0], lambdaSettings[1]),
		development.SelectionParams()...),
	Tables:   development.SelectionTables(),
	Gives:    []compute.AnyProduct{indication.Product},
	Supports: development.ReviewID,
	Prepare:  prepare,
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, all, err := development.SelectCombined(in, false)
	if err != nil {
		return nil, err
	}
	if all, err = suited(all); err != nil {
		return nil, err
	}
	settings := book.Settings(in)
	lines := make([][]*line, len(all))
	for n, c := range all {
		for _, data := range c.Lines {
			lines[n] = append(lines[n], readLine(settings, data))
		}
	}
	return func(run *compute.Run) error {
		for n, c := range all {
			x := &exhibits{Exhibits: joint.New(run, c), lines: lines[n]}
			ultimates := x.write()
			x.Give(run, "paid_munich", ultimates, "paid_munich")
			x.Give(run, "incurred_munich", ultimates, "incurred_munich")
		}
		return nil
	}, in.Err()
}

// suited keeps the businesses on which the method can run, or says what is lacking.
func suited(all []*development.Combined) ([]*development.Combined, error) {
	kept := slices.DeleteFunc(slices.Clone(all), func(c *development.Combined) bool {
		return !slices.ContainsFunc(c.Lines, func(l *development.Line) bool {
			return l.Has(joint.Paid, joint.Incurred) && development.AtLeast(4, 3)(l.Series)
		})
	})
	switch {
	case len(kept) > 0:
		return kept, nil
	case len(all) == 0 || !all[0].Has(joint.Paid):
		return nil, errors.New("it needs paid losses too; add that triangle")
	case !all[0].Has(joint.Incurred):
		return nil, errors.New("it needs incurred losses too; add that triangle")
	}
	return nil, errors.New("it needs paid and incurred triangles with at least 4 origins and 3 ages")
}

func readLine(settings *development.Settings, data *development.Line) *line {
	l := &line{Line: data}
	for q, pair := range [...][2]development.Quantity{{joint.Paid, joint.Incurred}, {joint.Incurred, joint.Paid}} {
		s := &l.sides[q]
		s.own, s.other, s.lambda = pair[0], pair[1], math.NaN()
		if l.isWhole() {
			s.fixedSigma = settings.Get(fixedSigmaSetting, data.Parts[q])
			s.logLinear = settings.GetIf(!s.fixedSigma.Given, uncertainty.LastSigma, data.Parts[q]).Word == "log-linear"
			s.typedLambda = settings.Get(lambdaSettings[q], data.Series)
		}
	}
	return l
}
