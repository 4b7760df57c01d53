package schedule

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/exhibit/exhibit/internal/config"
)

// quarter counts calendar quarters: 4 × year + quarter - 1.
type quarter int

// endedBefore gives the last quarter that ended before a time's own.
func endedBefore(t time.Time) quarter { return quarter(4*t.Year()+(int(t.Month())-1)/3) - 1 }

func (q quarter) String() string { return fmt.Sprintf("%dQ%d", q/4, q%4+1) }

// fill puts the quarter's year and number in a path.
func (q quarter) fill(path string) string {
	return strings.NewReplacer("{year}", strconv.Itoa(int(q/4)), "{quarter}", strconv.Itoa(int(q%4+1))).Replace(path)
}

// job is a configured job with its time zone settled.
type job struct {
	config.Job
	zone *time.Location
}

// next gives the job's first time after another. Times are found on the wall
// clock and then placed in the zone, so that a change to or from summer time
// neither skips a run nor repeats one.
func (j job) next(after time.Time) time.Time {
	wall := wallClock(after.In(j.zone))
	for {
		wall = j.nextOnWall(wall)
		t := time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), 0, 0, j.zone)
		if gap := wall.Sub(wallClock(t)); gap > 0 { // the clocks skipped this time
			t = t.Add(gap)
		}
		if t.After(after) {
			return t
		}
	}
}

func wallClock(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, time.UTC)
}

func (j job) nextOnWall(wall time.Time) time.Time {
	if j.Cron.Schedule != nil {
		spec := *j.Cron.Schedule
		spec.Location = time.UTC
		for spec.Next(wall).IsZero() { // it looks five years ahead, and 29 February may be eight
			wall = wall.AddDate(4, 0, 0)
		}
		return spec.Next(wall)
	}
	for q := endedBefore(wall) - 5; ; q++ {
		// Day 0 of the next quarter's first month is this one's last day.
		if t := time.Date(int(q/4), time.Month(3*(q%4)+4), *j.DaysAfterQuarter, j.At.Hour, j.At.Minute, 0, 0, time.UTC); t.After(wall) {
			return t
		}
	}
}

// quarterOf gives the quarter that a run at this time is about.
func (j job) quarterOf(due time.Time) quarter {
	due = due.In(j.zone)
	if j.DaysAfterQuarter != nil {
		due = due.AddDate(0, 0, 1-*j.DaysAfterQuarter)
	}
	return endedBefore(due)
}

// paths gives the inputs and then the output for a quarter.
func (j job) paths(q quarter) []string {
	paths := append(slices.Clone(j.Inputs), j.Out)
	for i := range paths {
		paths[i] = q.fill(paths[i])
	}
	return paths
}

// isQuarterly reports whether each quarter's run follows on from the last one's.
func (j job) isQuarterly() bool {
	return j.DaysAfterQuarter != nil || !slices.Equal(j.paths(0), j.paths(1))
}

// start is where a new job's record begins: it owes its latest quarter, or with cron, a run of the last day.
func (j job) start(now time.Time) time.Time {
	if j.DaysAfterQuarter == nil {
		return now.AddDate(0, 0, -1)
	}
	latest := j.next(now.AddDate(0, -4, 0))
	for t := latest; !t.After(now); t = j.next(t) {
		latest = t
	}
	return latest.Add(-time.Second)
}
