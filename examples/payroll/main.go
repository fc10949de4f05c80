// Command payroll adds up completed shifts by operator and period, and writes them as CSV.
// It may be stopped or killed at any moment: each shift still counts exactly once.
//
//	go run ./examples/payroll -period week -timezone Europe/Vienna
//	go run ./examples/payroll -follow -out hours.csv
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/rosterd/rosterd/examples/internal/consumer"
	"github.com/rosterd/rosterd/publish"
)

func main() { consumer.Main("payroll", run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	var c consumer.Consumer
	flags := c.Flags("payroll")
	period := flags.String("period", "month", "day, week or month")
	timezone := flags.String("timezone", "UTC", "the zone whose calendar is meant")
	out := flags.String("out", "", "the `file` to keep up to date in place of standard output")
	if err := consumer.Parse(flags, args); err != nil {
		return err
	}
	zone, err := time.LoadLocation(*timezone)
	switch {
	case err != nil:
		return fmt.Errorf("-timezone: %w", err)
	case periods[*period] == nil:
		return fmt.Errorf("-period: %q is not day, week or month", *period)
	case c.Follow && *out == "":
		return errors.New("-follow: needs -out")
	}

	book := &book{Timezone: *timezone, Days: map[string]map[string]hours{}}
	sameZone := func() error {
		if book.Timezone != *timezone {
			return fmt.Errorf("%s counts days in %s: give that as -timezone, or name another file with -state",
				c.StateFile, book.Timezone)
		}
		return nil
	}
	c.State = book
	c.Handle = func(_ context.Context, m publish.Message) error {
		if m.ShiftCompleted != nil {
			book.add(*m.ShiftCompleted, zone)
		}
		return sameZone()
	}
	c.CaughtUp = func() error {
		table, err := book.csv(periods[*period])
		if err := errors.Join(err, sameZone()); err != nil {
			return err
		}
		if *out != "" {
			return consumer.Replace(*out, table)
		}
		_, err = stdout.Write(table)
		return err
	}
	return c.Run(ctx)
}
