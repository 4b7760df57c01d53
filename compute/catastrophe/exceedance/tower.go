package exceedance

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

var (
	layerName = &compute.Field{
		Label:     "Layer",
		Otherwise: "its number",
		Help:      "Its name.",
	}
	layerAttachment = input.Attachment("Where it starts.")
	layersTable     = &compute.TableSpec{
		Caption:  "Layers",
		Help:     "A tower of occurrence layers on the total, priced row by row.",
		Required: []*compute.Field{layerAttachment, terms.Limit},
		Optional: []*compute.Field{layerName, share, reinstatements, reinstatementPremium},
		Yields:   true,
	}
)

// towerLayer is a row of the table Layers, and then its price.
type towerLayer struct {
	Layer
	name                                              string
	attachment, limit, share, reinstatements, premium compute.Entry

	ceded              Moments
	attaches, exhausts float64
	reinstated         Reinstated
	coarse             bool
}

func (l *towerLayer) isLimited() bool { return numeric.Finite(l.Limit) }

func (l *towerLayer) isCapped() bool { return l.reinstatements.Given }

func (s *study) readTower(in *compute.Inputs) {
	rows := in.Table(layersTable)
	var names compute.Names
	var all stack
	for i := range rows.Len() {
		l := readTowerLayer(in, rows, i)
		if names.Index(l.name) >= 0 {
			in.Refuse(rows.Get(i, layerName).Faultf("another layer is called %s; give each a name of its own", l.name))
		}
		names.Add(l.name)
		s.tower = append(s.tower, l)
		all = append(all, l.Layer)
	}
	switch {
	case in.Err() != nil || all == nil:
	case s.layer != nil:
		in.Note("Ceded and Net are for the layer typed as parameters, and not for the table Layers.")
	case all.overplaced():
		in.Warn("The layers overlap with shares of more than 100%%, so they are priced as alternatives, " +
			"and there is no Ceded or Net.")
	default:
		s.cession = all
	}
}

func readTowerLayer(in *compute.Inputs, rows *compute.Rows, i int) *towerLayer {
	l := &towerLayer{
		name:           cmp.Or(rows.Get(i, layerName).Text(), strconv.Itoa(i+1)),
		attachment:     rows.Get(i, layerAttachment),
		limit:          rows.Get(i, terms.Limit),
		share:          rows.Get(i, share),
		reinstatements: rows.Get(i, reinstatements),
		premium:        rows.Get(i, reinstatementPremium),
	}
	l.Layer = Layer{Attachment: l.attachment.Number, Limit: l.limit.Number, Share: l.share.Number}
	if l.isCapped() && math.IsInf(l.Limit, 1) {
		in.Refuse(l.reinstatements.Faultf("reinstatements need a limit to reinstate; " +
			"type the layer's Limit, or empty this cell"))
	}
	if l.premium.Given && !l.isCapped() {
		in.Warn("The reinstatement premium of layer %s is not used, since it has no Reinstatements.", l.name)
	}
	return l
}

func (s *study) priceTower(ctx context.Context, o *Occurrences) error {
	return parallel.For(ctx, len(s.tower), func(i int) error {
		l := s.tower[i]
		gross, ceded, _, err := o.Cede(ctx, l.Layer)
		if err != nil {
			return err
		}
		l.ceded = ceded.Moments
		l.attaches = gross.OEPProbability(l.Attachment)
		if l.isLimited() {
			l.exhausts = gross.ReachProbability(l.top())
		}
		if l.isCapped() {
			l.reinstated, err = ceded.Reinstate(ctx, l.Layer, l.reinstatements.Number, l.premium.Number)
		}
		l.coarse = ceded.Coarse
		return err
	})
}

func (s *study) towerTable(a *compute.Analysis) {
	if s.tower == nil {
		return
	}
	type row = *towerLayer
	exhibit.Rows(a, "layers", "The layers", s.tower,
		exhibit.Text("layer", "Layer", func(l row) string { return l.name }).Key(),
		exhibit.Amount("attachment", "Attachment", func(l row) compute.Entry { return l.attachment }),
		exhibit.Amount("limit", "Limit", func(l row) compute.Entry { return l.limit }),
		exhibit.Percent("share", "Share", func(l row) compute.Entry { return l.share }),
		exhibit.Amount("layer_aal", "Average annual loss", func(l row) float64 { return l.ceded.AAL }).
			Noted("With unlimited reinstatements."),
		exhibit.Amount("layer_sd", "Standard deviation", func(l row) float64 { return l.ceded.SD }),
		exhibit.Typed("attachment_probability", "Chance that it attaches", chance,
			func(l row) float64 { return l.attaches }),
		exhibit.Typed("exhaustion_probability", "Chance that an event exhausts it", chance,
			func(l row) float64 { return l.exhausts }).Where(row.isLimited),
		exhibit.Derived[row]("loss_on_line", "Loss on line", chance, "layer_aal / (share * limit)").
			Where(row.isLimited),
		exhibit.Count("reinstatements", "Reinstatements", func(l row) compute.Entry { return l.reinstatements }),
		exhibit.Ratio("reinstatement_premium", "Reinstatement premium",
			func(l row) compute.Entry { return l.premium }).Where(row.isCapped),
		exhibit.Amount("capped_layer_aal", "Average loss within the annual cap",
			func(l row) float64 { return l.reinstated.CappedAAL }).Where(row.isCapped),
		exhibit.Number("expected_reinstatements", "Expected reinstatements",
			func(l row) float64 { return l.reinstated.ExpectedReinstatements }).Where(row.isCapped),
		exhibit.Derived[row]("upfront_pure_premium", "Upfront pure premium", compute.Amount,
			"capped_layer_aal / (1 + reinstatement_premium * expected_reinstatements)").Where(row.isCapped),
	)
	for _, l := range s.tower {
		if l.ceded.AAL == 0 {
			a.Warn("Layer %s cedes nothing. Check that it is in the same units as the losses.", l.name)
		}
	}
}
