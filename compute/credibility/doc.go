// Package credibility weighs a risk's own experience against everything else
// that is known: classical and Bühlmann credibility, least-squares weights by
// year when risks drift, class relativities and experience modifications.
package credibility
