package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newSick() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sick OPERATOR",
		Short: "Take an operator off for a period: sick, late or at the doctor's",
		Long: `Sick sends an absence, and prints what the daemon then changes. An absence outranks every availability,
so no import undoes it. With no flags it lasts for the rest of today, tonight's shift included.
A shift goes on where the operator is back before its end, and the time away is unpaid.
--from and --until take a day (today, tomorrow, friday, 2026-03-02), a time (14:00), or both. A last day is included.
--undo takes back every absence of the operator that this command sent, or just the period that is named.`,
		Example: `  rosterd sick op-0007 --dry-run
  rosterd sick op-0007 --until friday
  rosterd sick op-0007 --until 10:30 --reason "train is late"
  rosterd sick op-0007 --from "tomorrow 09:00" --until 10:00
  rosterd sick op-0007 --undo`,
		Args: cobra.ExactArgs(1),
	}
	var from, until, reason string
	var when dates.Options
	readPeriod := func(p overrule.Planner) (overrule.Period, error) {
		when.Zone.Location = cmp.Or(when.Zone.Location, p.Words().Location)
		return overrule.ParsePeriod(from, until, p.Now, when)
	}
	var sick overruling
	sick.write = func(p overrule.Planner, args []string) (overrule.Order, error) {
		period, err := readPeriod(p)
		if err != nil {
			return overrule.Order{}, err
		}
		return p.Sick(args[0], period, reason)
	}
	sick.takeBack = func(p overrule.Planner, args []string) (overrule.Order, error) {
		if !cmd.Flag("from").Changed && !cmd.Flag("until").Changed {
			return p.UndoSick(args[0], nil)
		}
		period, err := readPeriod(p)
		if err != nil {
			return overrule.Order{}, err
		}
		return p.UndoSick(args[0], &period)
	}
	flags := sick.attach(cmd).Flags()
	flags.StringVar(&from, "from", "now", "the period's first day or `time`")
	flags.StringVar(&until, "until", "",
		"its last day, or the `time` at which it ends (default the end of its first day)")
	flags.StringVar(&reason, "reason", "", "a note for planners, which no message or calendar shows")
	flags.Var(&when.Zone, "timezone", "the zone of --from and --until (default the desk's)")
	flags.Var(&when.Order, "date-order", "dmy or mdy, for a date such as 03/04/2026")
	flags.Var(&when.ClockChange, "clock-change", "earlier or later, for a local time that is skipped or occurs twice")
	flags.Var(&when.Year, "year", "the year of a date that has none")
	cmd.MarkFlagsMutuallyExclusive("undo", "reason")
	return cmd
}
