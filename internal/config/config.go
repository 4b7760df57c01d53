// Package config reads config.yaml.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/reader"
)

// Name is the file that is read, if it is in the working folder, when none is named.
const Name = "config.yaml"

// format is the version of the file. Keys may be added under the same version.
const format = 1

// Config is the whole file. Its paths are relative to the file's own folder.
type Config struct {
	Format   int      `yaml:"format"`
	Inputs   []string `yaml:"inputs"`
	Out      string   `yaml:"out"`
	Formats  []Format `yaml:"formats"`
	Methods  []Method `yaml:"methods"`
	Jobs     int      `yaml:"jobs"`
	Keep     int      `yaml:"keep"`
	Prior    string   `yaml:"prior"`
	Template string   `yaml:"template"`
	Paper    Paper    `yaml:"paper"`
	Font     string   `yaml:"font"`

	SourceRoots []string `yaml:"source_roots"`

	Identity   Identity          `yaml:"identity"`
	Parameters Parameters        `yaml:"parameters"`
	Columns    map[string]string `yaml:"columns"`
	Limits     Limits            `yaml:"limits"`

	Watch    Watch    `yaml:"watch"`
	Schedule Schedule `yaml:"schedule"`
	OnFinish []string `yaml:"on_finish"`

	Dir string `yaml:"-"` // the file's folder
}

// Identity says whose reports these are.
type Identity struct {
	Company       string `yaml:"company"`
	Logo          string `yaml:"logo"`
	Purpose       string `yaml:"purpose"`
	IntendedUsers string `yaml:"intended_users"`
	ValuationDate string `yaml:"valuation_date"`
	Currency      string `yaml:"currency"`
	Units         string `yaml:"units"`
	Draft         bool   `yaml:"draft"`
	Reliances     string `yaml:"reliances"`
}

// Limits bound the size of an input, and the memory for work on one.
type Limits struct {
	Bytes  int64 `yaml:"bytes"`
	Cells  int   `yaml:"cells"`
	Sheets int   `yaml:"sheets"`
	Memory Size  `yaml:"memory"`
}

// Watch steers the watched folder.
type Watch struct {
	Inbox   string        `yaml:"inbox"`
	Out     string        `yaml:"out"`
	Settle  time.Duration `yaml:"settle"`
	Poll    time.Duration `yaml:"poll"`
	Timeout time.Duration `yaml:"timeout"`
}

// Schedule lists the recurring jobs.
type Schedule struct {
	TimeZone Zone          `yaml:"time_zone"`
	Retry    time.Duration `yaml:"retry"`
	Timeout  time.Duration `yaml:"timeout"`
	State    string        `yaml:"state"`
	Jobs     []Job         `yaml:"jobs"`
}

// Job is one recurring run. It has either Cron or DaysAfterQuarter.
type Job struct {
	Name             string   `yaml:"name"`
	Inputs           []string `yaml:"inputs"`
	Out              string   `yaml:"out"`
	Cron             Cron     `yaml:"cron"`
	DaysAfterQuarter *int     `yaml:"days_after_quarter_end"`
	At               Clock    `yaml:"at"`
	TimeZone         Zone     `yaml:"time_zone"`
}

