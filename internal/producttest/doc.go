// Package producttest tests what must hold across all the methods: the import
// rules, running unasked, and that every method has a sample, a template and a
// page, and survives spoiled input.
package producttest
