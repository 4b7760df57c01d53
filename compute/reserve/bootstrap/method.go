package bootstrap

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/compute/reserve/review"
)

const (
	usualRuns    = 10000
	fewerRuns    = 1000
	manySegments = 50
	// mostFigures bounds the simulated reserves that are held at once: 2 GB.
	mostFigures = 250_000_000
)

var (
	bootstrapRuns = func() *compute.Field {
		f := compute.Simulations(usualRuns)
		f.Help += " With over 50 segments the default is 1,000."
		return f
	}()
	residualsSetting = development.ByMeasure(&compute.Field{Label: "Residuals", Choices: compute.Choices("scaled", "hat"), Default: "scaled",
		Help: "Whether residuals are scaled up by one factor for the degrees of freedom, or each by its leverage."})
)

// Method simulates the distribution of the reserve.
var Method = &compute.Method{
	ID:       "bootstrap",
	Title:    "Bootstrap",
	Question: "What is the whole distribution of the reserve, by origin and in total?",
	Source: `Peter England and Richard Verrall, "Stochastic Claims Reserving in General Insurance", 2002; ` +
		`Mark Shapland, "Using the ODP Bootstrap Model", 2016, for hat-matrix residuals.`,
	Params:  slices.Concat([]*compute.Field{bootstrapRuns, compute.Seed}, development.Fields(residualsSetting), development.SelectionParams()),
	Tables:  append(development.SelectionTables(), input.Percentiles),
	Uses:    []*compute.Method{chainladder.Method},
	Unasked: "on every triangle of losses with at least four origins and four ages",
	Applies: func(in *compute.Inputs) bool { return development.Any(in, ladder.OfLosses(ladder.AtLeast(4, 4))) },
	Prepare: prepareBootstrap,
}

func prepareBootstrap(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	sets, settings := ladder.SetsFor(in, book, ladder.OfLosses(ladder.AtLeast(4, 4))), book.Settings(in)
	hat, segments, origins := map[*development.Series]bool{}, 0, 0
	for _, set := range sets {
		segments = max(segments, len(set.Series))
		for _, s := range set.Series {
			hat[s], origins = settings.Get(residualsSetting, s).Word == "hat", max(origins, len(s.Triangle.Origins))
		}
	}
	runs := fewerRuns
	if segments > manySegments && !in.Given(bootstrapRuns) {
		in.Assume(bootstrapRuns, compute.Int(runs))
	} else if e := in.Get(bootstrapRuns); e.Int()*origins > mostFigures {
		in.Refuse(e.Faultf("so many runs of %d origins do not fit in memory; type at most %s", origins, compute.Count.Prose(float64(mostFigures/origins))))
	} else {
		runs = e.Int()
	}
	streams := random.New(int64(in.Get(compute.Seed).Int()), "bootstrap")
	levels, source := input.Levels(in, input.UsualLevels()), ladder.Find(in, book, chainladder.Method, review.Method, bornhuetter.Method, mack.Method)
	return func(run *compute.Run) error {
		done := 0
		simulate := func(s *development.Selected) (*Model, Runs, error) {
			model, err := Fit(s.Development, hat[s.Series])
			if err != nil {
				return nil, Runs{}, err
			}
			run.Progress(done, len(hat))
			done++
			own := streams.Named(s.Measure.String()).Named(s.Segment.Study.Name).Named(s.Segment.Name)
			result, err := model.Simulate(run.Context(), random.Simulation{Streams: own, Draws: runs, ChunkSize: 250})
			return model, result, err
		}
		for _, set := range sets {
			b := bootstrapExhibits{Exhibits: development.NewExhibits(run, set), levels: levels, totals: make([]float64, runs)}
			if err := errors.Join(b.write(book.Of(set), simulate), source.Print(run, b.Exhibits, set)); err != nil {
				return err
			}
		}
		return nil
	}, in.Err()
}
