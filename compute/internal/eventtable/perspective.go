package eventtable

import (
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

var perspective = &compute.Field{
	Label: "Perspective",
	Choices: []compute.Choice{
		{ID: string(gross), Also: []string{"GR"}},
		{ID: string(groundUp), Also: []string{"GU"}},
		{ID: string(net)},
	},
	Default: string(gross),
	Help:    "Which view of the losses is read, where the table has several. They are never added.",
}

// view is a financial perspective on a loss.
type view string

const (
	noView    view = ""
	groundUp  view = "ground_up"
	gross     view = "gross"
	net       view = "net"
	otherView view = "other" // such as ceded, which is read only if it is alone
)

func (v view) String() string { return strings.ReplaceAll(string(v), "_", " ") }

// viewWords finds a view among a header's words, which may run together.
var viewWords = []struct {
	pattern *regexp.Regexp
	view    view
}{
	{regexp.MustCompile(`\b(pre ?layer ?gross|ceded|recover(y|ies))`), otherView},
	{regexp.MustCompile(`\b(ground ?up|gul?\b|guloss)`), groundUp},
	{regexp.MustCompile(`\b(gross|gr\b|grloss)`), gross},
	{regexp.MustCompile(`\b(net\b|net(of|loss|pre|post)|(pre|post)catnet|retained)`), net},
}

var (
	lossWords      = regexp.MustCompile(`loss(es)?|mean|expected|total|value|amount|\b(of|pre|post|cat)+\b| `)
	statisticWords = regexp.MustCompile(
		`\b(sd|std|stdev|stddev|deviation|variance|cv|max|maximum|exposure|tiv)\b|(sd|stddev|maxloss)$`)
)

// viewed is a column whose header names a view.
type viewed struct {
	col         int
	view        view
	isWhole     bool // it names no account, as Gross loss does not and Home gross does
	isStatistic bool // as GrossSD is
}

func viewedAs(header string) viewed {
	words := strings.Join(wordsOf(header), " ")
	for _, w := range viewWords {
		if w.pattern.MatchString(words) {
			rest := w.pattern.ReplaceAllString(words, "")
			return viewed{
				view:        w.view,
				isWhole:     lossWords.ReplaceAllString(rest, "") == "",
				isStatistic: statisticWords.MatchString(rest),
			}
		}
	}
	return viewed{}
}

// viewCodes are the vendors' and Oasis's, which count only in a column that is headed as perspectives.
var viewCodes = map[string]view{"il": gross, "rl": net, "rp": net, "rn": net, "ri": net, "nt": net}

// choose gives the view to read, of those that the table has. After a refusal it gives noView.
func (r *reading) choose(views []view, at reader.Address, named []string) view {
	wanted, isTyped := gross, !r.poissonMeans && r.in.Given(perspective)
	if !r.poissonMeans && (isTyped || len(views) > 1) {
		wanted = view(r.in.Get(perspective).Word)
	}
	switch {
	case slices.Contains(views, wanted):
		return wanted
	case len(views) > 1:
		r.in.Refuse(reader.Faultf(at, "%s are views of one loss, and none of them is %s; "+
			"add a row Perspective with the one to read, or keep only that", compute.Enumerate(named, "and"), wanted))
		return noView
	case isTyped:
		r.in.Warn("Perspective is %s, but the table has only %s, which is read.", wanted,
			compute.Enumerate(named, "and"))
	}
	return views[0]
}

func (r *reading) refuseTwins(at reader.Address, v view, named []string) {
	r.in.Refuse(
		reader.Faultf(at, "%s are each a %s view of one loss; keep one of them", compute.Enumerate(named, "and"), v))
}

// keepOnePerspective keeps the rows of one view, where a column names several.
func (r *reading) keepOnePerspective() {
	const most = 30
	headed := r.cells.Column("Perspective", "PerspCode", "Perspective code", "Financial perspective",
		"Loss perspective")
	for col, c := range r.cells.Columns {
		labels := r.labels(col, most)
		byView := map[view][]label{}
		var views []view
		for _, l := range labels {
			v := viewedAs(l.cell.String())
			if !v.isWhole && col == headed {
				v = viewed{view: otherView, isWhole: true}
				if coded, ok := viewCodes[l.key]; ok {
					v.view = coded
				}
			}
			if !v.isWhole {
				views = nil
				break
			}
			byView[v.view] = append(byView[v.view], l)
			if len(byView[v.view]) == 1 {
				views = append(views, v.view)
			}
		}
		if views == nil || len(labels) == 1 && col != headed {
			continue
		}
		chosen := r.choose(views, c.Header.At, spell(labels))
		switch own := byView[chosen]; {
		case len(own) > 1:
			r.refuseTwins(own[1].cell.At, chosen, spell(own))
		case len(own) == 1 && len(labels) > 1:
			left := r.keepLabeled(col, own[0])
			r.in.Warn(
				"The rows are of the perspectives %s, which are never added. Only %s is read, which leaves out %s.",
				compute.Enumerate(spell(labels), "and"), own[0].cell, compute.Counted(left, "row", "rows"))
		}
	}
}

// chooseLosses gives the columns of mean losses, of which the long form has one and the wide form none.
// It sets aside the columns of every view but one.
func (r *reading) chooseLosses() (means []int) {
	means = r.cells.Roles(reader.RoleMeanLoss)
	var columns []viewed
	var views []view
	for col, c := range r.cells.Columns {
		v := viewedAs(c.Name)
		v.col = col
		switch {
		case v.view == noView || isDetail(r.cells, col) || !r.hasFigures(col):
		case v.isStatistic:
			r.setAside = append(r.setAside, col)
		default:
			columns = append(columns, v)
			if !slices.Contains(views, v.view) {
				views = append(views, v.view)
			}
		}
	}
	// Beside a plain Loss, another view is a column that is not read.
	if columns == nil || slices.ContainsFunc(means, func(col int) bool {
		return viewedAs(r.cells.Columns[col].Name).view == noView
	}) {
		return means
	}
	chosen := r.choose(views, r.cells.Columns[columns[0].col].Header.At, r.namesOf(columns))
	own := slices.DeleteFunc(slices.Clone(columns), func(v viewed) bool { return v.view != chosen })
	others := slices.DeleteFunc(columns, func(v viewed) bool { return v.view == chosen })
	for _, v := range others {
		r.setAside = append(r.setAside, v.col)
	}
	r.severalViews = len(others) > 0
	if r.severalViews && chosen != noView {
		r.in.Warn("Only the %s losses are read, in %s. Other views of the same losses are never added: %s.",
			chosen, compute.Some(r.namesOf(own)), compute.Some(r.namesOf(others)))
	}
	return r.meansAmong(own)
}

// meansAmong gives the column of the chosen view that holds the whole loss, unless accounts stand beside it.
func (r *reading) meansAmong(own []viewed) []int {
	wholes := slices.DeleteFunc(slices.Clone(own), func(v viewed) bool { return !v.isWhole })
	if len(wholes) > 1 {
		r.refuseTwins(r.cells.Columns[wholes[1].col].Header.At, wholes[0].view, r.namesOf(wholes))
	}
	if len(wholes) != 1 {
		return nil
	}
	col := wholes[0].col
	saysLoss := strings.Contains(reader.Key(r.cells.Columns[col].Name), "loss") && len(own) == 1
	if saysLoss || r.severalViews && len(own) == 1 || r.cells.Role(reader.RoleAccount) >= 0 ||
		slices.Contains(r.cells.Roles(reader.RoleMeanLoss), col) {
		return []int{col}
	}
	return nil
}

func (r *reading) namesOf(columns []viewed) []string {
	names := make([]string, len(columns))
	for i, v := range columns {
		names[i] = r.cells.Columns[v.col].Name
	}
	return names
}

func (r *reading) hasFigures(col int) bool {
	return slices.ContainsFunc(r.kept, func(row int32) bool {
		return r.cells.Cell(int(row), col).Kind == reader.Number
	})
}
