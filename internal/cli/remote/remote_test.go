package remote

import (
	"errors"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/embedded"
)

func TestAClientTellsARefusalFromADaemonThatIsGone(t *testing.T) {
	t.Setenv("ROSTERD_HTTP_TOKEN", "s3cret")
	d := embedded.Start(t)
	var status daemon.Status
	ask := func(token string) error {
		return New(d.Address(), token).Get(t.Context(), daemon.StatusPath, nil, &status)
	}
	testkit.Eventually(t, "the token gives a status that is ready", func() bool {
		return ask("s3cret") == nil && status.Ready
	})
	var refusal *Refusal
	if err := ask("wrong"); !errors.As(err, &refusal) || !strings.Contains(refusal.Message, "http.token") {
		t.Errorf("a wrong token gave %v", err)
	}
	d.Stop()
	if err := ask(""); !errors.Is(err, ErrNoDaemon) {
		t.Errorf("a daemon that has stopped gave %v", err)
	}
}
