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
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"},
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	live, held := samples[0].Value.Uint64(), samples[1].Value.Uint64()-samples[2].Value.Uint64()
	return live > limit/10*8 || held > limit
}
