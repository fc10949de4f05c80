package remote

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestAClientTellsARefusalFromADaemonThatIsGone(t *testing.T) {
	t.Setenv("ROSTERD_DATA_DIR", t.TempDir())
	t.Setenv("ROSTERD_EMBEDDED_LISTEN", "127.0.0.1:0")
	t.Setenv("ROSTERD_HTTP_LISTEN", "127.0.0.1:0")
	t.Setenv("ROSTERD_HTTP_TOKEN", "s3cret")
	settings, err := config.Load("", nil)
	kafkatest.Must(t, err)
	d, err := daemon.Open(settings, slog.New(slog.DiscardHandler))
	kafkatest.Must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- d.Run(ctx) }()
	stop := sync.OnceFunc(func() {
		defer d.Close()
		cancel()
		kafkatest.Must(t, <-stopped)
	})
	defer stop()

	var status daemon.Status
	ask := func(token string) error {
		return New(d.Address(), token).Get(t.Context(), daemon.StatusPath, nil, &status)
	}
	testkit.Eventually(t, "the token gives a status that is ready", func() bool { return ask("s3cret") == nil && status.Ready })
	var refusal *Refusal
	if err := ask("wrong"); !errors.As(err, &refusal) || !strings.Contains(refusal.Message, "http.token") {
		t.Errorf("a wrong token gave %v", err)
	}
	stop()
	if err := ask(""); !errors.Is(err, ErrNoDaemon) {
		t.Errorf("a daemon that has stopped gave %v", err)
	}
}
