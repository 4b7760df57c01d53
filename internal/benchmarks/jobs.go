package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/samples"
)

func jobs(scheduleP string) []job {
	all := []job{
		{"Triangles of 10 by 10, all that runs unasked", "segments", []int{1, 10}, sheet(triangles).run()},
		{"Bootstrap, JSON", "runs", []int{10_000, 100_000}, sheet(bootstrap).run("--format", "json")},
		{"Review from a claims extract and a premium file", "transactions", []int{100_000, 1_000_000}, joinedExtract},
		{"Check a workbook", "cells", []int{100_000, 1_000_000}, checkWorkbook},
		{"Quarterly reviews in a batch", "files", []int{20, 200}, reviews},
		{"Watched folder", "files", []int{100, 1000}, watched},
		{"Event table", "rows", []int{200_000, 2_000_000}, sheet(eventTable).run()},
		{"Exposure list", "locations", []int{100_000, 1_000_000}, sheet(locations).run()},
		{"Compound Poisson, JSON", "points", []int{1 << 18}, compoundPoisson},
		{"Aggregate loss on 2^20 points", "lines", []int{10, 100}, sheet(aggregateLines).run()},
		{"Normal copula of 200 risks", "trials", []int{100_000, 1_000_000}, sheet(copulaRisks).run()},
		{"Excess ratios", "claims", []int{200_000, 2_000_000}, sheet(claims).run()},
		{"Panel of 10 years", "risks", []int{20_000, 200_000}, sheet(panel).run()},
		{"Experience modifications", "risks", []int{50_000, 500_000}, sheet(modifications).run()},
		{"Corporate model: 10 years, 10 lines, 3 strategies", "paths", []int{10_000, 100_000}, sheet(company).run()},
	}
	if scheduleP == "" {
		return all
	}
	return append(all, job{"Schedule P", "segments", []int{779}, func(string, int) ([]command, error) {
		path, err := filepath.Abs(scheduleP)
		return []command{
			{variant: "all that runs unasked", args: []string{"run", path}},
			{variant: "chain ladder and Mack, JSON", args: []string{"run", path, "--methods", "chain-ladder,mack", "--format", "json"}},
		}, err
	}})
}

// peer gives a command of other software, or none where a trial of it fails.
func peer(variant string, programs []string, flag, trial, script string) []command {
	for _, program := range programs {
		if exec.Command(program, flag, trial).Run() == nil {
			return []command{{variant: variant, program: program, args: []string{flag, script}}}
		}
	}
	return nil
}

func compoundPoisson(dir string, points int) ([]command, error) {
	ours, err := sheet(func(w *bufio.Writer, _ *rand.Rand, points int) {
		fmt.Fprintf(w, "Frequency,poisson(mean=500)\nSeverity,\"lognormal(mean=20000, cv=4)\"\nLimit,1000000\nSpan,250\nDiscretization,rounding\nPoints,%d\n", points)
	}).run("--format", "json")(dir, points)
	const script = `library(actuar); s <- sqrt(log(17)); f <- discretize(plnorm(x, log(20000) - s^2/2, s), 0, 1e6, 250, "rounding");` +
		`stopifnot(quantile(aggregateDist("recursive", "poisson", c(f, 1 - sum(f)), lambda = 500, x.scale = 250, maxit = 2^18), 0.99) == 13214750)`
	return append(ours, peer("by R's actuar", []string{"Rscript"}, "-e", "library(actuar)", script)...), err
}

func checkWorkbook(dir string, cells int) ([]command, error) {
	book, r := excelize.NewFile(), rand.New(rand.NewPCG(1, 1))
	defer book.Close()
	w, err := book.NewStreamWriter("Sheet1")
	if err != nil {
		return nil, err
	}
	err = w.SetRow("A1", []any{"Event", "Rate", "Account", "Loss"})
	for i := 0; i < cells/4 && err == nil; i++ {
		err = w.SetRow(fmt.Sprint("A", i+2), []any{i / 20, 1e-4, fmt.Sprint("Account ", i%500), 1e5 * r.ExpFloat64()})
	}
	commands := append([]command{{args: []string{"check", "input.xlsx"}}},
		peer("by pandas.read_excel", []string{"python3", "/usr/bin/python3"}, "-c", "import pandas, openpyxl", "import pandas; pandas.read_excel('input.xlsx')")...)
	return commands, errors.Join(err, w.Flush(), book.SaveAs(filepath.Join(dir, "input.xlsx")))
}

func copySample(dir, name string, copies int) error {
	data, err := samples.Workbook(name)
	err = errors.Join(err, os.Mkdir(filepath.Join(dir, "in"), 0o777))
	for i := 0; i < copies && err == nil; i++ {
		err = os.WriteFile(filepath.Join(dir, "in", fmt.Sprintf("book-%d.xlsx", i)), data, 0o666)
	}
	return err
}

func reviews(dir string, files int) ([]command, error) {
	return []command{
		{variant: "one core", args: []string{"run", "in"}, env: []string{"GOMAXPROCS=1"}},
		{variant: "two cores", args: []string{"run", "in"}, env: []string{"GOMAXPROCS=2"}},
	}, copySample(dir, "quarterly-review", files)
}

// watched drops the files at once, and checks that each is done exactly once.
func watched(dir string, files int) ([]command, error) {
	until := func() error {
		for deadline := time.Now().Add(time.Hour); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
			log, err := os.ReadFile(filepath.Join(dir, "log"))
			done := strings.Count(string(log), "msg=done")
			if err != nil || strings.Contains(string(log), "level=ERROR") {
				return errors.Join(err, errors.New("a file failed"))
			}
			if done < files {
				continue
			}
			if results, err := filepath.Glob(filepath.Join(dir, "out", "*", "results.json")); err != nil || len(results) != files || done != files {
				return fmt.Errorf("%d files gave %d runs and %d results", files, done, len(results))
			}
			return nil
		}
		return errors.New("it never finished")
	}
	return []command{{args: []string{"watch", "in", "--out", "out"}, until: until}}, copySample(dir, "increased-limits", files)
}
