# goreleaser release --snapshot --clean builds the archives into dist/ without publishing them.
version: 2
project_name: exhibit
builds:
  - main: ./cmd/exhibit
    env: [CGO_ENABLED=0]
    flags: [-trimpath]
    ldflags: ["-s -w -X github.com/exhibit/exhibit/internal/version.release=v{{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files: [README.md, LICENSE, config.yaml, docs, "samples/*.xlsx", "templates/*.xlsx"]
changelog:
  disable: true
