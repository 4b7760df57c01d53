package compute

import (
	"fmt"
	"slices"
)

// Product is a kind of result that one method gives and others take, as Go
// values of type T. A value should carry the analysis or cells that hold its
// figures, so that a taker's formulas can link to them.
//
//	var Pattern = compute.NewProduct[Shares]("payout pattern")
//
//	Pattern.Give(run, key, shares)       // in the calculation of a method that Gives it
//	supply := Pattern.From(in, chosen)   // in a taker's Prepare
//	shares, err := supply.Get(run, key)  // in its calculation
type Product[T any] struct{ name string }

// AnyProduct is a Product of any type, as Method.Gives lists them.
type AnyProduct interface {
	Name() string
	isProduct()
}

// NewProduct declares a product. The name is a noun for messages, as "payout pattern".
func NewProduct[T any](name string) *Product[T] { return &Product[T]{name: name} }

// Name gives the product's name.
func (p *Product[T]) Name() string { return p.name }

func (p *Product[T]) isProduct() {}

// Key tells apart several products of one kind. A field that does not apply is empty.
type Key struct {
	Segment string
	Measure string
	Basis   string
}

// Keyed is a product's value with its key.
type Keyed[T any] struct {
	Key   Key
	Value T
}

// gift is a Keyed value of some product.
type gift struct {
	product AnyProduct
	keyed   any
}

// Give hands over a value, which must not change afterwards.
func (p *Product[T]) Give(run *Run, key Key, value T) {
	if !slices.Contains(run.job.method.Gives, AnyProduct(p)) {
		panic(run.job.method.ID + " does not declare that it gives the " + p.name)
	}
	run.job.gifts = append(run.job.gifts, gift{product: p, keyed: Keyed[T]{Key: key, Value: value}})
}

// From finds the provider, and has it run whatever else was asked for: the one that the parameter chosen
// names by its sheet, title or method, else the one on the taker's own sheet, else the only one.
// Several with none named are refused. It gives nil if there is none, or on a refusal. chosen may be nil.
func (p *Product[T]) From(in *Inputs, chosen *Field) *Supply[T] {
	provider := in.choose(p, chosen)
	if provider == nil {
		return nil
	}
	in.dependOn(provider)
	return &Supply[T]{product: p, provider: provider}
}

// Beside finds a provider that runs on the same inputs anyway. It starts nothing, and gives nil if there is none.
func (p *Product[T]) Beside(in *Inputs) *Supply[T] {
	in.job.wants = append(in.job.wants, p)
	for _, j := range in.job.plan.jobs {
		if j.scope == in.job.scope && slices.Contains(j.method.Gives, AnyProduct(p)) && !j.dependsOn(in.job) {
			in.dependOn(j)
			return &Supply[T]{product: p, provider: j}
		}
	}
	return nil
}

// FirstTaker reports whether this method is the first in the report of those that looked Beside them on the same
// inputs. Where there is no provider, that settles which of them prints what the provider would have.
func (p *Product[T]) FirstTaker(run *Run) bool {
	for _, j := range run.job.plan.jobs {
		if j.scope == run.job.scope && slices.Contains(j.wants, AnyProduct(p)) {
			return j == run.job
		}
	}
	return false
}

// By has one method run on the same inputs as if it were asked for, since the user has named what it gives.
// It gives nil if that method is waiting for this one.
func (p *Product[T]) By(in *Inputs, m *Method) *Supply[T] {
	provider := in.asked(m)
	if provider.dependsOn(in.job) {
		return nil
	}
	in.dependOn(provider)
	return &Supply[T]{product: p, provider: provider}
}

// Ask has the method with an id run on the same inputs as if it were asked for, and does not wait for it.
// It is for a method that takes this one's product.
func (in *Inputs) Ask(id string) {
	if m, err := Lookup(in.job.plan.methods, id); err == nil {
		in.job.plan.jobs = appendNew(in.job.plan.jobs, in.asked(m))
	}
}

// asked gives a method's job on the same inputs, planned already or not, as one that was asked for.
func (in *Inputs) asked(m *Method) *job {
	found := in.job.on(m, in.job.scope)
	for _, j := range in.job.plan.jobs {
		if j.method == m && j.scope == in.job.scope {
			found = j
		}
	}
	found.asked = true
	return found
}

// Supply is a product as one provider gives it.
type Supply[T any] struct {
	product  *Product[T]
	provider *job
}

// All waits for the provider, and gives its values in the order in which it gave them. They must not be changed.
func (s *Supply[T]) All(run *Run) ([]Keyed[T], error) {
	if _, err := s.provider.result(run.ctx); err != nil {
		return nil, err
	}
	var all []Keyed[T]
	for _, g := range s.provider.gifts {
		if g.product == AnyProduct(s.product) {
			all = append(all, g.keyed.(Keyed[T]))
		}
	}
	return all, nil
}

// Get gives the value that has a key.
func (s *Supply[T]) Get(run *Run, key Key) (T, error) {
	all, err := s.All(run)
	for _, keyed := range all {
		if keyed.Key == key {
			return keyed.Value, nil
		}
	}
	if err == nil {
		err = fmt.Errorf("%s gives no %s for these data", s.provider.method.ID, s.product.name)
	}
	var none T
	return none, err
}
