package replay

import (
	"context"
	"log/slog"

	"github.com/rosterd/rosterd/internal/replay/recorder"
)

// warningsOnly passes on a desk's warnings and errors, clear of the progress line.
type warningsOnly struct {
	slog.Handler
	progress recorder.Progress
}

func (w warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && w.Handler.Enabled(ctx, level)
}

// Handle drops what is said of a record at an offset: rejected.jsonl has it, and one warning sums those up.
func (w warningsOnly) Handle(ctx context.Context, record slog.Record) error {
	for attr := range record.Attrs {
		if attr.Key == "offset" {
			return nil
		}
	}
	w.progress.Clear()
	return w.Handler.Handle(ctx, record)
}
