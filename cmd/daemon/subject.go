package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// subject is the roster that a command looks at: a running daemon's, or a problem and a plan.
type subject struct {
	weights string
	zone    dates.Zone
}

func (s *subject) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.weights, "weights", "control", "for a plan file: "+weightsUsage)
	cmd.Flags().Var(&s.zone, "timezone", "the zone to show times in (default the desk's, or UTC for a plan file)")
	addDeskFlags(cmd, "http.listen")
}

// argsThenFiles allows so many arguments, with or without PROBLEM and PLAN beside them.
func argsThenFiles(own int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != own && len(args) != own+2 {
			return fmt.Errorf("usage: %s", cmd.UseLine())
		}
		return nil
	}
}

// load asks the daemon where no files are named.
func (s *subject) load(cmd *cobra.Command, files []string) (*desk.View, describe.Words, error) {
	view, err := s.view(cmd, files)
	if err != nil {
		return nil, describe.Words{}, err
	}
	zone := cmp.Or(s.zone.Location, explain.Zone(view))
	return view, describe.Words{Location: zone, Problem: view.Problem}, nil
}

func (s *subject) view(cmd *cobra.Command, files []string) (*desk.View, error) {
	if len(files) == 0 {
		if cmd.Flag("weights").Changed {
			return nil, errors.New("--weights is for a problem and plan: a daemon has its own")
		}
		c, d, err := loadDesk(cmd)
		if err != nil {
			return nil, err
		}
		return liveView(cmd.Context(), c, d)
	}
	weights, err := roster.ParseWeights(s.weights)
	if err != nil {
		return nil, fmt.Errorf("--weights: %w", err)
	}
	problem, shifts, err := readProblemAndPlan(cmd, files[0], files[1])
	if err != nil {
		return nil, err
	}
	if broken := problem.Check(shifts); len(broken) > 0 {
		warnings(cmd).Warn("the plan is not legal: rosterd check lists why", "violations", len(broken),
			"first", broken[0].String())
	}
	return explain.ViewOf(problem, shifts, weights, cmp.Or(s.zone.Location, time.UTC)), nil
}

func liveView(ctx context.Context, c *config.Config, d config.Desk) (*desk.View, error) {
	var view desk.View
	if err := daemonOf(c).Get(ctx, "/api/v1/view", url.Values{"desk": {d.Name}}, &view); err != nil {
		return nil, err
	}
	if view.Problem == nil {
		return nil, fmt.Errorf("the server at %s (http.listen) shows no roster: is it rosterd?", c.HTTP.Listen)
	}
	return &view, nil
}
