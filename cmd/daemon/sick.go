package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newSick() *cobra.Command {
	var from, until string
	var when dates.Options
	sick := overruling{write: func(p overrule.Planner, args []string) (overrule.Order, error) {
		when.Zone.Location = cmp.Or(when.Zone.Location, p.Words().Location)
		period, err := overrule.ParsePeriod(from, until, p.Now, when)
		if err != nil {
			return overrule.Order{}, err
		}
		return p.Sick(args[0], period)
	}}
	cmd := sick.attach(&cobra.Command{
		Use:   "sick OPERATOR",
		Short: "Take an operator off for a period",
		Long: `Sick removes or cuts the operator's availabilities in a period, and prints what the daemon then changes.
With no flags the period is the rest of today, tonight's shift included. A shift under way ends when the period starts.
--from and --until take a day (today, tomorrow, friday, 2026-03-02), a time (14:00), or both. A last day is included.`,
		Example: `  rosterd sick op-0007 --dry-run
  rosterd sick op-0007 --until friday
  rosterd sick op-0007 --from "tomorrow 09:00" --until 13:00`,
		Args: cobra.ExactArgs(1),
	})
	cmd.Flags().StringVar(&from, "from", "now", "the period's first day or `time`")
	cmd.Flags().StringVar(&until, "until", "", "its last day, or the `time` at which it ends (default the end of its first day)")
	cmd.Flags().Var(&when.Zone, "timezone", "the zone of --from and --until (default the desk's)")
	cmd.Flags().Var(&when.Order, "date-order", "dmy or mdy, for a date such as 03/04/2026")
	cmd.Flags().Var(&when.ClockChange, "clock-change", "earlier or later, for a local time that is skipped or occurs twice")
	cmd.Flags().Var(&when.Year, "year", "the year of a date that has none")
	return cmd
}
