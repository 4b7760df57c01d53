package reader

import (
	"regexp"
	"slices"
	"strings"
)

var (
	measureWords = vocabularyOf("prem premium premiums exposure exposures count counts paid unpaid incur incurred " +
		"reported case outstanding bulk ibnr")
	lossWords = vocabularyOf("loss losses claim claims amount amounts value values")
	// lesserWords name a measure or a component, but only beside others.
	lesserWords = vocabularyOf("payment payments reserve reserves salvage subrogation recovery recoveries " +
		"alae dcc ulae")
	bareCounts   = vocabularyOf("closed open")
	splitHeaders = vocabularyOf("measure metric variable type basis triangle")
	ratioWords   = vocabularyOf("ratio ratios factor factors link ldf ldfs cdf cdfs ata rate rates percent " +
		"percentage pct frequency frequencies")
	averageWords = vocabularyOf("severity severities average averages avg mean")
	basisWords   = vocabularyOf("gross net ceded direct assumed")
	labelEndings = vocabularyOf(
		"id code no num number ref date year yr month quarter period type status name flag delay lag age")
)

// namesMeasure reports whether a heading says what a triangle measures. Whole
// words only: Premier and County are names.
func namesMeasure(heading string) bool { return measureWords.in(heading) }

func namesAmounts(heading string) bool {
	return namesMeasure(heading) || lossWords.in(heading) || lesserWords.in(heading)
}

// marksMeasure reports whether a value in a list, such as PAYMENT, says what its row measures.
func marksMeasure(value string) bool {
	return namesMeasure(value) || lesserWords.in(value) || slices.Contains(words(value), "estimate")
}

var alternativeHeader = regexp.MustCompile(`^(scenario|version|run|sample|simulation|sim|iteration|perspective|` +
	`catalog|catalogue|currency|ccy|view)(id|no|num|number|name|code)?$`)

// headsAlternatives reports whether a column's values are views of one business, and not its parts.
func headsAlternatives(header string) bool {
	key := Key(InEnglish(header))
	return alternativeHeader.MatchString(key) || strings.HasSuffix(key, "scenario") ||
		strings.HasSuffix(key, "currency")
}

var partWords = vocabularyOf("line lob segment class classes company group grcode grname state territory region " +
	"country product coverage cover peril cause portfolio account risk division entity branch channel area business " +
	"program programme")

// Headers that name amounts only when they stand alone: PostedReserve97 is no case reserve.
var bareAmounts = regexp.MustCompile(`^(cum|cumul|cumulative|incr|incremental|payments?|` +
	`(change(in)?)?reserves?(change|movement)?|(cum|cumulative|incremental)payments?)$`)

// headsAmounts reports whether a header in long form names amounts. Here the
// words may run together, as in CUMPAIDLOSS.
func headsAmounts(c Column) bool {
	name := InEnglish(c.Name)
	w := words(name)
	switch {
	case len(w) == 0, c.Unit == "%", ratioWords.in(name), averageWords.in(name), slices.Contains(w, "per"):
		return false
	case labelEndings[w[len(w)-1]] && !slices.Contains(w, "to"), slices.Contains(w, "since"):
		return false
	}
	return headsMeasure(name) || holdsStem(name, "loss claim amount value") || bareAmounts.MatchString(Key(name)) ||
		slices.ContainsFunc(w, func(word string) bool {
			return lesserWords[word] && !strings.HasPrefix(word, "reserve")
		})
}

func headsMeasure(header string) bool {
	return holdsStem(header, "prem exposure count paid incur reported case outstanding bulk ibnr")
}

var falseCounts = strings.NewReplacer("account", "", "discount", "", "country", "", "county", "")

func holdsStem(header, stems string) bool {
	key := falseCounts.Replace(Key(InEnglish(header)))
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
	if holds := t.stated.holds; namesAmounts(holds) && (t.layout.form != long || len(t.layout.amounts) == 1) {
		return holds, nil
	}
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
	if k < 0 && (t.layout.form == long && t.Caption == "" || !slices.ContainsFunc(own, says(namesAmounts))) &&
		namesMeasure(file) {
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
