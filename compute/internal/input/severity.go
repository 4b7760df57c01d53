package input

import "github.com/exhibit/exhibit/compute"

// NonNegative refuses a distribution of losses that can fall below 0.
func NonNegative(in *compute.Inputs, e compute.Entry) {
	if e.Dist == nil {
		return
	}
	if low, _ := e.Dist.Support(); low < 0 {
		in.Refuse(e.Faultf("%s can be negative; type a distribution of losses, such as a lognormal or a gamma", e.Text()))
	}
}
