package platform

import (
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

// StartedByExplorer reports whether the program was double-clicked, or had a file dropped on it.
// cobra's own test misses the spelling Explorer.EXE.
func StartedByExplorer() bool {
	processes, err := windows.CreateToolhelp32Snapshot(windows.TH32CS_SNAPPROCESS, 0)
	if err != nil {
		return false
	}
	defer func() { _ = windows.CloseHandle(processes) }() // it was only read
	parent := uint32(os.Getppid())
	entry := windows.ProcessEntry32{Size: uint32(unsafe.Sizeof(windows.ProcessEntry32{}))}
	for err = windows.Process32First(processes, &entry); err == nil; err = windows.Process32Next(processes, &entry) {
		if entry.ProcessID == parent {
			return strings.EqualFold(windows.UTF16ToString(entry.ExeFile[:]), "explorer.exe")
		}
	}
	return false
}
