package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newSick() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sick OPERATOR",
		Short: "Take an operator off for a period: sick, late or at the doctor's",
		Long: `Sick takes an operator off, and prints what changes. No import undoes it. With no flags it lasts for the rest
of today, tonight's shift included. Then rosterd cover says whom to phone.
A shift goes on where the operator is back before its end, and the time away is unpaid.
--from and --until take a day (today, tomorrow, friday, 2026-03-02), a time (14:00), or both. A last day is included.
--undo takes back every absence of the operator that this command sent, or just the period that is named.
Whoever covers for that time hands the work back, where the operator can legally take all of it.`,
		Example: `  rosterd sick op-0007 --dry-run
  rosterd sick op-0007 --until friday
  rosterd sick op-0007 --until 10:30 --reason "train is late"
  rosterd sick op-0007 --from "tomorrow 09:00" --until 10:00
  rosterd sick op-0007 --undo`,
		Args: cobra.ExactArgs(1),
	}
	a := overrule.Action{Verb: "sick"}
	sick := overruling{undoable: true}
	sick.write = func(p overrule.Planner, args []string) (overrule.Order, error) {
		a.Operator = args[0]
		a.Undo = sick.undo
		return p.Write(a)
	}
	flags := sick.attach(cmd).Flags()
	flags.StringVar(&a.From, "from", "", "the period's first day or `time` (default now)")
	flags.StringVar(&a.Until, "until", "",
		"its last day, or the `time` at which it ends (default the end of its first day)")
	flags.StringVar(&a.Reason, "reason", "", "a note for planners, which no message or calendar shows")
	flags.BoolVar(&a.KeepCover, "keep-cover", false, "with --undo, leave the work with whoever was brought in")
	flags.Var(&a.Dates.Zone, "timezone", "the zone of --from and --until (default the desk's)")
	flags.Var(&a.Dates.Order, "date-order", "dmy or mdy, for a date such as 03/04/2026")
	flags.Var(&a.Dates.ClockChange, "clock-change", "earlier or later, for a local time that is skipped or occurs twice")
	flags.Var(&a.Dates.Year, "year", "the year of a date that has none")
	cmd.MarkFlagsMutuallyExclusive("undo", "reason")
	return cmd
}
