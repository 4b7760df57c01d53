package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

type storedReport struct {
	storedHead
	Analyses []storedAnalysis `json:"analyses"`
}

type storedAnalysis struct {
	analysisHead
	Tables []storedTable `json:"tables"`
}

type storedTable struct {
	tableHead
	Rows [][]cell `json:"rows"`
}

// ReadResults reads results.json. The report has every figure, but no formulas, charts or input cells.
func ReadResults(data []byte) (*compute.Report, error) {
	var s storedReport
	err := json.Unmarshal(data, &s)
	switch {
	case s.Format > format:
		return nil, fmt.Errorf("it has format %d, from a later version of exhibit; upgrade to read it", s.Format)
	case err != nil:
		return nil, fmt.Errorf("it is damaged: %w", err)
	case s.Format < 1:
		return nil, errors.New("it does not hold results of exhibit")
	}
	r := &compute.Report{Input: s.Input.Name, SHA256: s.Input.SHA256, Version: s.Version, Title: s.Title, Identity: s.Identity,
		Settings: s.Settings, Warnings: s.Warnings, Notes: s.Notes, Recognized: s.Recognized, LeftOut: s.LeftOut, Unread: s.Unread, Entries: s.Entries}
	r.Sources = s.Input.Sources
	for _, stored := range s.Analyses {
		a, err := stored.analysis()
		if err != nil {
			return nil, err
		}
		r.Analyses = append(r.Analyses, a)
	}
	return r, nil
}

func (s storedAnalysis) analysis() (*compute.Analysis, error) {
	a := compute.NewAnalysis(&compute.Method{ID: s.Method, Title: s.Title}, s.Name)
	a.Subject, a.Valuation, a.Opening, a.Warnings, a.Notes = s.Subject, s.Valuation, s.Opening, s.Warnings, s.Notes
	for _, as := range s.Assumptions {
		a.Assumptions = append(a.Assumptions, compute.Assumption{ID: as.ID, Label: as.Label, Value: as.Value.As(typeNamed(as.Type)), Origin: as.Origin})
	}
	for _, t := range s.Tables {
		isSummary := t.ID == a.Summary.ID
		if isSummary && len(t.Columns) < 2 || slices.ContainsFunc(t.Rows, func(row []cell) bool { return len(row) != len(t.Columns) }) {
			return nil, fmt.Errorf("it is damaged: a row of %s does not fit its columns", t.ID)
		}
		if isSummary {
			s.summarize(a, t)
		} else {
			t.addTo(a)
		}
	}
	return a, nil
}

func (s storedAnalysis) summarize(a *compute.Analysis, t storedTable) {
	for r, row := range t.Rows {
		item := compute.Item{ID: row[0].Text(), Label: row[0].Text(), Type: compute.Number, Value: row[1].Value}
		if r < len(s.Items) {
			item.Label, item.Type, item.Headline = s.Items[r].Label, typeNamed(s.Items[r].Type), s.Items[r].Headline
		}
		a.Summarize(item)
	}
}

func (s storedTable) addTo(a *compute.Analysis) {
	columns := make([]compute.Column, len(s.Columns))
	for c, id := range s.Columns {
		columns[c] = compute.Column{ID: id, Label: id, Type: compute.Number, Key: slices.Contains(s.Keys, id)}
		if c < len(s.Labels) && c < len(s.Types) {
			columns[c].Label, columns[c].Type = s.Labels[c], typeNamed(s.Types[c])
		}
	}
	t := a.Table(s.ID, s.Title, columns...)
	values := make([]compute.Value, len(columns))
	for _, row := range s.Rows {
		for c := range row {
			values[c] = row[c].Value
		}
		t.Add(values...)
	}
}
