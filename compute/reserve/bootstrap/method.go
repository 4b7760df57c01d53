package bootstrap

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
)

const (
	usualRuns    = 10000
	fewerRuns    = 1000
	manySegments = 50
	// mostFigures bounds the simulated reserves that are held at once: 2 GB.
	mostFigures = 250_000_000
)

var (
	simulations = func() *compute.Field {
		f := compute.Simulations(usualRuns)
		f.Help += " With over 50 segments the default is 1,000."
		return f
	}()
	residualsSetting = development.ByMeasure(&compute.Field{
		Label:   "Residuals",
		Choices: compute.Choices("scaled", "hat"),
		Default: "scaled",
		Help:    "Whether residuals are scaled up by one factor for the degrees of freedom, or each by its leverage.",
	})
)

var largeEnough = development.OfLosses(development.AtLeast(4, 4))

// Method simulates the distribution of the reserve.
var Method = &compute.Method{
	ID:       "bootstrap",
	Title:    "Bootstrap",
	Question: "What is the whole distribution of the reserve, by origin and in total?",
	Source: `Peter England and Richard Verrall, "Stochastic Claims Reserving in General Insurance", 2002; ` +
		`Mark Shapland, "Using the ODP Bootstrap Model", 2016, for hat-matrix residuals.`,
	Params: slices.Concat(
		[]*compute.Field{simulations, compute.Seed},
		development.Fields(residualsSetting),
		development.SelectionParams()),
	Tables:   append(development.SelectionTables(), input.Percentiles),
	Uses:     []*compute.Method{chainladder.Method},
	Supports: development.ReviewID,
	Unasked:  "on every triangle of losses with at least four origins and four ages",
	Applies:  func(in *compute.Inputs) bool { return development.Any(in, largeEnough) },
	Prepare:  prepare,
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	sets, settings := book.SetsFor(in, largeEnough), book.Settings(in)
	hat := map[*development.Series]bool{}
	for _, set := range sets {
		for _, s := range set.Series {
			hat[s] = settings.Get(residualsSetting, s).Word == "hat"
		}
	}
	draws := readDraws(in, sets)
	streams := random.New(int64(in.Get(compute.Seed).Int()), "bootstrap")
	levels := input.Levels(in, input.UsualLevels())
	source := ladder.Find(in)
	return func(run *compute.Run) error {
		done := 0
		for _, set := range sets {
			// Each segment is set out as soon as it is simulated, so that only one's runs are held at a time.
			x := newExhibits(run, set, levels, draws)
			for _, s := range book.Of(set) {
				run.Progress(done, len(hat))
				done++
				model, err := Fit(s.Development, hat[s.Series])
				if err != nil {
					return err
				}
				own := streams.Named(s.Measure.String()).Named(s.Segment.Study.Name).Named(s.Segment.Name)
				runs, err := model.Simulate(run.Context(), random.Simulation{
					Streams:   own,
					Draws:     draws,
					ChunkSize: 250,
				})
				if err != nil {
					return err
				}
				if err := x.addSegment(s, model, runs); err != nil {
					return err
				}
			}
			if err := x.finish(); err != nil {
				return err
			}
			source.Print(run, x.Exhibits, ladder.Of(book, set))
		}
		return nil
	}, in.Err()
}

func readDraws(in *compute.Inputs, sets []*development.Set) int {
	segments, origins := 0, 0
	for _, set := range sets {
		segments = max(segments, len(set.Series))
		for _, s := range set.Series {
			origins = max(origins, len(s.Triangle.Origins))
		}
	}
	if segments > manySegments && !in.Given(simulations) {
		in.Assume(simulations, compute.Int(fewerRuns))
		return fewerRuns
	}
	draws := in.Get(simulations)
	if draws.Int()*origins > mostFigures {
		in.Refuse(draws.Faultf("so many runs of %d origins do not fit in memory; type at most %s",
			origins, compute.Count.Prose(float64(mostFigures/origins))))
	}
	return draws.Int()
}
