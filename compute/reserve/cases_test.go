package reserve_test

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var methods = []*compute.Method{reserve.ReviewMethod, reserve.ChainLadderMethod, reserve.BornhuetterFergusonMethod, reserve.MackMethod, reserve.BootstrapMethod}

func TestCases(t *testing.T) {
	for _, m := range methods {
		t.Run(m.ID, func(t *testing.T) { methodtest.Cases(t, m) })
	}
}

func TestPublicData(t *testing.T) {
	methodtest.Folder(t, methods, methodtest.Peers(t, "cases"))
	methodtest.Folder(t, methods, methodtest.Peers(t, "files", "chain-ladder"))
}
