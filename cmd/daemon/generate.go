package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/sample"
)

func newGenerate() *cobra.Command {
	size := sample.CaseStudy()
	var seed uint64
	var start string
	var asLog, matchDay bool
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Print a generated problem of any size, or an event log",
		Long: `Generate prints a problem file, by default at the size of the paper's case study. The same flags give
the same bytes.

With --log it prints events: the problem as it becomes known, with sick calls, postponements and late fixtures,
and on the day itself overruns, delays, late arrivals and mistakes that are undone. With --match-day=false those
of the day are left out, and a sick call removes an availability. The events are dated across the period, for
replay: a live daemon rejects those that are over a day ahead of its clock.`,
		Example: `  rosterd generate --hours 24 --availabilities 76 --fixtures 1340 > day.json
  rosterd generate --log --seed 7 > week.jsonl`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			size.Start, err = parseStart(start)
			if err != nil {
				return err
			}
			if err := checkSize(size); err != nil {
				return err
			}
			problem := sample.Problem(size, seed)
			if asLog && matchDay {
				return sample.WriteLog(cmd.OutOrStdout(), sample.MatchDayHistory(problem, seed))
			}
			if asLog {
				return sample.WriteLog(cmd.OutOrStdout(), sample.History(problem, seed))
			}
			return sample.WriteProblem(cmd.OutOrStdout(), problem)
		},
	}
	cmd.Flags().IntVar(&size.Hours, "hours", size.Hours, "the length of the period")
	cmd.Flags().IntVar(&size.Availabilities, "availabilities", size.Availabilities, "how many availabilities")
	cmd.Flags().IntVar(&size.Fixtures, "fixtures", size.Fixtures, "how many fixtures")
	cmd.Flags().Float64Var(&size.Mandatory, "mandatory", 0, "the `share` of fixtures that are mandatory, from 0 to 1")
	cmd.Flags().StringVar(&start, "start", "",
		"the period's start, a `day` or time (default in UTC, and on 2026-03-02)")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "the seed")
	cmd.Flags().BoolVar(&asLog, "log", false, "print an event log with a history of changes")
	cmd.Flags().BoolVar(&matchDay, "match-day", true, "give the log what happens around kick-off too")
	return cmd
}

func parseStart(text string) (time.Time, error) {
	start, err := optionalTime(dateFlag(time.UTC), "--start", text)
	if err == nil && text != "" && (start.Year() < 1980 || start.Year() > 2900) {
		return start, errors.New("--start: must be in the years 1980 to 2900")
	}
	return start, err
}

func checkSize(size sample.Size) error {
	const mostHours, mostFacts = 100_000, 10_000_000
	switch {
	case size.Hours < sample.LeastHours || size.Hours > mostHours:
		return fmt.Errorf("--hours: must be from %d to %d", sample.LeastHours, mostHours)
	case size.Availabilities < 0 || size.Availabilities > mostFacts:
		return fmt.Errorf("--availabilities: must be from 0 to %d", mostFacts)
	case size.Fixtures < 0 || size.Fixtures > mostFacts:
		return fmt.Errorf("--fixtures: must be from 0 to %d", mostFacts)
	case size.Mandatory >= 0 && size.Mandatory <= 1:
		return nil
	}
	return errors.New("--mandatory: must be a share from 0 to 1")
}
