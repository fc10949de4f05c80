package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// checkKafka refuses security settings that would have no effect, since whoever wrote them believes that they have.
func (c *Config) checkKafka() error {
	secure, sasl := c.Kafka.TLS, c.Kafka.SASL
	switch {
	case !secure.Enabled && secure != files.TLS{}:
		return errors.New("kafka.tls.enabled: must be true for the other kafka.tls settings to count")
	case len(c.Kafka.Brokers) == 0 && (secure.Enabled || sasl.Mechanism != ""):
		return errors.New("kafka.brokers: is needed with TLS or SASL, which the embedded broker does not offer")
	}
	_, err := secure.Load("kafka.tls")
	return errors.Join(err, sasl.Check())
}

func tokenURL(place *string) value {
	return parsed("URL", place, func(given string) (string, error) {
		if given == "" {
			return "", nil
		}
		return given, kafkaconn.CheckTokenURL(given)
	})
}

// textList keeps a list as one text, with commas between its items.
func textList(place *string) value {
	v := text(place)
	v.kind = "list"
	v.list = true
	return v
}

func (c *Config) checkRedis(values map[string]given) (err error) {
	switch {
	case c.Redis.URL == "":
		for _, key := range slices.Sorted(maps.Keys(values)) {
			tuning := key == "redis.prefix" || key == "redis.timeout" || key == "redis.cluster" && !c.Redis.Cluster
			if strings.HasPrefix(key, "redis.") && values[key].text != "" && !tuning {
				return fmt.Errorf("redis.url: is needed with %s, which the embedded store would ignore", key)
			}
		}
		return nil
	case c.Redis.Cluster && c.Redis.SentinelMaster != "":
		return errors.New("redis.cluster: cannot go with redis.sentinel.master")
	case c.Redis.SentinelMaster == "" && c.Redis.SentinelUsername+c.Redis.SentinelPassword != "":
		return errors.New("redis.sentinel.master: is needed with a user or a password for the sentinels")
	case len(c.Redis.Addresses) > 0 && !c.Redis.Cluster && c.Redis.SentinelMaster == "":
		return errors.New("redis.addresses: needs redis.cluster or redis.sentinel.master")
	}
	if err := c.Redis.Check(); err != nil {
		return fmt.Errorf("redis.url: %w", err)
	}
	if c.redisTLS == (files.TLS{}) {
		return nil
	} else if !strings.HasPrefix(strings.ToLower(c.Redis.URL), "rediss:") {
		return errors.New("redis.url: must start with rediss:// for the redis.tls settings to count")
	}
	c.Redis.TLS, err = c.redisTLS.Load("redis.tls")
	return err
}
