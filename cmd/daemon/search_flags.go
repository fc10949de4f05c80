package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// searchFlags are the flags that solve and bench share.
type searchFlags struct {
	weights string
	opts    solver.Options
}

func (f *searchFlags) add(cmd *cobra.Command) {
	cmd.Flags().DurationVar(&f.opts.TimeLimit, "time-limit", 0, "stop after this long, set-up included, such as 10s")
	cmd.Flags().IntVar(&f.opts.Iterations, "iterations", 0, "stop after this many iterations, of all threads together")
	// The default is not the number of processors, so that --iterations gives the same plan everywhere.
	cmd.Flags().IntVar(&f.opts.Threads, "threads", 2, "threads to search on")
	cmd.Flags().StringVar(&f.weights, "weights", "control", weightsUsage)
}

func (f *searchFlags) parse(cmd *cobra.Command) (roster.Weights, solver.Options, error) {
	weights, err := roster.ParseWeights(f.weights)
	switch {
	case err != nil:
		err = fmt.Errorf("--weights: %w", err)
	case cmd.Flags().Changed("time-limit") && f.opts.TimeLimit <= 0:
		err = fmt.Errorf("--time-limit: %s is not above 0", f.opts.TimeLimit)
	case cmd.Flags().Changed("iterations") && f.opts.Iterations <= 0:
		err = fmt.Errorf("--iterations: %d is not above 0", f.opts.Iterations)
	case f.opts.Threads <= 0:
		err = fmt.Errorf("--threads: %d is not above 0", f.opts.Threads)
	}
	return weights, f.opts, err
}
