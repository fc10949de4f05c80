package main

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/embedded"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/roster"
)

// verified gives the exit code, and then all that the command said.
func verified(t *testing.T, args ...string) string {
	var out bytes.Buffer
	root := newRoot()
	root.SetArgs(append([]string{"verify"}, args...))
	root.SetOut(&out)
	err := root.ExecuteContext(t.Context())
	return fmt.Sprintf("%d\n%s%v", exitCode(err), &out, err)
}

func TestVerifyChecksEveryDeskOfARunningDaemon(t *testing.T) {
	t.Setenv("ROSTERD_DESKS", "darts,tennis")
	running := embedded.Start(t)
	t.Setenv("ROSTERD_EMBEDDED_LISTEN", running.Brokers()[0])
	c, err := config.Load("", nil)
	kafkatest.Must(t, err)
	operator := roster.Operator{ID: "ana", Skills: map[string]roster.Skill{}}
	for _, d := range c.Desks {
		event := roster.Event{Source: "/test", ID: "1", Time: time.Now(), Key: operator.Key(), Fact: operator}
		kafkatest.Must(t, produce.New(running.Kafka(), d.Topics).Events(t.Context(), event))
	}
	const darts = "desk darts: a rebuild gives back the store (revision 0, 1 events)\n"
	testkit.Eventually(t, "both desks pass", func() bool {
		return verified(t) == "0\n"+darts+strings.Replace(darts, "darts", "tennis", 1)+"<nil>"
	})

	tennis, err := daemon.OpenStore(c, c.Desks[1])
	kafkatest.Must(t, err)
	snapshot, err := tennis.Read(t.Context())
	delete(snapshot.Records, "fact/operator/ana")
	kafkatest.Must(t, errors.Join(err, store.Backup{Records: snapshot.Records}.Restore(t.Context(), tennis)))
	for args, want := range map[string]string{
		"": "1\n" + darts + "desk tennis: the store and a rebuild differ\n" +
			"  operator \"ana\": the store lacks it, and a rebuild gives it\n" +
			"a rebuild would not give back the store of tennis",
		"--desk darts":              "0\n" + darts + "<nil>",
		"--desk chess":              "2\n--desk",
		"darts":                     "2\n",
		"--data-dir " + t.TempDir(): "2\ndesk darts was not checked: nothing is stored",
	} {
		if got := verified(t, strings.Fields(args)...); !strings.HasPrefix(got, want) {
			t.Errorf("verify %s gave\n%s\nwant\n%s", args, got, want)
		}
	}
}
