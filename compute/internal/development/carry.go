package development

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
)

// ReviewID is the method whose stored results hold the judgments.
const ReviewID = "reserve-review"

var carryParam = &compute.Field{
	Label:   "Carry forward",
	Choices: compute.Choices("none", "selections", "factors", "ultimates"),
	Default: "none",
	Help: "What is taken from the prior review's results: its selections as they were made; those with every " +
		"factor held at its number; or those with each older origin's ultimate held. This workbook's own beat them.",
}

// Carry is the prior review's judgments, and what is to be taken of them.
type Carry struct {
	Mode    string // the word of Carry forward
	reviews map[*Study]*compute.Analysis
	prior   map[*Segment][]Judgment
	held    map[*Segment][]Judgment
}

// Prior gives all the judgments that the prior review had for a segment.
func (c *Carry) Prior(seg *Segment) []Judgment { return c.prior[seg] }

// Review gives the stored review of a study, which may be at the same valuation; nil if there is none.
func (c *Carry) Review(study *Study) *compute.Analysis { return c.reviews[study] }

// Of gives the judgments of a kind that are carried into a segment. Of two at one place, the first counts.
func (c *Carry) Of(seg *Segment, kind JudgmentKind) (carried []Judgment) {
	if c.Mode == "none" {
		return nil
	}
	all := c.held[seg]
	if kind != OfUltimate { // a typed one was for other data
		all = slices.Concat(all, c.prior[seg])
	}
	for _, j := range all {
		if j.Kind == kind {
			carried = append(carried, j)
		}
	}
	return carried
}

// At gives the judgment that is carried to a place.
func (c *Carry) At(seg *Segment, at Place) (Judgment, bool) {
	for _, j := range c.Of(seg, at.Kind) {
		if j.Place == at {
			return j, true
		}
	}
	return Judgment{}, false
}

func (b *Book) readCarry(in *compute.Inputs) *Carry {
	c := &Carry{
		Mode:    "none",
		reviews: map[*Study]*compute.Analysis{},
		prior:   map[*Segment][]Judgment{},
		held:    map[*Segment][]Judgment{},
	}
	if in.Given(carryParam) {
		c.Mode = in.Get(carryParam).Word
	}
	if c.Mode != "none" {
		in.AdoptEntries()
	}
	if in.Prior() == nil {
		if c.Mode != "none" {
			in.Warn("Carry forward is %s, but there is no earlier review, so nothing is carried from one.", c.Mode)
		}
		return c
	}
	for _, set := range b.Sets {
		review := StoredReview(in.Prior(), set.Study, len(b.Studies))
		if review == nil || c.reviews[set.Study] != nil {
			continue
		}
		if then, ok := ParseDate(review.Valuation); ok && then <= set.Valuation() {
			c.reviews[set.Study] = review
			c.take(review, set.Study)
		}
	}
	return c
}

// StoredReview finds a study's review among earlier results; nil if there is none.
func StoredReview(prior *compute.Report, study *Study, studies int) *compute.Analysis {
	subject := study.Subject("")
	reviews := slices.DeleteFunc(slices.Clone(prior.Analyses), func(a *compute.Analysis) bool {
		return a.Method.ID != ReviewID || a.Find("reserves") == nil || a.Find("factors") == nil
	})
	if i := slices.IndexFunc(reviews, func(a *compute.Analysis) bool { return a.Subject == subject }); i >= 0 {
		return reviews[i]
	}
	if len(reviews) == 1 && studies == 1 && (subject == "" || reviews[0].Subject == "") {
		return reviews[0]
	}
	return nil
}

// storedRows reads a stored review. That is a file, so it is read by its result ids.
type storedRows struct {
	*compute.Analysis
	segments map[string]*Segment
}

// each visits the rows of a table that belong to a segment of today's data, totals aside.
func (s storedRows) each(id string, visit func(seg *Segment, t *compute.Table, row int)) {
	t := s.Find(id)
	for row := 0; t != nil && row < len(t.Rows); row++ {
		name := t.At(row, "segment")
		if seg := s.segments[name.Text()]; seg != nil && !name.IsTotal() && !t.At(row, "origin").IsTotal() {
			visit(seg, t, row)
		}
	}
}

func (s storedRows) judgment(at Place, v compute.Value) Judgment {
	return Judgment{Place: at, Value: v, Made: s.Valuation}
}

// OriginName spells an origin of stored results as triangle.Origin does.
func OriginName(v compute.Value) string {
	if v.IsNumber() {
		return Literal(v.Float())
	}
	return v.Text()
}

