package development

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/feed"
)

// trendLabel is a setting's label that the method trend reads too, where it may name a fit in place of a rate.
type trendLabel struct {
	words *Setting // the label, read as text
	rest  *Setting // the setting under its other labels; nil if it has none
}

// SharedWithTrend says that the method trend also reads one of the setting's labels. Where that method runs, the
// setting's own label beats it, and the name of a fit is passed over. Call it only to initialize a package variable.
func (s *Setting) SharedWithTrend(label string) *Setting {
	shared := &trendLabel{words: &Setting{Plain: feed.RateOrWords(label)}}
	if s.Plain.Label != label {
		rest := *s.Plain
		rest.Also = slices.DeleteFunc(slices.Clone(rest.Also), func(name string) bool { return name == label })
		shared.rest = &Setting{Plain: &rest, byMeasure: s.byMeasure}
	}
	s.trend = shared
	return s
}

func (s *Settings) besideTrend(setting *Setting) bool {
	return setting.trend != nil && feed.Trending.Beside(s.in) != nil
}

func (s *Settings) getBesideTrend(label *trendLabel, series *Series, needed bool) compute.Entry {
	if label.rest != nil {
		if own := s.get(label.rest, series, false); own.Given {
			return own
		}
	}
	e := s.get(label.words, series, false)
	if e.Given && e.Number > -1 {
		return e
	}
	if e.Given {
		s.in.Note("%s, %s, names a fit to the trend data. It is not used here.",
			label.words.Plain.Label, e.Text())
	}
	if label.rest != nil {
		return s.get(label.rest, series, needed)
	}
	return compute.Entry{Number: math.NaN()}
}
