// Package random gives seeded random streams, and runs simulations on all cores
// with results that do not depend on how many there are.
package random

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"

	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// Streams is a numbered family of independent random streams.
type Streams struct{ key [sha256.Size]byte }

// New returns the streams of a seed and a name, such as a method and segment.
func New(seed int64, name string) Streams {
	var s Streams
	binary.LittleEndian.PutUint64(s.key[:], uint64(seed))
	return s.Named(name)
}

// Named returns a further family, independent of s and of every other name.
func (s Streams) Named(name string) Streams {
	return Streams{sha256.Sum256(append(s.key[:], name...))}
}

// Stream returns the stream with the given index, from its start.
func (s Streams) Stream(index int) *rand.Rand {
	h := sha256.Sum256(binary.LittleEndian.AppendUint64(append(s.key[:], 0xff), uint64(index)))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(h[:]), binary.LittleEndian.Uint64(h[8:])))
}

// Uniform draws from the open interval (0, 1), so that neither the value nor 1
// less the value is ever 0.
func Uniform(r *rand.Rand) float64 { return (float64(r.Uint64()>>12) + 0.5) / (1 << 52) }

// Simulation is a number of draws, cut into chunks that each have a stream.
// Running it twice repeats the same random numbers.
type Simulation struct {
	Streams Streams
	Draws   int
	// ChunkSize is the draws in a chunk; 0 means 1,024. Use fewer for slow draws.
	ChunkSize int
	// Progress, if set, is told the draws done so far, from one goroutine.
	Progress func(done, total int)
}

// Chunk is the draws numbered From to To - 1.
type Chunk struct {
	Index, From, To int
	Rand            *rand.Rand
}

// Run calls draw for each chunk, several at a time, until one fails or ctx
// ends. A call may write only to the places of its own draws.
func (s Simulation) Run(ctx context.Context, draw func(Chunk) error) error {
	return Fold(ctx, s, func(c Chunk) (struct{}, error) { return struct{}{}, draw(c) }, func(struct{}) {})
}

// Fold is [Simulation.Run] for running sums: it hands each chunk's result to
// merge, one at a time and in the order of the chunks.
func Fold[T any](ctx context.Context, s Simulation, draw func(Chunk) (T, error), merge func(T)) error {
	size := cmp.Or(max(s.ChunkSize, 0), 1024)
	end := func(i int) int { return min((i+1)*size, s.Draws) }
	return parallel.Fold(ctx, (s.Draws+size-1)/size,
		func(i int) (T, error) { return draw(Chunk{i, i * size, end(i), s.Streams.Stream(i)}) },
		func(i int, result T) {
			merge(result)
			if s.Progress != nil {
				s.Progress(end(i), s.Draws)
			}
		})
}
