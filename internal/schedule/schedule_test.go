package schedule

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/config"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/worker"
)

// bench is a scheduler with a fake clock, whose work only records what it was asked.
type bench struct {
	*Scheduler
	t     *testing.T
	clock time.Time
	ran   []string

	cautions string
}

func newBench(t *testing.T, job string) *bench {
	t.Helper()
	t.Chdir(t.TempDir())
	b := &bench{t: t}
	b.put(config.Name, "schedule:\n  time_zone: America/New_York\n  jobs:\n    - {name: job, "+job+"}\n")
	c, err := config.Load("")
	if err != nil {
		t.Fatal(err)
	}
	b.Scheduler = &Scheduler{
		Schedule: c.Schedule,
		AtOnce:   1,
		Log:      slog.New(slog.DiscardHandler),
		Now:      func() time.Time { return b.clock },
	}
	b.Work = func(ctx context.Context, job worker.Job) batch.Result {
		o, task := job.Options, job.Task
		b.cautions += task.Caution
		b.ran = append(b.ran, filepath.ToSlash(strings.TrimSpace(task.Folder+" "+o.Prior)))
		data, _ := os.ReadFile(task.Input)
		if string(data) == "slow" && job.Timeout < time.Hour {
			return batch.Result{Error: "slow", Aborted: true}
		}
		if string(data) == "bad" {
			return batch.Result{Error: "bad", Refused: true}
		}
		_, err := publish.Folder(ctx, task.Folder, publish.Record{Input: task.Input}, 0, func(s *publish.Stage) error {
			if o.Prior != "" {
				return errors.Join(s.WriteBytes("results.json", data), s.WriteBytes(publish.PriorFile, nil))
			}
			return s.WriteBytes("results.json", data)
		})
		if err != nil {
			t.Error(err)
		}
		return batch.Result{}
	}
	return b
}

func (b *bench) put(path, content string) {
	old := time.Now().Add(-time.Hour)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666),
		os.Chtimes(path, old, old)); err != nil {
		b.t.Fatal(err)
	}
}

// at sets the clock, in UTC, does what is due and checks what ran.
func (b *bench) at(when string, want ...string) error {
	b.t.Helper()
	var err error
	if b.clock, err = time.Parse("2006-01-02 15:04", when); err != nil {
		b.t.Fatal(err)
	}
	b.ran = nil
	err = b.Once(b.t.Context())
	if diff := cmp.Diff(want, b.ran); diff != "" {
		b.t.Errorf("at %s: %s", when, diff)
	}
	return err
}

func (b *bench) ok(when string, want ...string) {
	b.t.Helper()
	if err := b.at(when, want...); err != nil {
		b.t.Errorf("at %s: %v", when, err)
	}
}

const quarterly = `days_after_quarter_end: 15, at: "06:00", inputs: ["in/book-{year}Q{quarter}.csv"], out: "out/{year}"`

func TestQuarterlyAcrossAYearsEnd(t *testing.T) {
	b := newBench(t, quarterly)
	for _, q := range []string{"2025Q3", "2025Q4", "2026Q1", "2026Q2"} {
		b.put("in/book-"+q+".csv", q)
	}
	b.ok("2025-12-01 00:00", "out/2025/book-2025Q3")
	b.ok("2026-01-15 10:59")
	b.ok("2026-01-15 11:00", "out/2025/book-2025Q4 out/2025/book-2025Q3/results.json")
	b.ok("2026-01-15 11:01")
	// Two quarters were missed; each is made up once, the second on the first.
	b.ok("2026-08-01 00:00", "out/2026/book-2026Q1 out/2025/book-2025Q4/results.json",
		"out/2026/book-2026Q2 out/2026/book-2026Q1/results.json")
	b.ok("2026-08-02 00:00")
}

func TestLateAndRefusedInputsAreTriedAgain(t *testing.T) {
	b := newBench(t, quarterly)
	waiting := filepath.Join("out", "2025", publish.WaitingFile)
	if err := b.at("2025-10-20 00:00"); !errors.Is(err, ErrIncomplete) {
		t.Errorf("with no input: %v", err)
	}
	if notice, _ := os.ReadFile(waiting); !strings.Contains(string(notice), "book-2025Q3.csv") {
		t.Errorf("the notice says %q", notice)
	}
	b.put("in/book-2025Q3.csv", "bad")
	for _, err := range []error{b.at("2025-10-21 00:00", "out/2025/book-2025Q3"), b.at("2025-10-22 00:00")} {
		if !errors.Is(err, ErrIncomplete) {
			t.Errorf("with a refused input: %v", err)
		}
	}
	b.put("in/book-2025Q3.csv", "good")
	b.ok("2025-10-23 00:00", "out/2025/book-2025Q3")
	if _, err := os.Stat(waiting); err == nil {
		t.Error("the notice outlived the wait")
	}
}

