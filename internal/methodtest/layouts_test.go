package methodtest_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// Untidy files give the figures of the tidy one, or are refused by address.
func TestLayouts(t *testing.T) { runFolders(t, filepath.Join("testdata", "layouts")) }

// Files that invite a misreading are read rightly, or refused.
func TestFaults(t *testing.T) { runFolders(t, filepath.Join("testdata", "faults")) }

// The papers' exhibits, typed as they are printed, give the papers' figures.
func TestExhibits(t *testing.T) { runFolders(t, filepath.Join("testdata", "exhibits")) }

func TestOtherPeoplesFiles(t *testing.T) { runFolders(t, methodtest.Peers(t, "files")) }

func TestUnusedColumnsOfATriangleAreListed(t *testing.T) {
	const sheet = "Method,chain-ladder\n\nOrigin,Age,Cumulative paid,Severity\n2024,12,5,1\n2024,24,6,1\n2025,12,7,1\n"
	report, err := methodtest.File(t, methods.All(), "book.csv", []byte(sheet), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Unread) != 1 || !strings.Contains(report.Unread[0], `D3: the column "Severity"`) {
		t.Errorf("unread: %q", report.Unread)
	}
}

// runFolders runs each method's files with every method on hand, as a user would.
func runFolders(t *testing.T, dir string) {
	folders, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	all := methods.All()
	for _, folder := range folders {
		if !folder.IsDir() {
			continue
		}
		t.Run(folder.Name(), func(t *testing.T) {
			methodtest.Folder(t, all, filepath.Join(dir, folder.Name()))
		})
	}
}
