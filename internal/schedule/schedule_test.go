package schedule

import (
	"context"
	"errors"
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

	cautions []string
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
		b.cautions = append(b.cautions, task.Caution)
		b.ran = append(b.ran, filepath.ToSlash(strings.TrimSpace(task.Folder+" "+o.Prior)))
		data, _ := os.ReadFile(task.Input)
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
