// Benchmarks times the whole program on generated inputs, each at a usual size
// and at ten times that, and prints the table in docs/speed.md. Peers that are
// installed (pandas with openpyxl, R with actuar) are timed in the same run.
//
//	go run ./internal/benchmarks [-only PATTERN] [-schedule-p FILE]
package main

import (
	"bufio"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/exhibit/exhibit/compute"
)

// job is something to time, at two sizes.
type job struct {
	name  string
	unit  string
	sizes []int
	// prepare writes the input into a folder, and gives the commands to time on it.
	prepare func(dir string, size int) ([]command, error)
}

// command is a process to time. An empty program is exhibit itself.
type command struct {
	variant string
	program string
	args    []string
	env     []string
	// until, if set, returns once a process that would never end has done its work.
	until func() error
	// after, if set, checks what the process wrote.
	after func() error
}

type measurement struct {
	wall   time.Duration
	memory int64 // peak resident bytes; 0 where the system does not say
}

func main() {
	only := flag.String("only", "", "run the jobs whose names match this `pattern`")
	scheduleP := flag.String("schedule-p", "", "also time the Casualty Actuarial Society's Schedule P `file`")
	flag.Parse()
	if err := run(*only, *scheduleP); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(only, scheduleP string) error {
	pattern, err := regexp.Compile("(?i)" + only)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "exhibit-benchmarks")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	binary := filepath.Join(scratch, "exhibit.exe")
	if said, err := exec.Command("go", "build", "-o", binary, "github.com/exhibit/exhibit/cmd/exhibit").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, said)
	}
	fmt.Println("| Job | Size | Seconds | Peak MB |\n|---|---|---:|---:|")
	for _, j := range jobs(scheduleP) {
		for _, size := range j.sizes {
			if pattern.MatchString(j.name) {
				if err := j.run(binary, filepath.Join(scratch, "work"), size); err != nil {
					return fmt.Errorf("%s: %w", j.name, err)
				}
			}
		}
	}
	return nil
}

func (j job) run(binary, dir string, size int) error {
	if err := errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o777)); err != nil {
		return err
	}
	commands, err := j.prepare(dir, size)
	if err != nil {
		return err
	}
	for _, c := range commands {
		c.program = cmp.Or(c.program, binary)
		m, err := c.median(dir)
		if err != nil {
			return err
		}
		name := j.name
		if c.variant != "" {
			name += ", " + c.variant
		}
		fmt.Printf("| %s | %s %s | %.2f | %d |\n", name, compute.Count.Print(float64(size)), j.unit, m.wall.Seconds(), m.memory/1e6)
	}
	return nil
}

// median repeats a command up to five times while that stays quick.
func (c command) median(dir string) (measurement, error) {
	var all []measurement
	for start := time.Now(); len(all) < 5 && time.Since(start) < 4*time.Second; {
		m, err := c.measure(dir)
		if err != nil {
			return m, err
		}
		all = append(all, m)
	}
	slices.SortFunc(all, func(a, b measurement) int { return cmp.Compare(a.wall, b.wall) })
	return all[len(all)/2], nil
}

func (c command) measure(dir string) (measurement, error) {
	log, err := os.Create(filepath.Join(dir, "log"))
	if err = errors.Join(err, os.RemoveAll(filepath.Join(dir, "out"))); err != nil {
		return measurement{}, err
	}
	defer log.Close()
	cmd := exec.Command(c.program, c.args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), c.env...), log
	forgetPeak()
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return measurement{}, err
	}
	if c.until != nil {
		err = errors.Join(c.until(), cmd.Process.Signal(os.Interrupt))
	}
	if err = errors.Join(err, cmd.Wait()); err != nil {
		said, _ := os.ReadFile(log.Name()) // only to explain the failure
		return measurement{}, fmt.Errorf("%w: %.1000s", err, said)
	}
	m := measurement{wall: time.Since(start), memory: peakMemory(cmd.ProcessState)}
	if c.after != nil {
		err = c.after()
	}
	return m, err
}

// sheet writes an input of the given size, with seeded draws.
type sheet func(w *bufio.Writer, r *rand.Rand, size int)

func (s sheet) write(path string, size int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	s(w, rand.New(rand.NewPCG(1, 1)), size)
	return errors.Join(w.Flush(), f.Close())
}

// run prepares a job that runs the sheet, with all outputs unless the flags say otherwise.
func (s sheet) run(flags ...string) func(string, int) ([]command, error) {
	return func(dir string, size int) ([]command, error) {
		return []command{{args: append([]string{"run", "input.csv"}, flags...)}}, s.write(filepath.Join(dir, "input.csv"), size)
	}
}
