// Package embedded runs a daemon in a test's own process.
package embedded

import (
	"context"
	"log/slog"
	"sync"
	"testing"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/daemon"
)

// Daemon is one that is running.
type Daemon struct {
	*daemon.Daemon
	// Stop ends it before the test does.
	Stop func()
}

// Start runs a daemon on loopback with an empty store, until the test ends. Other settings come from the environment.
func Start(t *testing.T) Daemon {
	t.Helper()
	t.Setenv("ROSTERD_DATA_DIR", t.TempDir())
	t.Setenv("ROSTERD_EMBEDDED_LISTEN", "127.0.0.1:0")
	t.Setenv("ROSTERD_HTTP_LISTEN", "127.0.0.1:0")
	settings, err := config.Load("", nil)
	if err != nil {
		t.Fatal(err)
	}
	d, err := daemon.Open(settings, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- d.Run(ctx) }()
	stop := sync.OnceFunc(func() {
		defer d.Close()
		cancel()
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return Daemon{d, stop}
}
