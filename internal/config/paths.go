package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/exhibit/exhibit/internal/prior"
)

// anchor makes the paths relative to the working folder.
func (c *Config) anchor() {
	paths := []*string{&c.Out, &c.Template, &c.Font, &c.Identity.Logo, &c.Watch.Inbox, &c.Watch.Out, &c.Schedule.State}
	for i := range c.Inputs {
		paths = append(paths, &c.Inputs[i])
	}
	for i := range c.SourceRoots {
		paths = append(paths, &c.SourceRoots[i])
	}
	for i := range c.Schedule.Jobs {
		job := &c.Schedule.Jobs[i]
		paths = append(paths, &job.Out)
		for k := range job.Inputs {
			paths = append(paths, &job.Inputs[k])
		}
	}
	for _, p := range paths {
		*p = c.anchored(*p)
	}
	c.Prior = prior.Named(c.Prior, c.anchored(c.Prior))
}

func (c *Config) anchored(path string) string {
	// On Windows, \reports and D:reports are not absolute, but neither are they relative to the file.
	if path == "" || os.IsPathSeparator(path[0]) || filepath.VolumeName(path) != "" {
		return path
	}
	return filepath.Join(c.Dir, path)
}

const backslashAdvice = `in double quotes a backslash starts an escape, so put a path in single quotes: ` +
	`'C:\temp\reports'`

var pathKeys = []string{"inputs", "out", "prior", "template", "font", "logo", "inbox", "state", "source_roots"}

// windowsPath is the start of a path from a drive or a server, once YAML has read its backslashes.
var windowsPath = regexp.MustCompile(`^([A-Za-z]:|\\|\.\.?\pC)`)

// checkBackslashes refuses a path in which YAML has taken \t for a tab, and the like.
func checkBackslashes(data []byte) error {
	var root yaml.Node
	if err := yaml.Unmarshal(data, &root); err != nil {
		return err
	}
	return checkNode(&root, "")
}

func checkNode(n *yaml.Node, key string) error {
	if n.Kind == yaml.ScalarNode {
		isPath := slices.Contains(pathKeys, key) || key == "on_finish" && windowsPath.MatchString(n.Value)
		if isPath && n.Style == yaml.DoubleQuotedStyle && strings.ContainsFunc(n.Value, isEscaped) {
			return fmt.Errorf("line %d: this path has a control character; %s", n.Line, backslashAdvice)
		}
		return nil
	}
	var errs error
	for i, child := range n.Content {
		switch {
		case n.Kind != yaml.MappingNode:
			errs = errors.Join(errs, checkNode(child, key))
		case i%2 == 1 && key != "parameters" && key != "columns":
			errs = errors.Join(errs, checkNode(child, n.Content[i-1].Value))
		}
	}
	return errs
}

// isEscaped reports whether a character is one that a backslash and a letter give.
func isEscaped(r rune) bool {
	return unicode.IsControl(r) || strings.ContainsRune("\u00a0\u2028\u2029", r)
}
