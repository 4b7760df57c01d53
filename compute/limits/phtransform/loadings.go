package phtransform

import (
	"cmp"
	"errors"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
)

// calibrate solves for the parameters that were given as target loads.
func (s *study) calibrate() error {
	for _, l := range s.loadings {
		for i := range l.parts {
			part := &l.parts[i]
			if !part.target.Given {
				continue
			}
			layer := s.layers[part.targetLayer]
			x, err := s.risks[part.ofRisk].Calibrate(part.principle, layer.Layer, part.target.Number)
			if errors.Is(err, transform.ErrUnreachable) {
				return part.target.Faultf("no %s parameter gives the layer %s a load of %s; lower the target, or "+
					"choose another layer or principle",
					principles[part.principle].Label, layer.name, compute.Percent.Prose(part.target.Number))
			} else if err != nil {
				return err
			}
			part.parameter = compute.Num(x)
		}
	}
	return nil
}

// premiums prices the covers under the mixture.
func (l *loading) premiums(e Exposure, covers []Layer) ([]float64, error) {
	total := make([]float64, len(covers))
	var failure error
	for _, part := range l.parts {
		if part.weight.Number == 0 {
			continue
		}
		premiums, err := e.Premiums(part.principle, part.parameter.Float(), covers...)
		failure = cmp.Or(failure, err)
		for i, p := range premiums {
			total[i] += part.weight.Number * p
		}
	}
	return total, failure
}
