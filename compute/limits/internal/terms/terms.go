// Package terms declares and reads the severity, limits and layers that the methods of limits share.
package terms

import (
	"cmp"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// The inputs that several of these methods share.
var (
	Severity = &compute.Field{
		Label:     "Severity",
		Type:      compute.Distribution,
		Otherwise: "the Claims table",
		Help:      "The ground-up size of one occurrence, such as pareto(shape=1.1, scale=5000).",
	}
	BasicLimit = &compute.Field{
		Label:     "Basic limit",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "the smallest limit",
		Help:      "The limit whose factor is 1.",
	}
	Limit       = &compute.Field{Label: "Limit", Type: compute.Amount, Range: compute.Above(0), Help: "A policy limit."}
	Attachment  = input.Attachment("Where the layer starts.")
	LayerLimit  = input.Limit("The layer's width.")
	ClaimsTable = input.ClaimList(
		"Claims that stand for the severity, each equally likely. Used only with no Severity.")

	LayerName = &compute.Field{Label: "Layer", Otherwise: "1, 2 and so on", Help: "A name."}
)

// LimitList declares a table that only lists limits.
func LimitList(help string, needed bool) *compute.TableSpec {
	return &compute.TableSpec{
		Caption:  "Limits",
		Needed:   needed,
		Help:     help,
		Required: []*compute.Field{Limit},
		Key:      []*compute.Field{Limit},
	}
}

// Limits gives a list's limits, rising.
func Limits(list *compute.Rows) []compute.Value { return input.Rising(list, Limit) }

// NameLayer gives a layer's name, or else its number, and refuses one that is taken.
func NameLayer(in *compute.Inputs, names *compute.Names, layers *compute.Rows, row int) string {
	e := layers.Get(row, LayerName)
	name := cmp.Or(e.Text(), strconv.Itoa(row+1))
	if names.Add(name) < row {
		in.Refuse(e.Faultf("the layer %s is repeated; give each layer a name of its own", name))
	}
	return name
}

// Claims is the claim list as a severity, read when it is first wanted.
type Claims struct {
	In   *compute.Inputs
	read bool
	list dist.Distribution
}

// Or gives the typed severity, or with none the claim list. It is nil after a fault.
func (c *Claims) Or(typed compute.Entry) dist.Distribution {
	if typed.Given {
		input.NonNegative(c.In, typed)
		return typed.Dist
	}
	if !c.read {
		c.read = true
		list := c.In.Table(ClaimsTable)
		if list == nil {
			c.In.Missing("there is no Severity; add that parameter, such as pareto(shape=1.1, scale=5000), or a " +
				"table Claims with the column Loss")
		}
		if losses, _ := input.Claims(c.In, list); losses != nil {
			c.list = dist.Empirical(losses)
			c.In.Note("The severity is the list of %s, each equally likely.",
				compute.Counted(len(losses), "claim", "claims"))
		}
	}
	return c.list
}

// WarnAboveClaims warns where a claim list is asked about amounts that it never reaches.
func WarnAboveClaims(in *compute.Inputs, typed compute.Entry, d dist.Distribution, top float64) {
	if _, largest := d.Support(); !typed.Given && top > largest {
		in.Warn("Some cover lies above the largest listed claim, %s. The list gives no cost for that part.",
			compute.Amount.Prose(largest))
	}
}
