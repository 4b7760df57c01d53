// Package recognition decides what each table of a workbook is, and why.
//
// The reader gives it tables, each with the shape that its own headers and
// values have (reader.Table.Kind). Every decision that takes a second table or
// a method's declaration is made here, in this order:
//
//  1. Claims (block.go). A table that has a declared caption and its columns is
//     that named table, and one with a declaration's headers is known by them.
//     Only a method that is asked for or applies can claim a table.
//  2. Shapes (block.go). Any other table is the kind that its shape makes it:
//     matrix, event table, triangle, exposure list, panel or claim list.
//  3. Workings (formulas.go). A table that is calculated from a triangle holds
//     results, and sets off no method.
//  4. Matching (match.go). Each declaration takes the tables with the best
//     evidence: its caption, else its shape or headers, else, for a method that
//     was asked for, any table that will do.
//  5. Triangles (triangles.go). Each triangle that a method is given gets its
//     measure (measure.go). Workings are set aside (workings.go), and of
//     several that restate one another (copies.go) one is read. The workbook's
//     link ratios and Selected rows are then tied to the triangles that they
//     come from (linkratios.go).
//  6. When nothing runs, nearest.go says which methods came nearest.
//
// What is left is data. What its cells mean under the run's parameters, and
// which triangles are parts of one whole, is for package development.
//
// Words propose and values decide, and what the user has stated beats both.
// Each decision carries its reason, which `exhibit check` prints. The package
// changes nothing in the book, and runs no method.
package recognition
