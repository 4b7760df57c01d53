// Package heap paces the garbage collector by the size of the work.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Tune lets the heap grow by about 100 MB between collections, but by no less
// than a quarter. Go's default, doubling, collects a small run many times over
// and gives a large one twice the memory that it needs. GOGC overrides it.
func Tune() {
	if os.Getenv("GOGC") == "" {
		pace(struct{}{})
	}
}

// pace runs again after each collection.
func pace(struct{}) {
	const headroom, least = 100 << 20, 8 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(25, 100*headroom/max(live[0].Value.Uint64(), least))))
	runtime.AddCleanup(new([32]byte), pace, struct{}{})
}
