package demo

import (
	"bufio"
	"io"
	"log/slog"
	"net"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/cli/remote"
	"github.com/rosterd/rosterd/internal/daemon"
)

func TestTheDemoTellsOfEachChangeAndLeavesNothing(t *testing.T) {
	// One listener stands for taken ports, and for a real Kafka and Redis that must be left alone.
	taken, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = taken.Close() }()
	address, temporary := taken.Addr().String(), t.TempDir()
	for name, value := range map[string]string{
		"ROSTERD_HTTP_LISTEN": address, "ROSTERD_EMBEDDED_LISTEN": address, "ROSTERD_KAFKA_BROKERS": address,
		"ROSTERD_REDIS_URL":    "redis://" + address,
		"ROSTERD_REPLAN_QUIET": "1ms", "ROSTERD_REPLAN_ROLL_ITERATIONS": "2", "ROSTERD_REPLAN_BURST_ITERATIONS": "2",
		"TMPDIR": temporary, "TMP": temporary,
	} {
		t.Setenv(name, value)
	}
	c, err := config.Load("", nil)
	if err != nil {
		t.Fatal(err)
	}
	out, in := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- Run(t.Context(), *c, Options{
			Seed: 1, Every: time.Millisecond, Out: in, Log: slog.New(slog.DiscardHandler),
		})
		_ = in.Close()
	}()
	var story string
	for lines := bufio.NewScanner(out); !strings.Contains(story, "is well again") && lines.Scan(); {
		story += lines.Text() + "\n"
	}
	for _, told := range []string{
		`Revision 1 changes \d+ shifts`, `op-\d+: new shift`,
		`calls in sick for .*\n.*Revision \d+ .*\n +op-\d+: .* is off.*\(.* is (no longer available|off sick)`,
		`is postponed to`, `A new fixture`, `is cancelled`,
		`overruns until`, `kicks off late`, `is held up until`, `in the middle of a match`, `That was a mistake`,
	} {
		if !regexp.MustCompile(told).MatchString(story) {
			t.Fatalf("nothing like %s in:\n%s", told, story)
		}
	}
	board := regexp.MustCompile(`Board +http://(\S+)`).FindStringSubmatch(story)[1]
	var status daemon.Status
	if err := remote.New(board, "").Get(t.Context(), daemon.StatusPath, nil, &status); err != nil || !status.Ready {
		t.Errorf("at %s: %v, %v", board, status, err)
	}

	_ = out.Close() // as when the reader of a pipe has had enough
	if err := <-ended; err != nil {
		t.Error(err)
	}
	if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 {
		t.Errorf("it left %v, %v", left, err)
	}
	_ = taken.SetDeadline(time.Now().Add(10 * time.Millisecond))
	if _, err := taken.Accept(); err == nil {
		t.Error("it connected to the Kafka or Redis of the settings")
	}
}

func TestLinesBreakBetweenWords(t *testing.T) {
	if got := wrap("> ", "    ", "one two three four", 12); got != "> one two\n    three\n    four\n" {
		t.Errorf("got %q", got)
	}
}
