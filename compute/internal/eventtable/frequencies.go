package eventtable

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
)

// Frequencies is a table's distinct events, or the occurrences of a year loss table.
type Frequencies struct {
	events.Set
	// ModelEntry is the parameter Event model, as typed.
	ModelEntry compute.Entry

	rows  *compute.Rows
	first []int32        // each event's first row
	field *compute.Field // Rate or Probability
	ids   map[occurrence]int32
	last  occurrence
	found int32 // the number of last

	sample  []float64 // of each row; nil unless the losses are samples
	samples int
}

type occurrence struct {
	period
	event string
}

// ReadFrequencies reads a table of [Event] with [Rate] or [Probability] and no
// losses, for a method that declares [Params]. It gives nil after a fault.
func ReadFrequencies(in *compute.Inputs, rows *compute.Rows) *Frequencies {
	f := newFrequencies(rows)
	f.chooseModel(in, false)
	if in.Err() != nil {
		return nil
	}
	for row := range rows.Len() {
		f.addEvent(in, row)
	}
	f.convert(in)
	if in.Err() != nil {
		return nil
	}
	return f
}

func newFrequencies(rows *compute.Rows) *Frequencies {
	return &Frequencies{rows: rows, ids: map[occurrence]int32{}}
}

// Name gives an event's name as typed.
func (f *Frequencies) Name(event int) string {
	row := int(f.first[event])
	if f.sample != nil {
		return fmt.Sprintf("%s, sample %.0f", f.rows.Get(row, Event).Text(), f.sample[row])
	}
	return f.rows.Get(row, Event).Text()
}

func (f *Frequencies) sampleOf(row int) float64 {
	if f.sample == nil {
		return 0
	}
	return f.sample[row]
}

// Weight gives an event's rate or probability, linked to its cell unless it was converted.
func (f *Frequencies) Weight(event int) compute.Value {
	return compute.Num(f.Weights[event]).From(f.rows.Get(int(f.first[event]), f.field).Cell)
}

func (f *Frequencies) chooseModel(in *compute.Inputs, uncertain bool) {
	f.Model = events.Binomial
	if f.rows.Has(Rate) || uncertain {
		f.Model = events.Poisson
	}
	switch f.ModelEntry = in.Get(eventModel); f.ModelEntry.Word {
	case "poisson":
		f.Model = events.Poisson
	case "binomial":
		f.Model = events.Binomial
	case "exclusive":
		f.Model = events.Exclusive
	case "years":
		if !in.Has(YearLosses) {
			in.Refuse(f.ModelEntry.Faultf("the model years is for a year loss table, and this one has rates or " +
				"probabilities; type poisson, binomial or exclusive"))
		}
	default:
		in.Assume(eventModel, ModelWord(f.Model))
	}
	f.chooseColumn(in)
}

// ModelWord gives an event model as a result.
func ModelWord(m events.Model) compute.Value {
	return compute.Word(m.String(), eventModel.Choices[m].Name())
}

func (f *Frequencies) chooseColumn(in *compute.Inputs) {
	switch hasRate, hasProbability := f.rows.Has(Rate), f.rows.Has(Probability); {
	case hasRate && (f.Model == events.Poisson || !hasProbability):
		f.field = Rate
	case hasProbability:
		f.field = Probability
	default:
		in.Refuse(f.rows.Faultf("the events have neither a Rate nor a Probability column; add one of them"))
	}
}

// number finds an event or occurrence, and adds it if it is new.
func (f *Frequencies) number(key occurrence, row int) (event int32, isNew bool) {
	if key != f.last || f.first == nil {
		var known bool
		f.found, known = f.ids[key]
		if !known {
			f.found, isNew = int32(len(f.first)), true
			f.ids[key], f.first = f.found, append(f.first, int32(row))
		}
		f.last = key
	}
	return f.found, isNew
}

func (f *Frequencies) addEvent(in *compute.Inputs, row int) int32 {
	name, e := f.rows.Get(row, Event).Text(), f.rows.Get(row, f.field)
	event, isNew := f.number(occurrence{period: period{sample: f.sampleOf(row)}, event: name}, row)
	if isNew {
		f.Weights = append(f.Weights, e.Number)
	}
	switch w := f.Weights[event]; {
	case !e.Given:
		in.Refuse(e.Faultf("%s has no value; type %s, or remove the row", f.field.Label, f.field.Accepts()))
	case math.Abs(e.Number-w) > 1e-9*w:
		first := f.rows.Get(int(f.first[event]), f.field)
		in.Refuse(e.Faultf("the event %s has %s here but %s in %s; give it one %s on all its rows", name, e.Text(),
			first.Text(), first.Cell.At.Ref(), f.field.ID()))
	}
	return event
}

// convert turns what was typed into the model's own rates or probabilities.
func (f *Frequencies) convert(in *compute.Inputs) {
	t := f.rows.Table
	if f.samples > 1 && f.Model == events.Binomial {
		in.Refuse(f.rows.Faultf("an event's samples exclude one another, which the binomial model cannot hold; " +
			"set Event model to poisson"))
	}
	sum := 0.0
	for event, w := range f.Weights {
		e := f.rows.Get(int(f.first[event]), f.field)
		if f.field == Rate && !e.Cell.Percent &&
			t.Columns[t.Column(append([]string{Rate.Label}, Rate.Also...)...)].Unit == "%" {
			w /= 100
		}
		switch {
		case f.field == Rate && f.Model != events.Poisson:
			w = events.Probability(w)
		case f.field == Probability && f.Model == events.Poisson && w == 1:
			in.Refuse(e.Faultf("a probability of 100%% has no Poisson rate; lower it, or give rates"))
		case f.field == Probability && f.Model == events.Poisson:
			w = events.Rate(w)
		}
		w /= float64(max(f.samples, 1)) // each sample is an event of its own
		f.Weights[event], sum = w, sum+w
		if f.Model == events.Exclusive && sum > 1+1e-9 {
			in.Refuse(e.Faultf("the probabilities pass 100%% here, so the events cannot exclude one another; " +
				"correct them, or choose another Event model"))
			return
		}
	}
	if f.field == Probability && f.Model == events.Poisson {
		in.Warn("Each probability p was turned into the Poisson rate -ln(1 - p).")
	} else if f.field == Rate && f.Model != events.Poisson {
		in.Note("Each rate r was turned into the probability 1 - exp(-r).")
	}
}
