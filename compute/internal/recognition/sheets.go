package recognition

import "regexp"

var (
	// stageName is a sheet that is named for a step of the work, or for an example, and not for a line of business.
	stageName = regexp.MustCompile(`\b(calc\w*|work|workings?|working copy|scratch|raw|source|output|results?|export|` +
		`pivot|chart|graph|check|test|example|exercise|solution|question|problem|demo|sample|scenario|` +
		`projections?|method|model|analysis|diagnostics|mack|bootstrap|chain ?ladder|cl|bf|bornhuetter|glm|odp|` +
		`cape cod|simulation|fit|fitted|residuals?|expected|forecast|ultimates?|factors)\b|^sheet ?\d*$`)
	lineName = regexp.MustCompile(
		`\b(auto|motor|liab|prop|home|house|work(ers|men)|casualty|marine|cargo|aviation|fire|` +
			`health|medical|malpractice|umbrella|surety|engineering|transport|comm|personal|cyber|crop)|` +
			`\b(wc|gl|bi|pd|apd|cmp|tpl|mtpl|el|pl|pi|rc|d o|(line|lob|class) \w+)\b`)
)

// NamesStage reports whether a sheet is named for a step of the work. Such sheets are never added as lines of business.
func NamesStage(sheet string) bool { return stageName.MatchString(Plain(sheet)) && !NamesLine(sheet) }

// NamesLine reports whether a sheet's name is known for that of a line of business.
func NamesLine(sheet string) bool { return lineWords(sheet) != nil }

func lineWords(heading string) []string { return lineName.FindAllString(Plain(heading), -1) }
