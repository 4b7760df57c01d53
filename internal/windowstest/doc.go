// Package windowstest runs the Windows build under Wine. Its tests need that
// build in EXHIBIT_WINDOWS_PROGRAM and a prepared WINEPREFIX, which .ci/windows sees to, and skip without.
package windowstest
