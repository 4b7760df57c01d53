package reader

import (
	"slices"
	"strings"
)

var (
	measureWords = vocabularyOf("prem premium premiums exposure exposures count counts paid unpaid incur incurred reported case outstanding bulk ibnr")
	lossWords    = vocabularyOf("loss losses claim claims amount amounts value values")
	ratioWords   = vocabularyOf("ratio ratios factor factors link ldf ldfs cdf cdfs ata rate rates percent percentage pct frequency frequencies")
	averageWords = vocabularyOf("severity severities average averages avg mean")
	basisWords   = vocabularyOf("gross net ceded direct assumed")
	labelEndings = vocabularyOf("id code no num number ref date year yr month quarter period type status name flag")
)

// namesMeasure reports whether a heading says what a triangle measures. Whole
// words only: Premier and County are names.
func namesMeasure(heading string) bool { return measureWords.in(heading) }

func namesAmounts(heading string) bool { return namesMeasure(heading) || lossWords.in(heading) }

// headsAmounts reports whether a header in long form names amounts. Here the
// words may run together, as in CUMPAIDLOSS.
func headsAmounts(c Column) bool {
	w := words(c.Name)
	if len(w) == 0 || labelEndings[w[len(w)-1]] && !slices.Contains(w, "to") || c.Unit == "%" || ratioWords.in(c.Name) || averageWords.in(c.Name) || slices.Contains(w, "per") {
		return false
	}
	return headsMeasure(c.Name) || holdsStem(c.Name, "loss claim amount value")
}

func headsMeasure(header string) bool {
	return holdsStem(header, "prem exposure count paid incur reported case outstanding bulk ibnr")
}

var falseCounts = strings.NewReplacer("account", "", "discount", "", "country", "", "county", "")

func holdsStem(header, stems string) bool {
	key := falseCounts.Replace(Key(header))
	return slices.ContainsFunc(strings.Fields(stems), func(stem string) bool { return strings.Contains(key, stem) })
}

// corner gives the first header, unless it is an age or a period.
func (t *Table) corner() string {
	if t.layout.axis[0] == 0 {
		return ""
	}
	return t.Columns[0].Name
}

// describe picks, from the headings around some figures, the nearest one that
// names their measure. The rest are their context, nearest first.
func (t *Table) describe(own ...string) (label string, context []string) {
	own = append(own, t.headings()...)
	if t.layout.form != long {
		own = append(own, t.corner(), t.banner)
	}
	own = append(own, t.masthead...)
	file := stem(t.Sheet.FirstFile)
	if t.Sheet.Name != file {
		own = append(own, t.Sheet.Name)
	}
	own = slices.DeleteFunc(own, func(s string) bool { return s == "" })
	context = slices.Concat(own, []string{file})
	// The file's name counts only where the sheet itself does not say "losses".
	says := func(test func(string) bool) func(string) bool {
		return func(s string) bool { return test(s) && !RoleOrigin.spells(s) }
	}
	k := slices.IndexFunc(own, says(namesMeasure))
	if k < 0 && (t.layout.form == long && t.Caption == "" || !slices.ContainsFunc(own, says(namesAmounts))) && namesMeasure(file) {
		k = len(own)
	}
	if k < 0 {
		k = slices.IndexFunc(context, says(namesAmounts))
	}
	if k < 0 {
		return "Losses", context
	}
	label = context[k]
	return label, slices.Delete(context, k, k+1)
}