func TestOneFolderForEveryQuarter(t *testing.T) {
	b := newBench(t, `days_after_quarter_end: 0, inputs: [book.csv], out: out`)
	b.put("book.csv", "first")
	b.ok("2025-10-01 00:00", "out/book")
	b.put("book.csv", "second")
	b.ok("2026-01-02 00:00", "out/book out/book/results.json")
	b.ran = nil
	if err := b.RunNow(t.Context(), "job"); err != nil || len(b.ran) != 1 ||
		b.ran[0] != "out/book out/book/prior.json" {
		t.Errorf("a second run must not take the first as its prior: %v, %v", b.ran, err)
	}
}

func TestCronAcrossSummerTime(t *testing.T) {
	b := newBench(t, `cron: "30 2 * * *", inputs: [book.csv], out: out`)
	b.put("book.csv", "x")
	b.ok("2026-03-07 07:30", "out/book")
	b.ok("2026-03-08 07:29") // New York has no 02:30 that day, and runs at 03:30
	b.ok("2026-03-08 07:30", "out/book")
	b.ok("2026-03-09 06:29")
	b.ok("2026-03-09 06:30", "out/book")
	b.ok("2026-03-20 12:00", "out/book") // eleven were missed

	b = newBench(t, `cron: "30 1 * * *", inputs: [book.csv], out: out`)
	b.put("book.csv", "x")
	b.ok("2026-11-01 05:30", "out/book")
	b.ok("2026-11-01 06:31") // 01:30 comes twice
	b.ok("2026-11-02 06:30", "out/book")
}

