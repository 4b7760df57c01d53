package methodtest

import (
	"flag"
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
