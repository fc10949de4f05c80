package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/cli/remote"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// addSettingFlags adds --config, and a flag for each setting. Help shows those of the keys named.
func addSettingFlags(cmd *cobra.Command, shown ...string) {
	cmd.Flags().String("config", "",
		"a YAML `file` of settings (default $ROSTERD_CONFIG); each is also a variable and a flag")
	config.AddFlags(cmd.Flags(), shown...)
}

// addDeskFlags is addSettingFlags with --desk, for a command that works on one desk.
func addDeskFlags(cmd *cobra.Command, shown ...string) {
	addSettingFlags(cmd, shown...)
	cmd.Flags().String("desk", "", "the desk's `name`, where there are several")
}

func loadConfig(cmd *cobra.Command) (*config.Config, error) {
	return config.Load(cmd.Flag("config").Value.String(), cmd.Flags())
}

func loadDesk(cmd *cobra.Command) (*config.Config, config.Desk, error) {
	c, err := loadConfig(cmd)
	if err != nil {
		return nil, config.Desk{}, err
	}
	d, err := c.Desk(cmd.Flag("desk").Value.String())
	if err != nil {
		return nil, d, fmt.Errorf("--desk: %w", err)
	}
	return c, d, nil
}

// kafkaOf names the embedded broker of a running daemon where the settings name no other.
func kafkaOf(c *config.Config) kafkaconn.Config {
	connection := c.Kafka
	if len(connection.Brokers) == 0 {
		connection.Brokers = []string{remote.Dialable(c.Embedded.Listen)}
	}
	return connection
}

// withBrokerAdvice is for a failure to reach the broker, which with none named is that of a daemon that may not run.
func withBrokerAdvice(c *config.Config, err error) error {
	if len(c.Kafka.Brokers) > 0 {
		return err
	}
	return fmt.Errorf("%w: start `rosterd run`, or name a cluster with --kafka-brokers", err)
}

func daemonOf(c *config.Config) *remote.Client {
	return remote.New(c.HTTP.Listen, cmp.Or(c.HTTP.Token, c.PlannerToken))
}
