package main

import (
	"bytes"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/importer"
	"github.com/rosterd/rosterd/roster"
)

var importKinds = map[string]roster.Kind{
	"fixtures": roster.KindFixture, "availability": roster.KindAvailability, "availabilities": roster.KindAvailability,
	"absences": roster.KindAbsence, "operators": roster.KindOperator, "rulesets": roster.KindRuleset,
}

func newImport() *cobra.Command {
	var flags importFlags
	cmd := &cobra.Command{
		Use:   "import fixtures|availability|absences|operators|rulesets FILE",
		Short: "Print events for a spreadsheet or a calendar",
		Long: `Import reads CSV, TSV, xlsx or iCalendar from FILE, or from standard input for -, and prints events
for send, replay and solve. The flags supply only what the file lacks. Where a cell has two readings, or a
row is not valid, it prints no event, and names the row and the flag that settles it.

Leave in a file of availability becomes an absence. With --replace the file is the whole truth for its kind
and its --id-prefix: ids stay, and what an earlier import had and the file lacks is removed.`,
		Example: `  rosterd import fixtures league.csv --timezone UTC --group soccer --priority 50 --duration 2h
  rosterd import operators staff.xlsx | rosterd send -
  rosterd import availability rota.xlsx --timezone Europe/Vienna --code E=06:00-14:00 --replace | rosterd send -
  rosterd import absences leave.csv --timezone Europe/Vienna | rosterd send -
  rosterd import availability hours.ics --operator op-7 --until 2026-06-30 > hours.jsonl`,
		Args: cobra.ExactArgs(2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				kinds := []string{"fixtures", "availability", "absences", "operators", "rulesets"}
				return kinds, cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			kind, ok := importKinds[args[0]]
			if !ok {
				return fmt.Errorf("%q is none of fixtures, availability, absences, operators and rulesets", args[0])
			}
			options, err := flags.resolve(cmd, time.Now())
			if err != nil {
				return err
			}
			data, err := files.ReadWhole(args[1], cmd.InOrStdin())
			var events []roster.Event
			if err == nil {
				events, err = importer.Events(kind, data, options)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", files.Name(args[1]), err)
			}
			var lines bytes.Buffer
			for _, event := range events {
				line, err := ingest.Encode(event)
				if err != nil {
					return err
				}
				lines.Write(append(line, '\n'))
			}
			_, err = lines.WriteTo(cmd.OutOrStdout())
			return err
		},
	}
	flags.addTo(cmd)
	return cmd
}
