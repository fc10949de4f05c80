// Package config turns a YAML file, ROSTERD_ variables and flags into one checked struct.
// docs/settings.md lists the settings. It is they that stay the same between releases, not the parts of Config.
package config

import (
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/store"
)

// Config is every setting, checked. It holds secrets, which String leaves out.
type Config struct {
	DataDir  string
	Embedded struct{ Listen, Advertise string }
	HTTP     struct{ Listen, Token string }
	// PlannerToken lets its holder act over HTTP, and MetricsToken opens the metrics alone.
	PlannerToken, MetricsToken string
	Log                        struct {
		Level  slog.Level
		Format string
	}
	// Kafka names no brokers where the embedded one is meant.
	Kafka kafkaconn.Config
	// Group and Instance are the consumer group that spreads desks over daemons, and this daemon's name in it.
	Group, Instance string
	// NewTopics is how missing topics are created.
	NewTopics kafkaconn.TopicSettings
	// Redis has no URL where the embedded store is meant.
	Redis        store.RedisOptions
	ReplayMaxGap time.Duration
	// Desks has at least one.
	Desks []Desk

	redisTLS  files.TLS
	effective string
}

// Desk is one independent planning problem.
type Desk struct {
	desk.Settings
	Topics kafkaconn.Topics
	// KeyPrefix starts the desk's key in Redis.
	KeyPrefix string

	cron string
}

func defaults() (*Config, *Desk) {
	c := &Config{DataDir: "rosterd-data", Group: "rosterd", ReplayMaxGap: latest.DefaultMaxGap}
	c.Embedded.Listen = "127.0.0.1:9092"
	c.HTTP.Listen = "127.0.0.1:8080"
	c.Log.Format = "text"
	c.Kafka.ClientID = "rosterd"
	c.Kafka.RequestTimeout = kafkaconn.DefaultRequestTimeout
	c.Kafka.SessionTimeout = kafkaconn.DefaultSessionTimeout
	c.NewTopics.Partitions = 1
	c.Redis.Timeout = 10 * time.Second
	return c, &Desk{
		Settings:  desk.DefaultSettings(),
		Topics:    kafkaconn.DefaultTopics(),
		KeyPrefix: "rosterd",
		cron:      horizon.DefaultCron,
	}
}

// Desk finds a desk by its name. With no name it gives the only desk, and fails where there are several.
func (c *Config) Desk(name string) (Desk, error) {
	var names []string
	for _, d := range c.Desks {
		if d.Name == name || name == "" && len(c.Desks) == 1 {
			return d, nil
		}
		names = append(names, d.Name)
	}
	if name == "" {
		return Desk{}, fmt.Errorf("there are several desks, so name one: %s", strings.Join(names, ", "))
	}
	return Desk{}, fmt.Errorf("no desk is named %q: there are %s", name, strings.Join(names, ", "))
}

// String is every setting as YAML, with where its value came from. Secrets are hidden.
func (c Config) String() string { return c.effective }
