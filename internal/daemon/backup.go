package daemon

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/store"
)

// Backup reads a desk's store without fencing its owner, and returns it with its revision.
// It refuses one that is empty or would not load, since that would be found out only when it is needed.
func Backup(ctx context.Context, c *config.Config, d config.Desk) (store.Backup, int64, error) {
	snapshot, err := readStore(ctx, c, d)
	if err != nil {
		return store.Backup{}, 0, err
	}
	view, err := desk.Stored(d.Settings, snapshot)
	if err != nil {
		return store.Backup{}, 0, err
	}
	backup := store.Backup{Desk: d.Name, At: time.Now(), Records: snapshot.Records, Outbox: snapshot.Outbox}
	return backup, view.Revision, nil
}

// readStore refuses an empty store, which most likely means that the settings are not the daemon's.
func readStore(ctx context.Context, c *config.Config, d config.Desk) (store.Snapshot, error) {
	from, err := OpenStore(c, d)
	if err != nil {
		return store.Snapshot{}, err
	}
	defer func() { _ = from.Close() }()
	snapshot, err := from.Read(ctx)
	if err == nil && len(snapshot.Records) == 0 {
		err = fmt.Errorf("nothing is stored for desk %s in %s: are these the daemon's settings?",
			d.Name, placeOfStore(c))
	}
	return snapshot, err
}

// Restore puts a backup into a desk's store, and returns its revision. Without replace it
// refuses a store that is further on, which may know what retention has deleted from the topics.
func Restore(ctx context.Context, c *config.Config, d config.Desk, backup store.Backup, replace bool) (int64, error) {
	if backup.Desk != d.Name {
		return 0, fmt.Errorf("the backup is of desk %.70q, not %q: a desk's name is part of its messages, so it "+
			"cannot change", backup.Desk, d.Name)
	}
	restored, err := desk.Stored(d.Settings, store.Snapshot{Records: backup.Records, Outbox: backup.Outbox})
	if err != nil {
		return 0, fmt.Errorf("the backup does not load: %w", err)
	}
	to, err := OpenStore(c, d)
	if err != nil {
		return 0, err
	}
	defer func() { _ = to.Close() }()
	snapshot, err := to.Read(ctx)
	if err != nil {
		return 0, err
	}
	present, err := desk.Stored(d.Settings, snapshot)
	if err == nil && present.Revision > restored.Revision && !replace {
		return 0, fmt.Errorf("desk %s in %s is at revision %d, and the backup at %d: give --replace to go back to it",
			d.Name, placeOfStore(c), present.Revision, restored.Revision)
	}
	return restored.Revision, backup.Restore(ctx, to)
}

func placeOfStore(c *config.Config) string {
	if c.Redis.URL != "" {
		return "Redis"
	}
	folder, _ := filepath.Abs(storeFolder(c))
	return folder
}
