// Package reference describes a method from its declaration, for the terminal,
// the docs and the blank template.
package reference

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Input describes a parameter or a column.
type Input struct {
	Label, Takes, Default, Meaning string
}

// Section is the parameters, or one table.
type Section struct {
	Heading, Text string
	Inputs        []Input
}

// Describe gives the words for a field.
func Describe(f *compute.Field, required bool) Input {
	in := Input{Label: f.Label, Takes: f.Accepts(), Default: f.Default + f.Otherwise, Meaning: f.Help}
	if f.Default != "" {
		in.Default = f.Default
	}
	if required && f.Default == "" {
		in.Default = "required"
	}
	others := slices.DeleteFunc(slices.Clone(f.Also), func(name string) bool { return reader.Key(name) == reader.Key(f.Label) })
	if len(others) > 0 {
		in.Meaning = strings.TrimSpace(in.Meaning + " Also: " + strings.Join(others, ", ") + ".")
	}
	return in
}

// Sections describes a method's parameters and tables.
func Sections(m *compute.Method) []Section {
	var sections []Section
	if len(m.Params) > 0 {
		s := Section{Heading: "Parameters"}
		for _, f := range m.ListedParams() {
			s.Inputs = append(s.Inputs, Describe(f, f.Required))
		}
		sections = append(sections, s)
	}
	for _, spec := range m.Tables {
		s := Section{Heading: "Table " + spec.Caption + " (optional)", Text: TableText(spec)}
		if spec.Needed {
			s.Heading = "Table " + spec.Caption + " (required)"
		}
		for i, f := range spec.Columns() {
			s.Inputs = append(s.Inputs, Describe(f, i < len(spec.Required)))
		}
		sections = append(sections, s)
	}
	return sections
}

// TableText says what a table is for and how it is known.
func TableText(spec *compute.TableSpec) string {
	text := spec.Help
	if spec.Others != "" {
		text += " Further columns: " + strings.TrimSuffix(spec.Others, ".") + "."
	}
	if spec.AnyCaption {
		text += " Any caption will do."
	} else if len(spec.Also) > 0 {
		text += " Also captioned " + compute.Enumerate(spec.Also, "or") + "."
	}
	return strings.TrimSpace(text)
}

// Runs says when a method runs.
func Runs(m *compute.Method) string {
	if m.Unasked == "" {
		return "It runs when a Method row names it."
	}
	return "It runs unasked " + strings.TrimSuffix(m.Unasked, ".") + "."
}

// Markdown gives the opening of a method's page in the docs.
func Markdown(m *compute.Method) string {
	var b strings.Builder
	fmt.Fprintf(&b, "# %s (`%s`)\n\n%s\n\n**Source.** %s\n\n%s ", m.Title, m.ID, m.Question, m.Source, Runs(m))
	fmt.Fprintf(&b, "`exhibit new %s` writes a blank workbook, and with `--sample` [a filled one](../../samples/%[1]s.xlsx).\n\n## Inputs\n\n", m.ID)
	cell := strings.NewReplacer("|", `\|`, "*", `\*`)
	for _, s := range Sections(m) {
		b.WriteString(strings.TrimSpace("**"+s.Heading+".** "+s.Text) + "\n\n")
		if len(s.Inputs) == 0 {
			continue
		}
		b.WriteString("| Label | Takes | Default | Meaning |\n|---|---|---|---|\n")
		for _, in := range s.Inputs {
			fmt.Fprintf(&b, "| `%s` | %s | %s | %s |\n", in.Label, in.Takes, cell.Replace(in.Default), cell.Replace(in.Meaning))
		}
		b.WriteString("\n")
	}
	return b.String()
}

// Plain describes a method for the terminal.
func Plain(m *compute.Method) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s (%s)\n\n%s\n%s\n%s", m.Title, m.ID, wrap(m.Question, ""), wrap("Source: "+m.Source, ""), wrap(Runs(m), ""))
	for _, s := range Sections(m) {
		b.WriteString("\n" + s.Heading + "\n" + wrap(s.Text, "  "))
		for _, in := range s.Inputs {
			line := in.Label + ": " + in.Takes
			switch in.Default {
			case "":
			case "required":
				line += "; required"
			default:
				line += "; default " + in.Default
			}
			b.WriteString(wrap(line, "  ") + wrap(in.Meaning, "      "))
		}
	}
	return b.String()
}

func wrap(text, indent string) string {
	const width = 96
	var b strings.Builder
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && len(indent)+len(line)+len(word) > width {
			b.WriteString(indent + line + "\n")
			line = ""
		}
		line = strings.TrimLeft(line+" "+word, " ")
	}
	if line != "" {
		b.WriteString(indent + line + "\n")
	}
	return b.String()
}
