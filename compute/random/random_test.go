package random

import (
	"context"
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"
)

func TestStreamsDifferBySeedNameAndIndex(t *testing.T) {
	seen := map[uint64]bool{}
	for _, s := range []Streams{New(1, "a"), New(2, "a"), New(1, "b"), New(1, "a").Named("a")} {
		for index := range 3 {
			first := s.Stream(index).Uint64()
			if seen[first] || first != s.Stream(index).Uint64() {
				t.Fatalf("stream %d repeats another, or not itself", index)
			}
			seen[first] = true
		}
	}
}

func TestSumDoesNotDependOnCores(t *testing.T) {
	sum := func(cores int) (total float64) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		done := 0
		s := Simulation{Streams: New(1, "sum"), Draws: 100_001, Progress: func(d, _ int) { done = d }}
		err := Fold(t.Context(), s, func(c Chunk) (part float64, _ error) {
			for range c.To - c.From {
				part += Uniform(c.Rand)
			}
			return part, nil
		}, func(part float64) { total += part })
		if err != nil || done != s.Draws {
			t.Fatalf("%d draws done: %v", done, err)
		}
		return total
	}
	if one, many := sum(1), sum(7); one != many || math.Abs(one-50_000) > 400 {
		t.Errorf("got %v and %v", one, many)
	}
}

func TestRunStops(t *testing.T) {
	s := Simulation{Draws: 1 << 30, ChunkSize: 1}
	ctx, cancel := context.WithCancel(t.Context())
	if err := s.Run(ctx, func(Chunk) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("canceled: got %v", err)
	}
	if err := s.Run(t.Context(), func(Chunk) error { panic("broken") }); err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("panic: got %v", err)
	}
}
