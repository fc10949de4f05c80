package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// maxDifferences is how many of a desk's differences are printed without --all.
const maxDifferences = 50

func newVerify() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Check that the topics would give back each desk's store if it were lost",
		Long: `Verify reads a desk's store at one instant, rebuilds it in memory from the topics, and prints how the two
differ. It publishes nothing, writes nothing and joins no group, so it is safe beside a running daemon. It reads the
store itself, so give it the daemon's settings. The embedded broker answers only while its daemon runs.

It checks every desk, unless --desk names one. It exits 0 where all are equal, 1 on a difference, and 2 where it could
not find out.`,
		Example: `  rosterd verify --config rosterd.yaml
  rosterd verify --desk tennis --all`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return verifyDesks(cmd, all) },
	}
	addDeskFlags(cmd, "data_dir", "redis.url", "kafka.brokers")
	cmd.Flags().BoolVar(&all, "all", false, fmt.Sprintf("print every difference, not the first %d", maxDifferences))
	return cmd
}

func desksToVerify(cmd *cobra.Command) (*config.Config, []config.Desk, error) {
	if cmd.Flag("desk").Value.String() != "" {
		c, d, err := loadDesk(cmd)
		return c, []config.Desk{d}, err
	}
	c, err := loadConfig(cmd)
	if err != nil {
		return nil, nil, err
	}
	return c, c.Desks, nil
}

func verifyDesks(cmd *cobra.Command, all bool) error {
	c, desks, err := desksToVerify(cmd)
	if err != nil {
		return err
	}
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return err
	}
	defer client.Close()
	var differing []string
	var failures []error
	for _, d := range desks {
		drill, err := daemon.Verify(cmd.Context(), c, d, client)
		if errors.Is(err, daemon.ErrNoBroker) && len(c.Kafka.Brokers) == 0 {
			err = fmt.Errorf("%w: start `rosterd run`, or name a cluster with --kafka-brokers", err)
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("desk %s was not checked: %w", d.Name, err))
			continue
		}
		printDrill(cmd.OutOrStdout(), d.Name, drill, all)
		if len(drill.Differences) > 0 {
			differing = append(differing, d.Name)
		}
	}
	if len(differing) > 0 {
		no := answerNo("a rebuild would not give back the store of %s", strings.Join(differing, ", "))
		failures = append(failures, no)
	}
	return errors.Join(failures...)
}

func printDrill(out io.Writer, name string, drill desk.Drill, all bool) {
	if len(drill.Differences) == 0 {
		fmt.Fprintf(out, "desk %s: a rebuild gives back the store (revision %d, %d events)\n",
			name, drill.Revision, drill.Events)
		return
	}
	fmt.Fprintf(out, "desk %s: the store and a rebuild differ\n", name)
	for i, difference := range drill.Differences {
		if i == maxDifferences && !all {
			fmt.Fprintf(out, "  and %d more, which --all prints\n", len(drill.Differences)-i)
			return
		}
		fmt.Fprintf(out, "  %s\n", strings.Map(printable, difference))
	}
}

// printable keeps a producer's text from steering the terminal.
func printable(r rune) rune {
	if strconv.IsPrint(r) {
		return r
	}
	return '\uFFFD'
}
