package schedule

import (
	"context"
	"slices"
)

// withoutSources leaves out the inputs that another reads as a source, unless the job names them outright.
func (s *Scheduler) withoutSources(ctx context.Context, inputs []input) []input {
	var files, named []string
	for _, in := range inputs {
		files, named = append(files, in.path), append(named, in.quarter.fill(in.pattern))
	}
	kept := s.Options.WithoutSources(ctx, files, named)
	return slices.DeleteFunc(inputs, func(in input) bool { return !slices.Contains(kept, in.path) })
}

// settledWithSources is settled for an input and the files that it names, so that a change to any runs it again.
func (s *Scheduler) settledWithSources(ctx context.Context, path string) (string, error) {
	sum, err := settled(ctx, path)
	if err != nil {
		return "", err
	}
	sources := s.Options.SourcesOf(ctx, path)
	for _, source := range sources.Files() {
		if _, err := settled(ctx, source); err != nil {
			return "", err
		}
	}
	return sum + sources.Digest(), nil
}
