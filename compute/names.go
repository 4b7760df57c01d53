package compute

import (
	"fmt"

	"github.com/exhibit/exhibit/reader"
)

// Names numbers the user's names for lines, accounts and the like, so that
// tables can refer to one another. The zero Names is empty and ready to use.
type Names struct {
	List []string // in order of first appearance

	exact, loose map[string]int
}

// Add gives a name's index, adding it if it is new. Names that differ at all are kept apart.
func (n *Names) Add(name string) int {
	if i, ok := n.exact[name]; ok {
		return i
	}
	if n.exact == nil {
		n.exact, n.loose = map[string]int{}, map[string]int{}
	}
	i, key := len(n.List), reader.Key(name)
	n.List, n.exact[name] = append(n.List, name), i
	if _, taken := n.loose[key]; taken || key == "" {
		n.loose[key] = -1
	} else {
		n.loose[key] = i
	}
	return i
}

// Index finds a name as typed, or else whatever its case and punctuation if that leaves no doubt; -1 if it is not there.
func (n *Names) Index(name string) int {
	if i, ok := n.exact[name]; ok {
		return i
	}
	if i, ok := n.loose[reader.Key(name)]; ok {
		return i
	}
	return -1
}

// Find is Index, but refuses a cell that names nothing. What says what it should be, as "a line in Lines".
func (n *Names) Find(in *Inputs, c reader.Cell, what string) int {
	i := n.Index(c.String())
	if i >= 0 {
		return i
	}
	fix := "add it there, or remove this"
	if near := reader.Nearest(c.String(), n.List); near != "" {
		fix = fmt.Sprintf("did you mean %q?", near)
	} else if len(n.List) > 0 {
		fix = "choose from " + Some(n.List)
	}
	in.Refuse(reader.Faultf(c.At, "%q is not %s; %s", c, what, fix))
	return -1
}
