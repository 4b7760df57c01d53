package profit_test

import (
	"testing"

	"github.com/exhibit/exhibit/compute/profit"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestPayoutPatternCases(t *testing.T)      { methodtest.Cases(t, profit.PayoutPatternMethod) }
func TestMyersCohnCases(t *testing.T)          { methodtest.Cases(t, profit.MyersCohnMethod) }
func TestModelsCases(t *testing.T)             { methodtest.Cases(t, profit.ModelsMethod) }
func TestInvestmentStrategyCases(t *testing.T) { methodtest.Cases(t, profit.InvestmentStrategyMethod) }
