package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// addTableFlags adds the flags that the errors of the table, dates and meaning packages name.
func addTableFlags(cmd *cobra.Command, layout *table.Options, when *dates.Options, codes *meaning.Codes) {
	flags := cmd.Flags()
	flags.StringArrayVar(&layout.Columns, "column", nil,
		"which column holds a field, as `FIELD=HEADER`; FIELD= reads none (repeatable)")
	flags.StringArrayVar(&layout.Sheets, "sheet", nil, "the `name` of a sheet to read, or '*' for all (repeatable)")
	flags.StringVar(&layout.Encoding, "encoding", "",
		"the text's encoding, where it is not UTF-8, UTF-16 or Windows-1252")
	flags.Var(codes, "code", "what a code, status or title means, as `TEXT=MEANING`: "+
		"hours such as 06:00-14:00, available, off, leave, ignore, live or cancelled (repeatable)")
	flags.Var(&when.Zone, "timezone", "the zone of times that name none, such as Europe/London")
	flags.Var(&when.Order, "date-order", "dmy, mdy or ymd, where no date in the file shows it")
	flags.Var(&when.ClockChange, "clock-change", "earlier or later, for a local time that is skipped or occurs twice")
	flags.Var(&when.Year, "year", "the year of dates that have none, or a season such as 2026/27")
	flags.Var(&when.Week, "week", "the first of the seven days that weekdays with no date stand for, or today")
}
