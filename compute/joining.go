package compute

import (
	"errors"
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// joins reports whether the job runs unasked by a method that must cost the others nothing.
func (j *job) joins() bool { return j.method.Joins && !j.asked }

// faultyInputError leaves out a method that only joins others, in place of the faults that would refuse the file.
type faultyInputError struct{ first *reader.Fault }

func (e *faultyInputError) Error() string {
	if e.first.At.Sheet == nil {
		return e.first.Text
	}
	return fmt.Sprintf("%s: %s", e.first.At, e.first.Text)
}

// excuseJoiners leaves out each method that only joins others and has faulty
// inputs, so long as something else runs. A fault that another method meets still refuses the file.
func (p *Plan) excuseJoiners() {
	isSound := func(j *job) bool { return j.err == nil && (!j.joins() || p.faultsOf(j) == nil) }
	if !slices.ContainsFunc(p.jobs, isSound) {
		return
	}
	for _, j := range p.jobs {
		if !j.joins() {
			continue
		}
		if faults := p.faultsOf(j); faults != nil {
			j.err = &faultyInputError{first: faults[0]}
		}
	}
}

// faultsOf gives a job's own faults, or else those that the reader found in what it read.
func (p *Plan) faultsOf(j *job) reader.Faults {
	if j.err != nil {
		return faultsIn(j.err)
	}
	var faults reader.Faults
	for _, rows := range j.inputs.log.tables {
		faults = append(faults, rows.Table.Faults()...)
	}
	for _, f := range p.book.Faults {
		before := f.At
		before.Col--
		if slices.Contains(j.inputs.log.params, before) {
			faults = append(faults, f)
		}
	}
	return faults
}

func (j *job) isExcused() bool {
	_, excused := errors.AsType[*faultyInputError](j.err)
	return excused
}

// isDefault reports whether a value is the configuration's, or a result workbook's record of that.
func (p *Plan) isDefault(g given) bool {
	return g.origin == fromConfiguration || slices.Contains(p.defaults, g.cell.At.Sheet)
}