// Load reads the file at path. With no path it reads Name if that exists, and otherwise gives the defaults.
func Load(path string) (*Config, error) {
	c := &Config{
		Out:      "out",
		Watch:    Watch{Settle: 2 * time.Second, Poll: 2 * time.Second, Timeout: 30 * time.Minute},
		Schedule: Schedule{Retry: 15 * time.Minute, Timeout: 30 * time.Minute, State: ".exhibit-schedule.json"},
	}
	named := path != ""
	if !named {
		path = Name
	}
	data, err := os.ReadFile(path)
	if !named && os.IsNotExist(err) {
		return c, nil
	} else if err != nil {
		return nil, fmt.Errorf("the configuration cannot be read: %w", err)
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	decoder.KnownFields(true)
	err = decoder.Decode(c)
	switch {
	case c.Format > format:
		return nil, fmt.Errorf("%s has format %d, from a later version of exhibit; upgrade to read it", path, c.Format)
	case err != nil && !errors.Is(err, io.EOF):
		return nil, explain(path, err)
	}
	if err := checkBackslashes(data); err != nil {
		return nil, fmt.Errorf("%s, %w", path, err)
	}
	if err := c.check(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	c.Dir = filepath.Dir(path)
	c.anchor()
	return c, nil
}

var (
	unknownKey = regexp.MustCompile(`field (.*) not found in type \S+`)
	badEscape  = regexp.MustCompile(`escape|hexdecimal`)
	wrongKind  = regexp.MustCompile("cannot unmarshal !!\\w+ ?(`.*`)? into (\\S+)")
)

// explain puts the YAML library's errors, which name Go's types, in a user's words.
func explain(path string, err error) error {
	lines := []string{strings.TrimPrefix(err.Error(), "yaml: ")}
	if typeErr, ok := errors.AsType[*yaml.TypeError](err); ok {
		lines = typeErr.Errors
	}
	for i, line := range lines {
		line = unknownKey.ReplaceAllString(line, `"$1" is not a known key; check its spelling and its indentation`)
		if m := wrongKind.FindStringSubmatch(line); m != nil {
			want := "keys with values, indented below it"
			switch kind := m[2]; {
			case strings.HasPrefix(kind, "[]"):
				want = "a list, such as [a, b]"
			case strings.HasPrefix(kind, "int"):
				want = "a whole number"
			case kind == "bool":
				want = "true or false"
			case kind == "time.Duration":
				want = "a time with its unit, such as 2s or 15m"
			case kind == "string":
				want = "one value; put it in quotes if it holds a brace or a colon"
			}
			line = strings.Replace(line, m[0], "this key takes "+want, 1)
		}
		if badEscape.MatchString(line) {
			line += "; " + backslashAdvice
		}
		lines[i] = path + ", " + line
	}
	return errors.New(strings.Join(lines, "\n"))
}

func (c *Config) check() error {
	if c.Jobs < 0 || c.Keep < 0 || c.Limits.Bytes < 0 || c.Limits.Cells < 0 || c.Limits.Sheets < 0 {
		return errors.New("jobs, keep and limits cannot be negative")
	}
	if c.Watch.Settle < 0 || min(c.Watch.Poll, c.Watch.Timeout, c.Schedule.Retry, c.Schedule.Timeout) <= 0 {
		return errors.New("poll, retry and timeout must be above 0, and settle at least 0")
	}
	names := map[string]bool{}
	for i, j := range c.Schedule.Jobs {
		switch {
		case j.Name == "" || names[j.Name]:
			return fmt.Errorf("job %d of the schedule needs a name of its own", i+1)
		case len(j.Inputs) == 0 || j.Out == "":
			return fmt.Errorf("the job %s needs inputs and out", j.Name)
		case (j.Cron.Schedule == nil) == (j.DaysAfterQuarter == nil):
			return fmt.Errorf("the job %s needs either cron or days_after_quarter_end", j.Name)
		case j.DaysAfterQuarter != nil && (*j.DaysAfterQuarter < 0 || *j.DaysAfterQuarter > 365):
			return fmt.Errorf("days_after_quarter_end of the job %s must be from 0 to 365", j.Name)
		case j.TimeZone.Location == nil && c.Schedule.TimeZone.Location == nil:
			return fmt.Errorf("the job %s needs a time_zone, such as America/New_York, UTC or Local", j.Name)
		}
		names[j.Name] = true
	}
	return nil
}

// Options gives what the configuration says about running a file.
func (c *Config) Options() batch.Options {
	o := batch.Options{
		Limits:   reader.Limits{Bytes: c.Limits.Bytes, Cells: c.Limits.Cells, Sheets: c.Limits.Sheets},
		Memory:   int64(c.Limits.Memory),
		Keep:     c.Keep,
		Paper:    string(c.Paper),
		Prior:    c.Prior,
		Template: c.Template,
		Font:     c.Font,
		Logo:     c.Identity.Logo,
		Settings: compute.Settings{Columns: c.Columns},
	}
	o.SourceRoots = c.SourceRoots
	for _, f := range c.Formats {
		o.Formats = append(o.Formats, batch.Format(f))
	}
	for _, m := range c.Methods {
		o.Settings.Methods = append(o.Settings.Methods, string(m))
	}
	id, draft := c.Identity, ""
	if id.Draft {
		draft = "yes"
	}
	for _, s := range [][2]string{
		{"Company", id.Company},
		{"Purpose", id.Purpose},
		{"Intended users", id.IntendedUsers},
		{"Valuation date", id.ValuationDate},
		{"Currency", id.Currency},
		{"Units", id.Units},
		{"Draft", draft},
		{"Reliances", id.Reliances},
	} {
		if s[1] != "" {
			o.Settings.Defaults = append(o.Settings.Defaults, compute.Setting{
				Label: s[0],
				Value: strings.TrimSpace(s[1]),
			})
		}
	}
	o.Settings.Defaults = append(o.Settings.Defaults, c.Parameters...)
	return o
}
