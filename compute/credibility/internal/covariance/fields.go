package covariance

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// The constants of a Structure, as parameters or columns.
var (
	Scale = &compute.Field{
		Label:   "Scale",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "The variance of true means among very large risks.",
	}
	Rho = &compute.Field{
		Label:   "Rho",
		Type:    compute.Factor,
		Range:   input.ZeroToOne,
		Default: "1",
		Help:    "The yearly persistence of the risk's own level.",
	}
	Gamma = &compute.Field{
		Label:     "Gamma",
		Type:      compute.Factor,
		Range:     input.ZeroToOne,
		Otherwise: "Rho",
		Help:      "The yearly persistence of the part that comes from unlike subunits.",
	}
	I = &compute.Field{
		Label:   "I",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The variance from unlike subunits at volume 1, over the scale.",
	}
	J = &compute.Field{
		Label:   "J",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The variance of a yearly shock that size does not damp, over the scale.",
	}
	K = &compute.Field{
		Label:   "K",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The process variance at volume 1, over the scale.",
	}
	Omega = &compute.Field{
		Label:   "Omega",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The volume below which a risk counts as homogeneous.",
	}

	// Fields are in the order of the fields of Structure.
	Fields = []*compute.Field{Scale, Rho, Gamma, I, J, K, Omega}
)

// StructureOf makes a Structure of values in the order of Fields.
func StructureOf(v []compute.Value) Structure {
	if v == nil {
		return Structure{}
	}
	return Structure{
		Scale: v[0].Float(),
		Rho:   v[1].Float(),
		Gamma: v[2].Float(),
		I:     v[3].Float(),
		J:     v[4].Float(),
		K:     v[5].Float(),
		Omega: v[6].Float(),
	}
}
