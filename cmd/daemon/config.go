package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/preflight"
)

func newConfig() *cobra.Command {
	const example = `  rosterd config check --config rosterd.yaml
  rosterd config check --config rosterd.yaml --connect
  ROSTERD_REPLAN_QUIET=5s rosterd config check`
	var connect bool
	check := &cobra.Command{
		Use:   "check",
		Short: "Check the settings, and print each with where it came from",
		Long: `Check reads the file, the ROSTERD_ variables and the flags as run does, with the secrets and certificates
that they name. It prints every setting, secrets hidden, or exits 2 and names each key at fault.

Only with --connect does it reach Kafka and Redis. It then warns, on standard error, of missing rights and of
whatever there would lose data later. It changes nothing, and exits 1 only where either cannot be reached.`,
		Example: example,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			if _, err := fmt.Fprint(cmd.OutOrStdout(), c); err != nil || !connect {
				return err
			}
			return checkServices(cmd, c)
		},
	}
	addSettingFlags(check)
	check.Flags().BoolVar(&connect, "connect", false, "also ask Kafka and Redis, and warn of what would lose data")
	cmd := &cobra.Command{
		Use: "config", Short: "Check the settings without starting", Example: example, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(check)
	return cmd
}

func checkServices(cmd *cobra.Command, c *config.Config) error {
	findings := []preflight.Finding{
		{Kind: preflight.Unchecked, Subject: "the embedded broker", Text: "the daemon checks it at each start"},
	}
	if len(c.Kafka.Brokers) > 0 {
		client, err := kafkaconn.New(c.Kafka)
		if err != nil {
			return err
		}
		defer client.Close()
		findings = preflight.Kafka(cmd.Context(), c, client)
	}
	findings = append(findings, preflight.Redis(cmd.Context(), c)...)
	for _, finding := range findings {
		cmd.PrintErrln(finding)
	}
	switch {
	case preflight.Any(findings, preflight.Unreachable):
		return answerNo("a service cannot be reached")
	case !preflight.Any(findings, preflight.Risk):
		cmd.PrintErrln("Nothing that was checked would lose data.")
	}
	return nil
}
