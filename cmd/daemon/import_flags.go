package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/importer"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/roster"
)

// importFlags holds the options, and as text those that depend on another flag or need a file.
type importFlags struct {
	importer.Options
	at, until, duration, previous string
	replace, force                bool
	priority, level               int
}

func (f *importFlags) addTo(cmd *cobra.Command) {
	addTableFlags(cmd, &f.Layout, &f.Dates, &f.Codes)
	flags := cmd.Flags()
	flags.StringVar(&f.at, "at", "", "the events' `time` (default now)")
	flags.StringVar(&f.Group, "group", "", "the sport of rows that name none")
	flags.StringVar(&f.duration, "duration", "", "the `length` of rows with no end, such as 2h or 105m")
	flags.IntVar(&f.priority, "priority", 0, "the priority of fixtures that have none")
	flags.IntVar(&f.level, "level", 100, "the level of skills that have none")
	flags.StringVar(&f.Operator, "operator", "", "the `id` of the operator, for a calendar or rows that name none")
	flags.StringVar(&f.until, "until", "",
		"the last `date` or time of a calendar's repeating events (default: endless ones run 90 days)")
	flags.StringVar(&f.IDPrefix, "id-prefix", "",
		"put this before each fixture's or availability's id, to keep files apart")
	flags.StringVar(&f.previous, "previous", "",
		"the `events` of this file's last import: keep their ids, and remove what it has lost")
	flags.BoolVar(&f.replace, "replace", false,
		"this file is now the truth: ask the daemon what it held before, keep the ids, and remove what it has lost")
	flags.BoolVar(&f.force, "force", false, "let --replace remove most of what was imported before")
	cmd.MarkFlagsMutuallyExclusive("replace", "previous")
	flags.StringVar(&f.Preset, "preset", "",
		"the working-time rules of operators who name no ruleset: "+strings.Join(roster.Presets(), ", "))
	flags.BoolVar(&f.SkipUnscheduled, "skip-unscheduled", false, "leave out fixtures whose date or time is not set")
	flags.BoolVar(&f.Daily, "daily", false, "make one availability for each day in a run of whole days")
	addDeskFlags(cmd, "kafka.brokers")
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
		options.Duration, err = dates.Duration(f.duration, 0)
		if err != nil || options.Duration == 0 {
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
	if _, known := roster.PresetRules(strings.ToLower(f.Preset)); !known && f.Preset != "" {
		return options, fmt.Errorf("--preset: %q is not one of %s", f.Preset, strings.Join(roster.Presets(), ", "))
	}
	options.Previous, err = f.readPrevious(cmd)
	return options, err
}

func (f *importFlags) readPrevious(cmd *cobra.Command) (*importer.Previous, error) {
	previous := &importer.Previous{Everything: f.replace, Force: f.force}
	switch {
	case f.replace:
		if err := eachInputEvent(cmd, previous.Add); err != nil {
			return nil, fmt.Errorf("--replace: %w", err)
		}
	case f.force:
		return nil, errors.New("--force is for --replace")
	case f.previous != "":
		if err := files.EachEvent(f.previous, previous.Add); err != nil {
			return nil, fmt.Errorf("--previous: %w", err)
		}
	default:
		return nil, nil
	}
	return previous, nil
}

// eachInputEvent reads the input topics, since only the events say who sent a fact. It changes nothing.
func eachInputEvent(cmd *cobra.Command, each func(roster.Event)) error {
	c, d, err := loadDesk(cmd)
	if err != nil {
		return err
	}
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return err
	}
	defer client.Close()
	now := time.Now()
	var always time.Time
	err = kafkalog.Range(cmd.Context(), client, d.Topics.Input(), always, always,
		func(r ingest.Record, _ time.Time) error {
			// The daemon has rejected what is invalid, or dated over a day ahead.
			if event, _, err := ingest.Decode(r); err == nil && !latest.TooFarAhead(event.Time, now, 24*time.Hour) {
				each(event)
			}
			return nil
		})
	if err != nil && len(c.Kafka.Brokers) == 0 {
		return fmt.Errorf("%w: start `rosterd run`, name a cluster with --kafka-brokers, or use --previous", err)
	}
	return err
}
