package store

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/redis/go-redis/v9"

	"github.com/rosterd/rosterd/internal/files"
)

// probeBytes is about what a small commit adds to the embedded store.
const probeBytes = 64 << 10

// probeScript sets a field and removes it in one step, so nobody can see it.
var probeScript = redis.NewScript(`
redis.call('HSET', KEYS[1], 'probe', '')
return redis.call('HDEL', KEYS[1], 'probe')`)

// Probe implements Backend. Redis answers reads while it is full, a replica, or unable to save, so only a write tells.
func (r *Redis) Probe(ctx context.Context) error {
	_, _, err := r.head(ctx)
	if errors.Is(err, ErrDamaged) || errors.Is(err, ErrNewerFormat) {
		return nil // the key is left untouched, and the fault is its desk's alone
	} else if err != nil {
		return err
	}
	if err := probeScript.Run(ctx, r.client, []string{r.key}).Err(); err != nil {
		return r.failed(err)
	}
	return nil
}

// Probe implements Backend.
func (b *Bolt) Probe(context.Context) error {
	return files.CheckRoom(filepath.Dir(b.path), 0, probeBytes)
}

// Probe implements Backend.
func (*Memory) Probe(context.Context) error { return nil }
