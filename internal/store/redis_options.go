package store

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/maintnotifications"
)

// RedisOptions say how to reach Redis.
type RedisOptions struct {
	// URL is redis://user:password@host:port/db, or rediss:// for TLS. It names a server, a sentinel or a cluster's
	// node.
	URL string
	// Addresses are more sentinels or nodes.
	Addresses []string
	// Username and Password replace those of the URL. They are for the data, never for the sentinels.
	Username, Password string
	// TLS replaces the system's defaults for a rediss URL.
	TLS     *tls.Config
	Cluster bool
	// SentinelMaster, where given, is the name under which the sentinels know the master.
	SentinelMaster, SentinelUsername, SentinelPassword string
	// Timeout bounds each request.
	Timeout time.Duration
}

// NewRedis returns the store under one key prefix. It connects when it is first used.
func NewRedis(options RedisOptions, prefix string) (*Redis, error) {
	universal, err := options.universal()
	if err != nil {
		return nil, err
	}
	quietenRedis()
	r := &Redis{key: prefix + ":state"}
	switch {
	case options.SentinelMaster != "":
		r.client = redis.NewFailoverClient(universal.Failover())
	case options.Cluster:
		r.client = redis.NewClusterClient(universal.Cluster())
	default:
		r.client = redis.NewClient(universal.Simple())
	}
	return r, nil
}

// Check says what is wrong with the URL. Its error never quotes it, since it may hold a password.
func (o RedisOptions) Check() error {
	_, err := o.universal()
	return err
}

func (o RedisOptions) universal() (*redis.UniversalOptions, error) {
	const form = "must have the form redis://user:password@host:port/db or rediss://..., with special characters " +
		"percent-encoded"
	// An unescaped / ? or # in a password would turn its start into a host's name, which errors then show.
	address, err := url.Parse(o.URL)
	if err != nil || address.Hostname() == "" || strings.ContainsAny(o.URL, "?#") ||
		strings.Contains(address.Path, "@") {
		return nil, errors.New(form + " and no query")
	}
	parsed, err := redis.ParseURL(o.URL)
	if err != nil || parsed.Network != "tcp" {
		return nil, errors.New(form)
	}
	if o.Cluster && parsed.DB != 0 {
		return nil, errors.New("names a database, and a cluster has only database 0")
	}
	universal := &redis.UniversalOptions{
		Addrs: append([]string{parsed.Addr}, o.Addresses...), DB: parsed.DB,
		Username: cmp.Or(o.Username, parsed.Username), Password: cmp.Or(o.Password, parsed.Password),
		MasterName: o.SentinelMaster, SentinelUsername: o.SentinelUsername, SentinelPassword: o.SentinelPassword,
		ContextTimeoutEnabled: true, DialTimeout: o.Timeout, ReadTimeout: o.Timeout, WriteTimeout: o.Timeout,
		// The daemon retries with backoff, and says meanwhile what is down.
		MaxRetries: -1, DialerRetries: 1,
		MaintNotificationsConfig: &maintnotifications.Config{Mode: maintnotifications.ModeDisabled},
	}
	if parsed.TLSConfig != nil {
		// With no server name, each node's certificate is held to the name that it is dialled by.
		universal.TLSConfig = cmp.Or(o.TLS, &tls.Config{MinVersion: tls.VersionTLS12})
	}
	return universal, nil
}

// quietenRedis keeps go-redis from writing its own lines to standard error. What matters in them comes back as errors.
var quietenRedis = sync.OnceFunc(func() { redis.SetLogger(debugLog{}) })

type debugLog struct{}

func (debugLog) Printf(ctx context.Context, format string, args ...any) {
	slog.DebugContext(ctx, fmt.Sprintf(format, args...))
}
