package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func load(t *testing.T, text string) (*Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), Name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestMemory(t *testing.T) {
	for text, want := range map[string]int64{"2 GiB": 2 << 30, "1.5GB": 3 << 29, "500m": 500 << 20, "100000000": 1e8} {
		if c, err := load(t, "limits: {memory: "+text+"}"); err != nil || c.Options().Memory != want {
			t.Errorf("%s: got %v, %v", text, c, err)
		}
	}
	for text, want := range map[string]string{"4": "with the unit", "lots": "not a size", "-1 GB": "not a size"} {
		if _, err := load(t, "limits: {memory: "+text+"}"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestBackslashes(t *testing.T) {
	for text, isRefused := range map[string]bool{
		`inputs: [a.csv, "data\new"]`:                   true,
		`watch: {inbox: "\\server\actuarial"}`:          true,
		`identity: {logo: "D:\Pictures\_a.png"}`:        true,
		`on_finish: ["C:\tools\notify.bat"]`:            true,
		`out: 'C:\temp\reports'`:                        false,
		`out: C:\temp\reports`:                          false,
		`out: "C:\\temp\\reports"`:                      false,
		`identity: {reliances: "One line.\nAnother."}`:  false,
		`on_finish: [notify, "Reports are in.\nFrom:"]`: false,
	} {
		_, err := load(t, text)
		if isRefused && (err == nil || !strings.Contains(err.Error(), "single quotes")) || !isRefused && err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestTheExampleLoads(t *testing.T) {
	c, err := Load("../../" + Name)
	if err != nil || c.Options().Memory != 4<<30 {
		t.Errorf("got %v, %v", c, err)
	}
}
