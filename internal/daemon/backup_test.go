package daemon

import (
	"reflect"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/roster"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error with %q", err, text)
	}
}

func TestAnOldBackupRestoredUnderARunningDaemonTakesNothingBack(t *testing.T) {
	t.Parallel()
	c := settings(t)
	own := c.Desks[0]
	_, _, err := Backup(t.Context(), c, own)
	wantError(t, err, "nothing is stored")
	r := start(t, c)
	r.firstRoster()
	backup, revision, err := Backup(t.Context(), c, own)
	if err != nil || revision != 1 {
		t.Fatalf("revision %d, %v", revision, err)
	}
	r.moveFixture(13)
	r.awaitRevision(2)
	wantAll(t, r.get("/metrics"), `rosterd_failures_total{desk="default",part="store"} 0`)

	_, err = Restore(t.Context(), c, own, backup, false)
	wantError(t, err, "is at revision 2, and the backup at 1")
	other := own
	other.Name = "other"
	_, err = Restore(t.Context(), c, other, backup, true)
	wantError(t, err, `is of desk "default"`)

	_, err = Restore(t.Context(), c, own, backup, true)
	kafkatest.Must(t, err)
	r.await("/readyz", "its store failed")
	r.await("/readyz", "200 ready")
	r.awaitRevision(2)
	r.moveFixture(14)
	r.awaitRevision(3)
}

func TestABackupMovesADeskToRedisAndBack(t *testing.T) {
	t.Parallel()
	brokers := "kafka.brokers: " + kafkatest.Start(t).Addrs[0]
	from := settings(t, brokers)
	r := start(t, from)
	r.firstRoster()
	for i, to := range []*config.Config{
		settings(t, brokers, "redis.url: "+testkit.StartRedis(t).URL()), settings(t, brokers),
	} {
		kafkatest.Must(t, r.stop())
		backup, _, err := Backup(t.Context(), from, from.Desks[0])
		kafkatest.Must(t, err)
		_, err = Restore(t.Context(), to, to.Desks[0], backup, false)
		kafkatest.Must(t, err)
		moved, _, err := Backup(t.Context(), to, to.Desks[0])
		if err != nil || !reflect.DeepEqual(moved.Records, backup.Records) {
			t.Fatalf("the records differ after the move: %v", err)
		}
		r, from = start(t, to), to
		r.moveFixture(13 + roster.Minutes(i))
		r.awaitRevision(2 + i)
		// A rebuild from the topics would have read every event again.
		wantAll(t, r.get("/metrics"), `rosterd_events_total{desk="default",outcome="applied"} 1`+"\n")
	}
}
