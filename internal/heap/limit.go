package heap

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// Limit has the collector keep the process within so many bytes. The channel is
// closed once it cannot: what is in use leaves it no room, or has passed the limit.
func Limit(ctx context.Context, bytes int64) <-chan struct{} {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(bytes / 10 * 9)
	}
	passed := make(chan struct{})
	go func() {
		ticker := time.NewTicker(10 * time.Millisecond)
		defer ticker.Stop()
		for !isPast(uint64(bytes)) {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
		}
		close(passed)
	}()
	return passed
}

func isPast(limit uint64) bool {
	live, held := usage()
	return live > limit/10*8 || held > limit
}

// usage gives the bytes in use at the last collection, and those that the process holds.
func usage() (live, held uint64) {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"},
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	return samples[0].Value.Uint64(), samples[1].Value.Uint64() - samples[2].Value.Uint64()
}

// Hold has the collector keep the process to the memory that it has now, as far
// as it can, until release is called. It is for work that makes much garbage and keeps little.
func Hold() (release func()) {
	before := debug.SetMemoryLimit(-1)
	_, held := usage()
	debug.SetMemoryLimit(min(before, max(int64(held), 64<<20)))
	return func() { debug.SetMemoryLimit(before) }
}
