package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/importer"
	"github.com/rosterd/rosterd/internal/importer/dates"
)

// importFlags holds the options, and as text those that depend on another flag or need a file.
type importFlags struct {
	importer.Options
	at, until, duration, previous string
	priority, level               int
}

func (f *importFlags) addTo(cmd *cobra.Command) {
	addTableFlags(cmd, &f.Layout, &f.Dates)
	flags := cmd.Flags()
	flags.StringVar(&f.at, "at", "", "the events' `time` (default now)")
	flags.StringVar(&f.Group, "group", "", "the sport of rows that name none")
	flags.StringVar(&f.duration, "duration", "", "the `length` of rows with no end, such as 2h or 105m")
	flags.IntVar(&f.priority, "priority", 0, "the priority of fixtures that have none")
	flags.IntVar(&f.level, "level", 100, "the level of skills that have none")
	flags.StringVar(&f.Operator, "operator", "", "the `id` of the operator, for a calendar or rows that name none")
	flags.StringVar(&f.until, "until", "", "the last `date` or time of a calendar's repeating events (default: endless ones run 90 days)")
	flags.StringVar(&f.IDPrefix, "id-prefix", "", "put this before each fixture's or availability's id, to keep files apart")
	flags.StringVar(&f.previous, "previous", "", "the `events` of this file's last import: remove what the file has lost since")
	flags.BoolVar(&f.SkipUnscheduled, "skip-unscheduled", false, "leave out fixtures whose date or time is not set")
	flags.BoolVar(&f.Daily, "daily", false, "make one availability for each day in a run of whole days")
}

func (f *importFlags) resolve(cmd *cobra.Command, now time.Time) (options importer.Options, err error) {
	options = f.Options
	options.Log, options.At = warnings(cmd), now.Truncate(time.Microsecond)
	if cmd.Flags().Changed("priority") {
		options.Priority = &f.priority
	}
	if cmd.Flags().Changed("level") {
		options.Level = &f.level
	}
	flag := dates.Flag{Options: f.Dates, Now: options.At}
	if f.at != "" {
		options.At, err = optionalTime(flag, "--at", f.at)
		if err != nil {
			return options, err
		}
	}
	if f.duration != "" {
		if options.Duration, err = dates.Duration(f.duration, 0); err != nil || options.Duration == 0 {
			return options, fmt.Errorf("--duration: %w", cmp.Or(err, errors.New("must be above zero")))
		}
	}
	if f.until != "" {
		end, wholeDay, err := flag.End(f.until, flag.Now)
		if err != nil {
			return options, fmt.Errorf("--until: %w", err)
		}
		options.Until = end
		if wholeDay {
			options.Until = end.Add(-time.Second)
		}
	}
	if f.previous != "" {
		previous, err := files.ReadProblem(f.previous, latest.AnyGap, slog.New(slog.DiscardHandler))
		if err != nil {
			return options, fmt.Errorf("--previous: %w", err)
		}
		options.Previous = previous.Facts()
	}
	return options, nil
}
