// Package printed reads an exhibit as a paper prints it: under any caption, across or down,
// with its labels amid other words and symbols, and with its results beside its inputs.
//
// Restate rewrites a copy of the book in one method's own labels and captions, and says how.
// The ordinary stages of recognition then read that copy, so no method has a parser of its own.
// It is the last resort, for a book whose tables nothing reads as they stand.
//
//   - words.go: how near a label is to a declared one.
//   - source.go: the ways in which a table may be seen: down, across, or joined to another.
//   - cells.go: layers, bands of months, and rows that are parameters.
//   - columns.go: which column of a source is which declared one.
//   - restate.go: the parameters and tables of one method.
package printed
