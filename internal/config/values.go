package config

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files

	"github.com/robfig/cron/v3"
	"gopkg.in/yaml.v3"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/reader"
)

// The values that are checked as they are read, so that a fault has its line.
type (
	// Format is a kind of output.
	Format string
	// Method is a method's id.
	Method string
	// Paper is letter or a4.
	Paper string
	// Parameters are defaults for the sheets' parameters, in the file's order.
	Parameters []compute.Setting
	// Zone is a time zone by its name.
	Zone struct{ *time.Location }
	// Clock is a time of day.
	Clock struct{ Hour, Minute int }
	// Size is a number of bytes, which may be typed with a unit.
	Size int64
	// Cron is a cron expression of five fields.
	Cron struct{ Schedule *cron.SpecSchedule }
)

// atLine makes an error that the decoder gathers with its own.
func atLine(n *yaml.Node, err error) error {
	if err == nil {
		return nil
	}
	return &yaml.TypeError{Errors: []string{fmt.Sprintf("line %d: %v", n.Line, err)}}
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (f *Format) UnmarshalYAML(n *yaml.Node) error {
	*f = Format(strings.ToLower(n.Value))
	return atLine(n, batch.Options{Formats: []batch.Format{batch.Format(*f)}}.Check())
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (m *Method) UnmarshalYAML(n *yaml.Node) error {
	*m = Method(n.Value)
	_, err := compute.Lookup(methods.All(), n.Value)
	return atLine(n, err)
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (p *Paper) UnmarshalYAML(n *yaml.Node) error {
	*p = Paper(strings.ToLower(n.Value))
	if *p != "letter" && *p != "a4" {
		return atLine(n, fmt.Errorf("%q is not a paper size; type letter or a4", n.Value))
	}
	return nil
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (p *Parameters) UnmarshalYAML(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return atLine(n, errors.New("parameters takes labels with values, such as Tail: 1.05, indented below it"))
	}
	for i := 0; i+1 < len(n.Content); i += 2 {
		label, value := n.Content[i], n.Content[i+1]
		switch err := compute.CheckSetting(methods.All(), label.Value); {
		case err != nil:
			return atLine(label, err)
		case reader.Key(label.Value) == "method":
			return atLine(label, errors.New("name the methods under the key methods"))
		case value.Kind != yaml.ScalarNode:
			return atLine(value, fmt.Errorf("%s takes one value, as it would be typed in a cell", label.Value))
		}
		*p = append(*p, compute.Setting{Label: label.Value, Value: value.Value})
	}
	return nil
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (z *Zone) UnmarshalYAML(n *yaml.Node) (err error) {
	if z.Location, err = time.LoadLocation(n.Value); err != nil {
		return atLine(n, fmt.Errorf("%q is not a time zone; type one such as America/New_York, UTC or Local", n.Value))
	}
	return nil
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (c *Clock) UnmarshalYAML(n *yaml.Node) error {
	t, err := time.Parse("15:04", n.Value)
	if err != nil {
		return atLine(n, fmt.Errorf("%q is not a time of day; type one such as 06:30", n.Value))
	}
	*c = Clock{t.Hour(), t.Minute()}
	return nil
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (c *Cron) UnmarshalYAML(n *yaml.Node) error {
	err := errors.New("state the zone under time_zone")
	if !strings.Contains(n.Value, "TZ=") {
		var schedule cron.Schedule
		schedule, err = cron.ParseStandard(withSundayZero(n.Value))
		c.Schedule, _ = schedule.(*cron.SpecSchedule)
		if err == nil && (c.Schedule == nil || c.Schedule.Next(time.Unix(0, 0)).IsZero()) {
			err = errors.New("it names no time on the calendar")
		}
	}
	if err != nil {
		return atLine(n, fmt.Errorf("%q is not a cron expression such as \"0 6 * * 1\": %w", n.Value, err))
	}
	return nil
}

// toSunday is a weekday of 7, or a range of days that ends on Sunday, with any step.
var toSunday = regexp.MustCompile(`(?i)^(?:([1-7]|mon|tue|wed|thu|fri|sat)-(?:7|sun)|0-7|7)(?:/([1-7]))?$`)

// withSundayZero spells out the weekdays that count Sunday as 7, which every cron takes but the library.
func withSundayZero(expression string) string {
	fields := strings.Fields(expression)
	if len(fields) != 5 {
		return expression
	}
	var days []string
	for item := range strings.SplitSeq(fields[4], ",") {
		m := toSunday.FindStringSubmatch(item)
		if m == nil {
			days = append(days, item)
			continue
		}
		first, err := strconv.Atoi(item[:1])
		if err != nil {
			first = strings.Index("sunmontuewedthufrisat", strings.ToLower(m[1])) / 3
		}
		step, _ := strconv.Atoi(m[2]) // 0 if there is none
		for day := first; day <= 7; day += max(step, 1) {
			days = append(days, strconv.Itoa(day%7))
		}
	}
	fields[4] = strings.Join(days, ",")
	return strings.Join(fields, " ")
}

var size = regexp.MustCompile(`(?i)^(\d{1,15}(?:\.\d+)?) ?(?:([KMGT])i?)?B?$`)

// UnmarshalYAML implements yaml.Unmarshaler. GB is taken as GiB, as Windows does.
func (s *Size) UnmarshalYAML(n *yaml.Node) error {
	const least, most = 64 << 20, 1 << 50
	m := size.FindStringSubmatch(n.Value)
	if m == nil {
		return atLine(n, fmt.Errorf("%q is not a size; type one such as 4 GiB or 500 MiB", n.Value))
	}
	bytes, _ := strconv.ParseFloat(m[1], 64) // the pattern has checked it
	if m[2] != "" {
		bytes *= float64(int64(1) << (10 * (1 + strings.Index("KMGT", strings.ToUpper(m[2])))))
	}
	if bytes != 0 && bytes < least {
		return atLine(n, fmt.Errorf("%s is less than the program needs; type at least 64 MiB, with the unit", n.Value))
	}
	*s = Size(min(bytes, most))
	return nil
}
