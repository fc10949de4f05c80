package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// scoreFlags say how a plan is scored.
type scoreFlags struct {
	weights  string
	fairness float64
}

const weightsUsage = "control, priority, penalty, groups, workload, all, or five numbers such as 1,1,-1,1,1000"

// largestFairness is the same as the largest weight.
const largestFairness = 1e9

func (f *scoreFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.weights, "weights", "control", weightsUsage)
	cmd.Flags().Float64Var(&f.fairness, "fairness", 0,
		"points off the objective for each unit of imbalance in weekly hours, such as 0.1")
}

func (f *scoreFlags) parse() (roster.Weights, error) {
	weights, err := roster.ParseWeights(f.weights)
	if err != nil {
		return weights, fmt.Errorf("--weights: %w", err)
	}
	if !(f.fairness >= 0 && f.fairness <= largestFairness) {
		return weights, fmt.Errorf("--fairness: %v is not a number from 0 to %g", f.fairness, largestFairness)
	}
	return weights, nil
}

// searchFlags are the flags that solve and bench share.
type searchFlags struct {
	scoreFlags
	opts solver.Options
}

func (f *searchFlags) add(cmd *cobra.Command) {
	cmd.Flags().DurationVar(&f.opts.TimeLimit, "time-limit", 0, "stop after this long, set-up included, such as 10s")
	cmd.Flags().IntVar(&f.opts.Iterations, "iterations", 0, "stop after this many iterations, of all threads together")
	// The default is not the number of processors, so that --iterations gives the same plan everywhere.
	cmd.Flags().IntVar(&f.opts.Threads, "threads", 2, "threads to search on")
	f.scoreFlags.add(cmd)
}

func (f *searchFlags) parse(cmd *cobra.Command) (roster.Weights, solver.Options, error) {
	weights, err := f.scoreFlags.parse()
	switch {
	case err != nil:
	case cmd.Flags().Changed("time-limit") && f.opts.TimeLimit <= 0:
		err = fmt.Errorf("--time-limit: %s is not above 0", f.opts.TimeLimit)
	case cmd.Flags().Changed("iterations") && f.opts.Iterations <= 0:
		err = fmt.Errorf("--iterations: %d is not above 0", f.opts.Iterations)
	case f.opts.Threads <= 0:
		err = fmt.Errorf("--threads: %d is not above 0", f.opts.Threads)
	}
	return weights, f.opts, err
}