func TestList(t *testing.T) {
	b := newBench(t, quarterly)
	b.clock = time.Date(2025, 12, 1, 0, 0, 0, 0, time.UTC)
	var out strings.Builder
	if err := b.List(&out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Wed 2025-10-15 06:00 EDT  due", "Thu 2026-01-15 06:00 EST  to come", "2026-07-15"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}

const (
	declared = `days_after_quarter_end: 15, out: "out/{year}Q{quarter}",` +
		` inputs: ["in/{year}Q{quarter}/east/review.csv", "in/{year}Q{quarter}/west/review.csv"]`
	wholeFolder = `days_after_quarter_end: 15, out: "out/{year}Q{quarter}", inputs: ["in/{year}Q{quarter}"]`
)

func TestAPriorIsTheSameBooksWhicheverArrivesFirst(t *testing.T) {
	for job, east := range map[string]string{declared: "east-review", wholeFolder: "review"} {
		b := newBench(t, job)
		b.put("in/2025Q3/east/review.csv", "east 3")
		_ = b.at("2025-10-20 00:00", "out/2025Q3/"+east)
		b.put("in/2025Q3/west/review.csv", "west 3")
		b.ok("2025-10-21 00:00", "out/2025Q3/west-review")
		b.put("in/2025Q4/west/review.csv", "west 4")
		_ = b.at("2026-01-20 00:00", "out/2025Q4/west-review out/2025Q3/west-review/results.json")
		b.put("in/2025Q4/east/review.csv", "east 4")
		b.ok("2026-01-21 00:00", "out/2025Q4/"+east+" out/2025Q3/"+east+"/results.json")
	}
}

func TestAnotherBookOfTheSameNameIsNoPrior(t *testing.T) {
	for out, west := range map[string]string{"out/{year}Q{quarter}": "out/2025Q4/review", "out": "out/west-review"} {
		b := newBench(t, `days_after_quarter_end: 15, inputs: ["in/{year}Q{quarter}/*/review.csv"], out: "`+out+`"`)
		b.put("in/2025Q3/east/review.csv", "east 3")
		b.ok("2025-10-20 00:00", quarter(4*2025+2).fill(out)+"/review")
		if err := os.RemoveAll("in"); err != nil {
			t.Fatal(err)
		}
		b.put("in/2025Q4/west/review.csv", "west 4")
		b.ok("2026-01-20 00:00", west)
	}
}

// putReleased leaves a result folder as the first release did, with no record.
func (b *bench) putReleased(folder, input string) {
	const results = `{"format":1,"version":"v1","input":{"name":"review.csv","sha256":%q},"analyses":[]}`
	b.put(folder+"/results.json", fmt.Sprintf(results, publish.Sum([]byte(input))))
}

func TestFoldersOfTheFirstReleaseAreKnownByTheirInputsHash(t *testing.T) {
	b := newBench(t, declared)
	b.put("in/2025Q3/east/review.csv", "east 3")
	b.put("in/2025Q3/west/review.csv", "west 3")
	b.putReleased("out/2025Q3/review", "east 3")
	b.putReleased("out/2025Q3/west-review", "west 3")
	b.put(b.State, `{"format":1,"records":{"job":{"through":"2025-10-15T00:00:00-04:00"}}}`)
	b.ok("2025-10-20 00:00")
	b.put("in/2025Q4/west/review.csv", "west 4")
	b.put("in/2025Q4/east/review.csv", "east 4")
	b.ok("2026-01-20 00:00",
		"out/2025Q4/review out/2025Q3/review/results.json", "out/2025Q4/west-review out/2025Q3/west-review/results.json")

	// With the inputs gone, nothing says whose the folder without a prefix is.
	b = newBench(t, declared)
	b.putReleased("out/2025Q3/review", "east 3")
	b.putReleased("out/2025Q3/west-review", "west 3")
	b.put("in/2025Q4/west/review.csv", "west 4")
	b.put("in/2025Q4/east/review.csv", "east 4")
	b.ok("2026-01-20 00:00", "out/2025Q4/east-review", "out/2025Q4/west-review out/2025Q3/west-review/results.json")
	if strings.Count(b.cautions, "not used as the prior") != 1 {
		t.Errorf("the reports say %q", b.cautions)
	}
}

func TestAFinishedRunTakesLateAndCorrectedFiles(t *testing.T) {
	b := newBench(t, wholeFolder)
	b.put("in/2025Q3/auto.csv", "first")
	b.ok("2025-10-20 00:00", "out/2025Q3/auto")
	b.put("in/2025Q3/home.csv", "late")
	b.ok("2025-10-21 00:00", "out/2025Q3/home")
	b.put("in/2025Q3/auto.csv", "bad")
	if err := b.at("2025-10-22 00:00", "out/2025Q3/auto"); !errors.Is(err, ErrIncomplete) {
		t.Errorf("with a refused correction: %v", err)
	}
	b.put("in/2025Q3/auto.csv", "corrected")
	b.ok("2026-01-02 00:00", "out/2025Q3/auto")
	if err := os.RemoveAll("in"); err != nil {
		t.Fatal(err)
	}
	b.ok("2026-01-03 00:00")
}

func TestTheNextQuartersDataAreNoCorrection(t *testing.T) {
	b := newBench(t, `days_after_quarter_end: 15, inputs: [book.csv], out: "out/{year}Q{quarter}"`)
	b.put("book.csv", "third")
	b.ok("2025-10-20 00:00", "out/2025Q3/book")
	b.put("book.csv", "third, corrected")
	b.ok("2025-11-20 00:00", "out/2025Q3/book")
	b.put("book.csv", "fourth")
	b.ok("2026-01-05 00:00")
	b.ok("2026-01-20 00:00", "out/2025Q4/book out/2025Q3/book/results.json")
}

func TestATimeOutOrARefusalIsTriedAgainUnderOtherLimits(t *testing.T) {
	b := newBench(t, wholeFolder)
	b.put("in/2025Q3/bad.csv", "bad")
	b.put("in/2025Q3/slow.csv", "slow")
	_ = b.at("2025-10-20 00:00", "out/2025Q3/bad", "out/2025Q3/slow")
	b.Timeout = time.Hour
	_ = b.at("2025-10-21 00:00", "out/2025Q3/slow")
	b.Options.Memory = 1 << 40
	_ = b.at("2025-10-22 00:00", "out/2025Q3/bad")
}

func TestSundayIsAlsoSeven(t *testing.T) {
	for days, want := range map[string]string{
		"7": "Sun Sun Sun", "5-7": "Fri Sat Sun", "Sat-sun": "Sat Sun Sat", "1,7": "Sun Mon Sun", "1-7/3": "Thu Sun Mon",
	} {
		j := newBench(t, `cron: "0 6 * * `+days+`", inputs: [book.csv], out: out`).jobs()[0]
		var got []string
		for due := time.Date(2025, 12, 2, 0, 0, 0, 0, time.UTC); len(got) < 3; {
			due = j.next(due)
			got = append(got, due.Format("Mon"))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %v, want %s", days, got, want)
		}
	}
}

func TestACorrectionLeavesNoFolderOfTheFirstReleaseLookingCurrent(t *testing.T) {
	for isSeenFirst, folder := range map[bool]string{true: "review", false: "east-review"} {
		b := newBench(t, wholeFolder)
		b.put("in/2025Q3/east/review.csv", "east 3")
		b.putReleased("out/2025Q3/review", "east 3")
		b.put(b.State, `{"format":1,"records":{"job":{"through":"2025-10-15T00:00:00-04:00"}}}`)
		if isSeenFirst {
			b.ok("2025-10-20 00:00")
		}
		b.put("in/2025Q3/east/review.csv", "corrected")
		b.put("in/2025Q3/west/review.csv", "west 3")
		b.ok("2025-10-21 00:00", "out/2025Q3/"+folder, "out/2025Q3/west-review")
		if isMarked := publish.Notice("out/2025Q3/review") != ""; isMarked == isSeenFirst {
			t.Errorf("with the results in %s, the old folder is marked: %v", folder, isMarked)
		}
	}
}
