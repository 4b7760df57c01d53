// Package version says which build of the program this is.
package version

import "runtime/debug"

// Development is the version of every build that has none of its own.
const Development = "development"

// release is set by the linker in a release archive's binary.
var release string

// String gives the release, else the module's version as go install recorded it.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return Development
}
