package methodtest

import (
	"flag"
	"math/rand/v2"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

var seedOnce sync.Once

// Property checks a property on a few seeded inputs. The flags -rapid.seed and -rapid.checks try others.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	seedOnce.Do(func() {
		typed := map[string]bool{}
		flag.Visit(func(f *flag.Flag) { typed[f.Name] = true })
		for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "25", "rapid.nofailfile": "true"} {
			if !typed[name] {
				if err := flag.Set(name, value); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
	rapid.Check(t, property)
}

// Rand gives random numbers whose seed the property draws, for inputs that need many.
func Rand(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1)) }

// Must gives the value of a call that cannot fail on the test's inputs.
func Must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}
