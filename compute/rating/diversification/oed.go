package diversification

import (
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// oedKeys knows the keys of a location file in Oasis's Open Exposure Data. There a policy is a PortNumber and an
// AccNumber together, and a location has a row for each of its perils or terms, each with the same insured values.
type oedKeys struct {
	rows                *compute.Rows
	portfolio, location int             // columns; -1 where absent
	inSeveral           map[string]bool // the accounts whose number is in more than one portfolio
	first               map[oedLocation]item
	repeats             flagged
}

type oedLocation struct {
	policy, peril int32
	number        string
}

func newOEDKeys(rows *compute.Rows) *oedKeys {
	t := rows.Table
	k := &oedKeys{
		rows:      rows,
		portfolio: t.Column("PortNumber"),
		location:  t.Column("LocNumber"),
		inSeveral: map[string]bool{},
		first:     map[oedLocation]item{},
	}
	portfolios := map[string]string{}
	for row := 0; k.portfolio >= 0 && row < t.Len(); row++ {
		account, portfolio := rows.Get(row, policyField).Text(), t.Cell(row, k.portfolio).String()
		if earlier, seen := portfolios[account]; !seen {
			portfolios[account] = portfolio
		} else if !strings.EqualFold(earlier, portfolio) {
			k.inSeveral[account] = true
		}
	}
	return k
}

// policyName gives a row's account, after its portfolio where that tells two apart.
func (k *oedKeys) policyName(row int, account string) string {
	if k.inSeveral[account] {
		return k.rows.Table.Cell(row, k.portfolio).String() + "/" + account
	}
	return account
}

// isRepeat reports whether an item is a location that an earlier row has given.
func (k *oedKeys) isRepeat(in *compute.Inputs, it item) bool {
	number := k.rows.Table.Cell(int(it.row), k.location)
	if number.Kind == reader.Empty {
		return false
	}
	key := oedLocation{policy: it.policy, peril: it.peril, number: number.String()}
	first, seen := k.first[key]
	switch {
	case !seen:
		k.first[key] = it
		return false
	case first.at != it.at: // another place under the same number
		return false
	case first.weight != it.weight:
		in.Refuse(reader.Faultf(number.At, "the location %s has another value in row %d, and counts only once; "+
			"give it one value on all its rows, or number its parts apart", number,
			k.rows.Table.Cell(int(first.row), 0).At.Row))
	}
	k.repeats.add(number.At)
	return true
}

func (k *oedKeys) note(in *compute.Inputs) {
	if k.repeats.count > 0 {
		in.Warn("A location counts once, however many rows of perils or terms it has. It is repeated in %s.", k.repeats)
	}
	if len(k.inSeveral) > 0 {
		in.Note("A policy is a PortNumber and an AccNumber together. Where an account's number is in several " +
			"portfolios, its name here starts with the portfolio's.")
	}
}
