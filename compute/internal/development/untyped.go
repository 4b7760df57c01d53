package development

import "github.com/exhibit/exhibit/compute"

// Untyped is a table that is filled by position.
type Untyped struct{ *Segmented }

// Table adds an Untyped exhibit.
func (x Exhibits) Table(id, title string, columns ...compute.Column) *Untyped {
	t := &Segmented{spans: map[*Segment]*span{}}
	if x.Set.Study.Segmented() {
		columns, t.lead = append([]compute.Column{{ID: "segment", Label: "Segment", Group: true}}, columns...), 1
	}
	t.Table = x.Analysis.Table(id, title, columns...)
	for c := range t.Columns {
		t.Columns[c].Type = x.fit(t.Columns[c].Type)
	}
	return &Untyped{t}
}

// Add appends a row.
func (t *Untyped) Add(seg *Segment, values ...compute.Value) {
	t.extend(seg, 1)
	t.Table.Add(append([]compute.Value{t.open.key()}[:t.lead], values...)...)
}

// OriginHead is the key column of an Untyped table by origin.
func OriginHead() compute.Column {
	return compute.Column{ID: "origin", Label: "Origin", Type: compute.Year, Key: true}
}

// AgeHead is the key column of an Untyped table by age.
func AgeHead() compute.Column {
	return compute.Column{ID: "age", Label: "Age", Type: compute.Year, Key: true}
}
