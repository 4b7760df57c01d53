package frequencyseverity

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

var (
	averageSetting = development.BySegment(&compute.Field{
		Label:     "Severity average",
		Otherwise: "that of the losses",
		Help:      "How the link ratios of the severities are averaged.",
	})
	tailSetting = development.BySegment(&compute.Field{
		Label:     "Severity tail",
		Type:      compute.Factor,
		Range:     compute.Above(0),
		Otherwise: "that of the losses",
		Help: "The tail of the severities. Selected factors may also have the columns Counts, Closed and " +
			"Severity.",
	})
	periodsSetting = development.BySegment(&compute.Field{
		Label:   "Disposal periods",
		Type:    compute.Count,
		Range:   compute.AtLeast(1),
		Default: "3",
		Help:    "How many of the latest origins are averaged for the disposal rates and severities.",
	})
	poolSetting = development.BySegment(&compute.Field{
		Label:     "Pool from",
		Otherwise: "the age after 90% have closed",
		Help:      "The age from which the disposal technique's severities are pooled.",
	})

	levelColumn = &compute.Field{
		Label:   "Factor",
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "Restates the origin's losses under the latest origin's law or benefits.",
	}
	levelsTable = &compute.TableSpec{
		Caption:  "Severity levels",
		Many:     true,
		Required: []*compute.Field{development.OriginColumn, levelColumn},
		Optional: []*compute.Field{development.SegmentColumn, development.NoteColumn},
		Help:     "Changes in law or benefits, for the disposal technique.",
	}

	ageColumn  = &compute.Field{Label: "Age", Help: "As the triangle writes it, or Tail."}
	rateColumn = &compute.Field{
		Label: "Rate",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "The share of the ultimate count that is closed by this age.",
	}
	severityColumn = &compute.Field{
		Label: "Severity",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The cost of a claim closed in the step to this age, at the latest origin's level.",
	}
	selectionsTable = &compute.TableSpec{
		Caption:  "Disposal selections",
		Many:     true,
		Required: []*compute.Field{ageColumn},
		Optional: []*compute.Field{rateColumn, severityColumn, development.SegmentColumn, development.NoteColumn},
		Help:     "Rates and severities that replace the averages.",
	}
)

// Method projects claim counts and severities apart.
var Method = &compute.Method{
	ID:       "frequency-severity",
	Title:    "Frequency and severity",
	Question: "What are the ultimates when the number of claims and their cost are projected apart?",
	Source: `Jacqueline Friedland, "Estimating Unpaid Claims Using Basic Techniques", 2010, chapter 11, ` +
		"its first and third approaches.",
	Params: append(development.Fields(averageSetting, tailSetting, periodsSetting, poolSetting),
		claimcount.Params()...),
	Tables:   append(claimcount.Tables(), levelsTable, selectionsTable, development.PremiumTable),
	Gives:    []compute.AnyProduct{indication.Product},
	Supports: development.ReviewID,
	Prepare:  prepare,
}

// inputs reads the lines.
type inputs struct {
	*claimcount.Reader
	in                 *compute.Inputs
	premiums           *development.Premiums
	levels, selections *development.Side
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, all, err := development.SelectCombined(in, true)
	if err != nil {
		return nil, err
	}
	all = slices.DeleteFunc(all, func(c *development.Combined) bool {
		return !slices.ContainsFunc(severities[:], func(pair [2]development.Quantity) bool { return c.Has(pair[:]...) })
	})
	if len(all) == 0 {
		return nil, errors.New("it needs both losses and claim counts; add the triangle that is lacking, " +
			"captioned like Cumulative paid losses or Cumulative reported claim counts")
	}
	r := inputs{
		Reader:     claimcount.NewReader(in, book),
		in:         in,
		premiums:   book.Premiums(in),
		levels:     book.Side(in, levelsTable),
		selections: book.Side(in, selectionsTable),
	}
	lines := make([][]*line, len(all))
	for n, c := range all {
		for _, data := range c.Lines {
			l, err := r.readLine(data)
			if err != nil {
				return nil, err
			}
			lines[n] = append(lines[n], l)
		}
	}
	r.premiums.Done()
	r.Done()
	return func(run *compute.Run) error {
		for n, c := range all {
			x := &exhibits{Exhibits: joint.New(run, c), lines: lines[n]}
			ultimates := x.write()
			x.Give(run, "frequency_severity", ultimates, "frequency_severity")
			x.Give(run, "disposal", ultimates, "disposal")
		}
		return nil
	}, in.Err()
}

func (r inputs) readLine(data *development.Line) (l *line, err error) {
	l = &line{Line: data}
	if l.counts, err = r.Read(data); err != nil {
		return nil, err
	}
	l.exposures, _ = r.premiums.Of(data.Series, nil)
	if t := l.severityTriangle(); t != nil {
		losses := l.Selected[l.losses]
		selection := r.Settings.WithTail(losses.WithItsTail(), tailSetting, losses.Series)
		selection.Average = r.Settings.Average(averageSetting, losses.Series, selection.Average)
		l.severity, err = losses.Reselect(t, r.Factors.Of("Severity", losses.Series), selection)
	}
	levels := r.ByOrigin(r.levels, data)
	typed := r.selections.Keyed(r.in, data.Segment, ageColumn, func(row *development.Row) int {
		return r.Matches.Age(data.Series, row.Get(ageColumn), true)
	})
	if !l.Has(joint.Paid, joint.Closed) {
		if len(levels)+len(typed) > 0 {
			r.in.Warn("Severity levels and Disposal selections are not used without paid losses and closed counts.")
		}
		return l, err
	}
	if e := typed[len(l.Triangle.Ages)].Get(rateColumn); e.Given && e.Number != 1 {
		r.in.Refuse(e.Faultf("every claim has closed by the end of the tail; empty this rate"))
	}
	l.disposal = &disposal{
		Line:     data,
		counts:   l.counts.Ultimates,
		trend:    r.Trend(data),
		periods:  r.Settings.Get(periodsSetting, data.Series).Int(),
		poolFrom: -1,
		levels:   levels,
		typed:    typed,
	}
	if e := r.Settings.Get(poolSetting, data.Series); e.Given {
		l.disposal.poolFrom = r.Matches.Age(data.Series, e, false)
	}
	return l, err
}
