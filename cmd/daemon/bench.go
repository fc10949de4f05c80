package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/cli/bench"
	"github.com/rosterd/rosterd/internal/cli/progress"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/solver"
)

func newBench() *cobra.Command {
	var search searchFlags
	var c bench.Comparison
	var methods []string
	var bestKnown, plot string
	var asCSV bool
	cmd := &cobra.Command{
		Use:   "bench PROBLEM...",
		Short: "Compare the search methods on a set of problems",
		Long: `Bench solves each problem by each method and seed, one run at a time, checks every plan, and prints the
mean value, gap and time side by side. The gap is to the best known value, or else to the best of these runs.
The last columns are a value that no plan can pass, and the best run's gap to it.
Compare methods by time: one of the paper's iterations costs hundreds of the tuned search's.`,
		Example: `  rosterd bench problems/*.json --time-limit 10s --seeds 3
  rosterd bench week.json --best-known best-known.csv --csv --plot week.svg`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			c.Weights, c.Options, err = search.parse(cmd)
			if err != nil {
				return err
			}
			c.Fairness = search.fairness
			for _, method := range methods {
				c.Methods = append(c.Methods, solver.Method(method))
			}
			if err := c.Check(); err != nil {
				return err
			}
			cases, err := readCases(cmd, args, bestKnown, &c)
			if err != nil {
				return err
			}
			line := progress.New(cmd.ErrOrStderr())
			c.Watch = func(share float64, problem string, method solver.Method) {
				line.Update(share, "%s, %s", describe.Text(problem), method)
			}
			rows, err := c.Run(cmd.Context(), cases)
			line.Clear()
			for _, row := range rows {
				if caveat := row.Proof.Caveat(); caveat != "" {
					warnings(cmd).Warn(caveat, "problem", row.Name)
				}
			}
			if asCSV {
				err = errors.Join(err, c.WriteCSV(cmd.OutOrStdout(), rows))
			} else {
				err = errors.Join(err, c.WriteTable(cmd.OutOrStdout(), rows))
			}
			if plot != "" && len(rows) > 0 {
				svg, plotErr := c.Plot(rows)
				err = errors.Join(err, plotErr, os.WriteFile(plot, svg, 0o666))
			}
			return err
		},
	}
	search.add(cmd)
	cmd.Flags().StringSliceVar(&methods, "methods", []string{string(solver.MethodTuned), string(solver.MethodPaper)},
		"some of tuned, paper and priority-first")
	cmd.Flags().IntVar(&c.Seeds, "seeds", 1, "runs for each problem and method, with seeds from 1")
	cmd.Flags().StringVar(&bestKnown, "best-known", "",
		"CSV file with the columns problem (a file's name up to .json) and best_known")
	addBoundTime(cmd, &c.BoundTime, leastBoundTime)
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print CSV in place of a table")
	cmd.Flags().StringVar(&plot, "plot", "", "draw value against time in this SVG file")
	return cmd
}

func readCases(cmd *cobra.Command, paths []string, bestKnown string, c *bench.Comparison) ([]bench.Case, error) {
	if bestKnown != "" {
		known, err := bench.ReadBestKnown(bestKnown)
		if err != nil {
			return nil, fmt.Errorf("--best-known: %w", err)
		}
		c.BestKnown = known
	}
	var cases []bench.Case
	for _, path := range paths {
		started := time.Now()
		problem, err := readProblem(cmd, path)
		if err != nil {
			return nil, err
		}
		name := strings.TrimSuffix(filepath.Base(files.Name(path)), ".gz")
		name = strings.TrimSuffix(name, filepath.Ext(name))
		if _, listed := c.BestKnown[name]; bestKnown != "" && !listed {
			warnings(cmd).Warn("no best known value, so the gap is to the best of these runs", "problem", name)
		}
		cases = append(cases, bench.Case{Name: name, Problem: problem, Reading: time.Since(started)})
	}
	return cases, nil
}
