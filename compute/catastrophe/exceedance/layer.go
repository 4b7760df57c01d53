package exceedance

import (
	"math"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Layer cedes Share·min(max(X - Attachment, 0), Limit) of each occurrence X. Limit may be +Inf.
type Layer struct{ Attachment, Limit, Share float64 }

// Ceded returns the layer's part of a loss.
func (l Layer) Ceded(x float64) float64 { return l.Share * l.within(x) }

// Net returns the rest. It is added up from its parts, so that a loss inside a
// layer ceded in full leaves exactly the attachment.
func (l Layer) Net(x float64) float64 {
	return min(x, l.Attachment) + (1-l.Share)*l.within(x) + max(x-l.top(), 0)
}

func (l Layer) top() float64 { return l.Attachment + l.Limit }

func (l Layer) within(x float64) float64 { return min(max(x-l.Attachment, 0), l.Limit) }

// grossForCeded returns the largest loss whose ceded part is at most y.
func (l Layer) grossForCeded(y float64) float64 {
	if l.Share == 0 || !numeric.Exceeds(l.Share*l.Limit, y) {
		return math.Inf(1)
	}
	return l.Attachment + y/l.Share
}

// grossForNet returns the largest loss whose net part is at most y.
func (l Layer) grossForNet(y float64) float64 {
	switch {
	case y < l.Attachment:
		return y
	case l.Share < 1 && y < l.Attachment+(1-l.Share)*l.Limit:
		return l.Attachment + (y-l.Attachment)/(1-l.Share)
	}
	return y + l.Share*l.Limit
}

func (l Layer) cededPart() part {
	return part{of: l.Ceded, gross: l.grossForCeded, moments: func(x law) moments {
		ceded, _ := l.split(x)
		return ceded
	}}
}

func (l Layer) netPart() part {
	return part{of: l.Net, gross: l.grossForNet, moments: func(x law) moments {
		_, net := l.split(x)
		return net
	}}
}

// moments are the first two about 0.
type moments struct{ first, second float64 }

// split gives the moments of the ceded and net parts of an uncertain loss. The loss is
// U + L + V: what lies under the layer, in it and over it.
func (l Layer) split(x law) (ceded, net moments) {
	a, kept := l.Attachment, 1-l.Share
	in, under := x.excess(a)
	var over moments
	across := 0.0 // E[L·V]
	if !math.IsInf(l.Limit, 1) {
		over, _ = x.excess(l.top())
		across = l.Limit * over.first
		in = moments{first: max(in.first-over.first, 0), second: max(in.second-over.second-2*across, 0)}
	}
	ceded = moments{first: l.Share * in.first, second: l.Share * l.Share * in.second}
	net.first = under.first + kept*in.first + over.first
	net.second = under.second + kept*kept*in.second + over.second + 2*a*(kept*in.first+over.first) + 2*kept*across
	return ceded, net
}
