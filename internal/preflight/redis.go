package preflight

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/redis/go-redis/v9"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/store"
)

// Redis checks the server that holds each desk. It finds nothing where the store is embedded.
func Redis(ctx context.Context, c *config.Config) (findings []Finding) {
	address, err := url.Parse(c.Redis.URL)
	if c.Redis.URL == "" || err != nil {
		return nil
	}
	for _, d := range c.Desks {
		r := report{subject: "Redis at " + address.Host}
		r.checkServer(ctx, c.Redis, d.KeyPrefix)
		for _, finding := range r.findings {
			if !slices.Contains(findings, finding) {
				findings = append(findings, finding)
			}
		}
	}
	return findings
}

func (r *report) checkServer(ctx context.Context, options store.RedisOptions, prefix string) {
	desk, err := store.NewRedis(options, prefix)
	if err != nil {
		r.add(Unreachable, "%v", err)
		return
	}
	defer func() { _ = desk.Close() }() // nothing was written
	// Only a denial matters here. Whatever the key holds is the desk's to judge.
	if err := desk.Verify(ctx, store.Lease{}, 0); redis.IsPermissionError(err) {
		r.add(Risk, "its user may not read the desk, so the desk cannot start: %v. Mend the user's ACL", err)
	}
	info, err := desk.Info(ctx)
	switch {
	case err == nil:
		r.checkInfo(info)
	case redis.IsPermissionError(err), redis.HasErrorPrefix(err, "unknown command"):
		r.add(Unchecked, "its eviction policy and persistence: it does not allow INFO. Add +info to the user's ACL")
	default:
		r.add(Unreachable, "%v", err)
	}
}

func (r *report) checkInfo(info map[string]string) {
	// The volatile policies evict only keys that expire, and a desk's never does.
	switch policy := info["maxmemory_policy"]; {
	case policy == "":
		r.add(Unchecked, "its eviction policy: INFO does not tell it")
	case strings.HasPrefix(policy, "allkeys"):
		r.add(Risk, "maxmemory-policy is %s, so a whole desk can be evicted when memory is short. Set "+
			"maxmemory-policy noeviction", policy)
	}
	switch info["aof_enabled"] {
	case "":
		r.add(Unchecked, "its persistence: INFO does not tell it")
	case "0":
		r.add(Risk, "appendonly is no, so a restart of Redis loses all that its last snapshot lacks, and the desk "+
			"must be rebuilt. Set appendonly yes and appendfsync always")
	}
}
