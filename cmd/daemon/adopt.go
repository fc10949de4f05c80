package main

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/cli/remote"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/shifttable"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/overrule"
	"github.com/rosterd/rosterd/roster"
)

type adoption struct {
	layout  table.Options
	when    dates.Options
	codes   meaning.Codes
	problem string
	dryRun  bool
}

func newAdopt() *cobra.Command {
	var a adoption
	cmd := &cobra.Command{
		Use:   "adopt PLAN",
		Short: "Make the roster that a team already has the first revision",
		Long: `Adopt sends a plan file, a table of shifts or a rota's grid (CSV, TSV or xlsx) as shift.adopted events.
They become revision 1: today stays as people know it, and shifts that are over bind through the rules
but are not paid again.

Adopt first and send the facts after, or load both before the daemon starts. A daemon that has the facts publishes
a roster of its own within seconds, and adopts nothing after that. What breaks a rule is repaired like any forced
change, and listed on the board. With --problem it is listed here too, and --dry-run then exits 1.`,
		Example: `  rosterd adopt roster.xlsx --timezone Europe/Vienna --problem facts.jsonl --dry-run
  rosterd adopt roster.xlsx --timezone Europe/Vienna --problem facts.jsonl && rosterd send facts.jsonl`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&a.problem, "problem", "",
		"a problem `file` or event log to check the roster against, and to look names up in; it is not sent")
	cmd.Flags().BoolVar(&a.dryRun, "dry-run", false, "print the shifts and the rules that they break, and send nothing")
	addTableFlags(cmd, &a.layout, &a.when, &a.codes)
	addDeskFlags(cmd, "http.listen", "kafka.brokers")
	return cmd
}

func (a *adoption) run(cmd *cobra.Command, path string) error {
	c, d, err := loadDesk(cmd)
	if err != nil {
		return err
	}
	shifts, facts, err := a.read(cmd, path)
	if err != nil {
		return err
	}
	planner, err := adoptingPlanner(cmd, c, d)
	if err != nil {
		return err
	}
	order, err := validOrder(planner.Adopt(shifts, facts))
	if err != nil {
		return fmt.Errorf("%s: %w", files.Name(path), err)
	}
	if facts == nil && planner.View != nil && len(planner.View.Problem.Fixtures) > 0 &&
		len(planner.View.Problem.Availabilities) > 0 {
		facts = planner.View.Problem
	}
	var broken []roster.Violation
	if facts != nil {
		broken, err = planner.Broken(order, facts, d.Settings)
		if err != nil {
			return err
		}
	}

	out := cmd.OutOrStdout()
	if a.dryRun {
		order.Print(out, "Would send")
	} else if err := sendOrder(cmd.Context(), c, d, order); err != nil {
		return err
	} else {
		fmt.Fprintf(out,
			"Sent %s. They become revision 1 once the daemon has the operators, availabilities and fixtures that "+
				"they name: send those next.\n",
			describe.Count(len(shifts), "shift"))
	}
	if overrule.PrintBroken(out, broken, facts != nil); a.dryRun && len(broken) > 0 {
		return answerNo("the roster is not legal as it stands")
	}
	return nil
}

func (a *adoption) read(cmd *cobra.Command, path string) (shifts []roster.Shift, facts *roster.Problem, err error) {
	a.layout.Log = warnings(cmd)
	data, err := files.ReadWhole(path, cmd.InOrStdin())
	if err == nil {
		shifts, err = shifttable.Read(data, a.layout, a.when, a.codes)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", files.Name(path), err)
	}
	if a.problem != "" {
		facts, err = files.ReadProblem(a.problem, latest.DefaultMaxGap, a.layout.Log)
	}
	return shifts, facts, err
}

// adoptingPlanner goes on without a daemon, since the topics may be loaded before it first starts.
func adoptingPlanner(cmd *cobra.Command, c *config.Config, d config.Desk) (overrule.Planner, error) {
	view, err := liveView(cmd.Context(), c, d)
	refusal, refused := errors.AsType[*remote.Refusal](err)
	if errors.Is(err, remote.ErrNoDaemon) || refused && refusal.Status == http.StatusServiceUnavailable {
		warnings(cmd).Warn("cannot ask whether the desk has published; if it has, it will reject these shifts",
			"reason", err)
		err = nil
	}
	return overrule.Planner{View: view, Now: time.Now(), Zone: d.Horizon.Location}, err
}
