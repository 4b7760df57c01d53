package phtransform

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
)

type study struct {
	risks      []risk
	layers     []layer
	limits     []compute.Value
	loadings   []*loading
	sampleSize compute.Entry

	plain                    []plainRow
	layerPrices, limitPrices []priceRow
}

type risk struct {
	name  string
	typed compute.Entry // the severity
	Exposure
}

type layer struct {
	name              string
	attachment, limit compute.Value
	kind              compute.Value
	Layer
}

// loading is a mixture of principles; most have one part.
type loading struct {
	name  string
	parts []part
}

type part struct {
	principle           Principle
	parameter           compute.Value // null until calibrated
	weight, target      compute.Entry
	targetLayer, ofRisk int
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{sampleSize: in.Get(sampleSize)}
	if s.sampleSize.Given {
		in.Get(confidence)
	}
	riskNames, layerNames := s.readRisks(in), s.readLayers(in)
	s.readLoadings(in, layerNames, riskNames)
	s.readLimits(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, r := range s.risks {
		for _, l := range s.covers() {
			if top := l.Attachment + l.Limit; math.IsInf(top, 1) {
				terms.WarnAboveClaims(in, r.typed, r.Severity, l.Attachment)
			} else {
				terms.WarnAboveClaims(in, r.typed, r.Severity, top)
			}
		}
	}
	return s.run, nil
}

// readLimits adds the basic limit to those listed.
func (s *study) readLimits(in *compute.Inputs) {
	s.limits = terms.Limits(in.Table(limitsTable))
	if s.limits == nil {
		return
	}
	basic := in.Get(terms.BasicLimit).Value()
	if basic.IsNull() {
		in.Assume(terms.BasicLimit, s.limits[0])
		return
	}
	byFigure := func(a, b compute.Value) int { return cmp.Compare(a.Float(), b.Float()) }
	if at, listed := slices.BinarySearchFunc(s.limits, basic, byFigure); !listed {
		s.limits = slices.Insert(s.limits, at, basic)
	}
}

// covers gives the layers, and then each limit as a layer.
func (s *study) covers() []Layer {
	var covers []Layer
	for _, l := range s.layers {
		covers = append(covers, l.Layer)
	}
	for _, l := range s.limits {
		covers = append(covers, Layer{Limit: l.Float()})
	}
	return covers
}

func (s *study) readRisks(in *compute.Inputs) *compute.Names {
	table := in.Table(risksTable)
	claims := &terms.Claims{In: in}
	names := &compute.Names{}
	for row := range max(1, table.Len()) {
		r := risk{name: "All", typed: in.Setting(table, row, terms.Severity)}
		if table != nil {
			r.name = table.Get(row, riskName).Text()
		}
		r.Exposure = Exposure{
			Severity:         claims.Or(r.typed),
			ClaimProbability: in.Setting(table, row, claimProbability).Number,
		}
		s.risks = append(s.risks, r)
		names.Add(r.name)
	}
	return names
}

func (s *study) readLayers(in *compute.Inputs) *compute.Names {
	table, names := in.Table(layersTable), &compute.Names{}
	for row := range table.Len() {
		from := table.Get(row, terms.Attachment)
		width := table.Get(row, terms.LayerLimit)
		kind := table.Get(row, layerType)
		s.layers = append(s.layers, layer{
			name:       terms.NameLayer(in, names, table, row),
			attachment: from.Value(),
			limit:      width.Value(),
			kind:       kind.Value(),
			Layer:      Layer{Attachment: from.Number, Limit: width.Number, Type: LayerType(kind.Choice())},
		})
	}
	if table == nil {
		s.layers = []layer{
			{
				name:       "Ground up",
				attachment: compute.Num(0),
				limit:      compute.Str("unlimited"),
				kind:       compute.Str("excess"),
				Layer:      Layer{Limit: math.Inf(1)},
			},
		}
		names.Add(s.layers[0].name)
	}
	return names
}

func (s *study) readLoadings(in *compute.Inputs, layers, risks *compute.Names) {
	table := in.Table(loadingsTable)
	if table == nil {
		s.loadings = []*loading{{name: "PH", parts: []part{readIndex(in)}}}
		return
	}
	var names compute.Names
	for row := range table.Len() {
		get := func(f *compute.Field) compute.Entry { return table.Get(row, f) }
		typed := get(parameter)
		part := part{
			principle: Principle(get(principle).Choice()),
			parameter: typed.Value(),
			weight:    get(loadingWeight),
			target:    get(transform.TargetLoad),
		}
		switch {
		case typed.Given == part.target.Given:
			in.Refuse(typed.Faultf("a loading needs either a Parameter or a Target load; fill in exactly one"))
		case part.principle == PH && typed.Number > 1:
			in.Refuse(typed.Faultf("a PH index of %s is out of range; type a number from 0 to 1", typed.Text()))
		case part.principle == Scale && typed.Number < 1:
			in.Refuse(typed.Faultf("a scale of %s would lower the losses; type 1 or more", typed.Text()))
		}
		if e := get(targetLayer); e.Given {
			part.targetLayer = layers.Find(in, e.Cell, "a layer in Layers")
		}
		if e := get(targetRisk); e.Given {
			part.ofRisk = risks.Find(in, e.Cell, "a risk in Risks")
		}
		i := names.Add(get(loadingName).Text())
		if i == len(s.loadings) {
			s.loadings = append(s.loadings, &loading{name: names.List[i]})
		}
		s.loadings[i].parts = append(s.loadings[i].parts, part)
	}
	for _, l := range s.loadings {
		total := 0.0
		for _, part := range l.parts {
			total += part.weight.Number
		}
		if math.Abs(total-1) > 1e-6 {
			in.Refuse(l.parts[len(l.parts)-1].weight.Faultf("the weights of %s add to %s; make them add to 100%%",
				l.name, compute.Percent.Prose(total)))
		}
	}
}

// readIndex reads the one PH loading that the parameters give.
func readIndex(in *compute.Inputs) part {
	part := part{weight: compute.Entry{Number: 1}, target: in.Get(transform.TargetLoad)}
	if part.target.Given && !in.Given(phIndex) {
		return part
	}
	index := in.Get(phIndex)
	part.parameter = index.Value()
	if part.target.Given {
		in.Refuse(index.Faultf("both Index and Target load are given; remove one"))
	} else if !index.Given {
		in.Warn("The index is the default, %s. It is a judgment of risk and ambiguity, and should be your own.",
			index.Text())
	}
	return part
}
