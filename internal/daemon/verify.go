package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/store"
)

// Verify rebuilds a desk's store in memory, and compares it with the real one. It fences no owner, and writes nothing.
func Verify(ctx context.Context, c *config.Config, d config.Desk, client *kafkaconn.Client) (desk.Drill, error) {
	archive := archiveOf(client, d.Topics)
	if err := client.Ping(ctx); err != nil {
		return desk.Drill{}, fmt.Errorf("%w: %w", ErrNoBroker, err)
	}
	published, err := archive.Extents(ctx, archive.Rosters)
	if err != nil {
		return desk.Drill{}, err
	}
	snapshot, err := readStore(ctx, c, d)
	if errors.Is(err, store.ErrDamaged) {
		return desk.Drill{Differences: []string{err.Error()}}, nil
	}
	if err != nil {
		return desk.Drill{}, err
	}
	return desk.Rehearse(ctx, d.Settings, archive, published, snapshot, time.Now())
}

// ErrNoBroker says that Verify could not reach the topics.
var ErrNoBroker = errors.New("no broker answers")
