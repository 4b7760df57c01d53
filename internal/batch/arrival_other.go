//go:build !windows

package batch

func heldByWriter(string) bool { return false }
