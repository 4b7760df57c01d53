package aggregateloss

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

func (s *study) readModels(in *compute.Inputs, names *compute.Names) {
	chosen, coefficient := in.Get(dependenceField), compute.Entry{}
	for _, id := range chosen.Words {
		s.options.Models = append(s.options.Models, Model(id))
	}
	if in.Given(coefficientField) {
		coefficient = in.Get(coefficientField)
		s.book.CovarianceCoefficient = coefficient.Number
	}
	if s.options.Models == nil {
		model := Independent
		if in.Has(shocksTable) {
			model = CommonShock
		} else if in.Has(countCorrelationsTable) || s.book.CovarianceCoefficient != 0 {
			model = SingleNB
		}
		s.options.Models = []Model{model}
		in.Assume(dependenceField, compute.Word(string(model), modelName(model)))
	}
	s.cells.Remember(bookCoefficient, coefficient.Or(chosen))
	s.cells.Remember(bookModel, chosen.Or(coefficient))
	if s.uses(SingleNB) {
		s.readCountCorrelations(in, names, chosen)
	}
	if s.uses(CommonShock) {
		s.readShocks(in, names, chosen)
	}
	if s.uses(MultivariateNB) || s.uses(CommonMixture) {
		s.book.InverseGaussianMixing = in.Get(mixingField).Word != "gamma"
	}
	if s.uses(SharedComponent) && in.Given(commonShapeField) {
		shape := in.Get(commonShapeField)
		s.book.CommonShape = shape.Number
		s.cells.Remember(bookShape, shape)
	}
	if !slices.Equal(s.options.Models, []Model{Independent}) {
		s.book.IndependentWeight = 1 - in.Get(dependenceWeightField).Number
	}
}

func (s *study) uses(m Model) bool { return slices.Contains(s.options.Models, m) }

func (s *study) readCountCorrelations(in *compute.Inputs, names *compute.Names, chosen compute.Entry) {
	rows := in.Table(countCorrelationsTable)
	if rows == nil {
		if !in.Given(coefficientField) {
			in.Refuse(chosen.Faultf("single NB needs a Count correlations table or a Covariance coefficient; add " +
				"one, or choose another model"))
		}
		return
	}
	s.cells[bookModel][0] = chosen.Or(input.WholeTable(rows))
	entered := dependence.Read(in, rows, names.List, "a line in Lines")
	if in.Err() != nil {
		return
	}
	together := func(i, j int) bool { return s.book.Lines[i].Group == s.book.Lines[j].Group }
	entered.Fill(in, compute.Entry{}, together)
	for i, entries := range entered.Entries {
		for j, e := range entries[:i] {
			if e.Number != 0 && !together(i, j) {
				in.Warn("Some count correlations are between lines of different groups. " +
					"Groups are independent, so those have no effect.")
			}
		}
	}
	repaired, err := dependence.Repair(in.Warn, "count correlations", entered.Linear("linear"))
	if err != nil {
		in.Refuse(rows.Faultf("%v", err))
		return
	}
	s.book.CountCorrelations = repaired.Matrix
}

func (s *study) readShocks(in *compute.Inputs, names *compute.Names, chosen compute.Entry) {
	rows := in.Table(shocksTable)
	if rows == nil {
		in.Refuse(chosen.Faultf("common shock needs a Common shocks table, with the columns Shock, Rate and Lines; " +
			"add one, or choose another model"))
	}
	for r := range rows.Len() {
		rate, list := rows.Get(r, shockRateField), rows.Get(r, shockLinesField)
		shock := Shock{Name: rows.Get(r, shockField).Text(), Rate: rate.Number}
		blamed := rate
		for name := range strings.SplitSeq(list.Text(), ";") {
			name = strings.TrimSpace(name)
			if name == "" {
				continue
			}
			cell := reader.ParseCell(name)
			cell.At = list.Cell.At
			switch i := names.Find(in, cell, "a line in Lines"); {
			case slices.Contains(shock.Lines, i):
				in.Refuse(list.Faultf("%s is named twice in this shock; keep one", name))
			case i >= 0:
				shock.Lines = append(shock.Lines, i)
				if _, poisson := s.book.Lines[i].Frequency.(dist.Poisson); !poisson {
					blamed = list
				}
			}
		}
		s.book.Shocks = append(s.book.Shocks, shock)
		s.cells.Remember(bookShock, blamed)
	}
}