func (c *Carry) take(review *compute.Analysis, study *Study) {
	s := storedRows{Analysis: review, segments: map[string]*Segment{}}
	for _, seg := range study.Segments {
		s.segments[seg.Name] = seg
	}
	if !study.Segmented() {
		s.segments[""] = study.Segments[0]
	}
	s.each(judgmentsTable, func(seg *Segment, t *compute.Table, row int) {
		c.prior[seg] = append(c.prior[seg], storedJudgment(t, row))
	})
	if !HasJudgments(review) {
		s.inferJudgments(c.prior)
	}
	switch c.Mode {
	case "factors":
		s.eachFactor(func(seg *Segment, j Judgment) { c.held[seg] = append(c.held[seg], j) })
	case "ultimates":
		// The value is for the whole origin period, to be cut to what is earned by now.
		s.each("reserves", func(seg *Segment, t *compute.Table, row int) {
			whole := compute.Num(t.At(row, "ultimate").Float() / t.At(row, "earned").Float())
			if at := (Place{Kind: OfUltimate, Origin: OriginName(t.At(row, "origin"))}); whole.IsNumber() {
				c.held[seg] = append(c.held[seg], s.judgment(at, whole))
			}
		})
	}
}

// HasJudgments reports whether a stored review lists its judgments. Those of the first release do not.
func HasJudgments(review *compute.Analysis) bool { return review.Find(judgmentsTable) != nil }

// eachFactor visits the stored patterns. The last factor of each is its tail.
func (s storedRows) eachFactor(visit func(*Segment, Judgment)) {
	s.each("factors", func(seg *Segment, t *compute.Table, row int) {
		at := Place{Kind: OfFactor, Measure: t.At(row, "measure").Text(), Age: storedInt(t.At(row, "months"))}
		sameAsNext := func(column string) bool { return t.At(row, column).Text() == t.At(row+1, column).Text() }
		if !sameAsNext("measure") || !sameAsNext("segment") {
			at.Kind, at.Age = OfTail, triangle.TailAge
		}
		visit(seg, s.judgment(at, t.At(row, "selected")))
	})
}

// inferJudgments takes what the figures of a review show to have been selected, where it lists no judgments.
func (s storedRows) inferJudgments(into map[*Segment][]Judgment) {
	add := func(seg *Segment, at Place, v compute.Value) { into[seg] = append(into[seg], s.judgment(at, v)) }
	s.eachFactor(func(seg *Segment, j Judgment) {
		if j.Kind != OfTail {
			return
		}
		if j.Value.Float() != 1 {
			add(seg, j.Place, j.Value)
		}
		if average := s.typedAverage(j.Measure); !average.IsNull() {
			add(seg, Place{Kind: OfAverage, Measure: j.Measure}, average)
		}
	})
	priors := "incurred_priors"
	if s.Find(priors) == nil {
		priors = "paid_priors"
	}
	s.each(priors, func(seg *Segment, t *compute.Table, row int) {
		ratio := t.At(row, "expected_loss_ratio")
		if ratio.IsNumber() && ratio.Float() != t.At(row, "cape_cod_loss_ratio").Float() {
			add(seg, Place{Kind: OfLossRatio, Origin: OriginName(t.At(row, "origin"))}, ratio)
		}
	})
	s.each("weights", func(seg *Segment, t *compute.Table, row int) {
		for c, column := range t.Columns {
			if w := t.Rows[row][c]; !column.Key && w.Float() > 0 && !hasDefaultWeights(t, row) {
				add(seg, Place{Kind: OfWeight, Origin: OriginName(t.At(row, "origin")), Indication: column.ID}, w)
			}
		}
	})
}

// typedAverage gives the parameter Average of a measure if the stored review had one typed value for it.
func (s storedRows) typedAverage(measure string) compute.Value {
	for _, id := range []string{measure + "_average", "average"} {
		typed := slices.DeleteFunc(slices.Clone(s.Assumptions), func(a compute.Assumption) bool { return a.ID != id })
		if len(typed) == 1 && typed[0].Origin != "default" {
			return compute.Str(typed[0].Value.Text())
		}
	}
	return compute.Null()
}

// hasDefaultWeights reports whether each measure has an equal share, all on its chain ladder or all on its BF.
func hasDefaultWeights(t *compute.Table, row int) bool {
	var shares []float64
	for _, column := range t.Columns {
		if measure, ok := strings.CutSuffix(column.ID, "_chain_ladder"); ok {
			bf := t.At(row, measure+"_bf").Float()
			if math.IsNaN(bf) {
				bf = 0
			}
			shares = append(shares, max(t.At(row, column.ID).Float(), bf))
		}
	}
	return !slices.ContainsFunc(shares, func(share float64) bool { return share != 1/float64(len(shares)) })
}
