package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func newConfig() *cobra.Command {
	const example = `  rosterd config check --config rosterd.yaml
  ROSTERD_REPLAN_QUIET=5s rosterd config check`
	check := &cobra.Command{
		Use:   "check",
		Short: "Check the settings, and print each with where it came from",
		Long: `Check reads the file, the ROSTERD_ variables and the flags as run does, with the secrets and certificates
that they name. It connects to nothing. It prints every setting, secrets hidden, or exits 2 and names each key
at fault.`,
		Example: example,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := loadConfig(cmd)
			if err == nil {
				_, err = fmt.Fprint(cmd.OutOrStdout(), c)
			}
			return err
		},
	}
	addSettingFlags(check)
	cmd := &cobra.Command{
		Use: "config", Short: "Check the settings without starting", Example: example, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(check)
	return cmd
}
