package store

import (
	"context"
	"strings"

	"github.com/redis/go-redis/v9"
)

// Info returns the fields of INFO on the server that holds the desk. Managed servers allow it where they bar CONFIG.
func (r *Redis) Info(ctx context.Context) (map[string]string, error) {
	var server redis.Cmdable = r.client
	if cluster, spread := r.client.(*redis.ClusterClient); spread {
		master, err := cluster.MasterForKey(ctx, r.key)
		if err != nil {
			return nil, err
		}
		server = master
	}
	text, err := server.Info(ctx).Result()
	fields := map[string]string{}
	for line := range strings.Lines(text) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), ":")
		fields[name] = value
	}
	return fields, err
}
