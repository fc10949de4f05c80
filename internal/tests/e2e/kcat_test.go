//go:build unix

package e2e

import (
	"bytes"
	"context"
	"os/exec"
	"regexp"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
)

// useKcat has the world produce and consume through librdkafka, with no keys.
func (w *world) useKcat(broker string) *world {
	kcat := testkit.Program(w.t, "kcat")
	w.produce = func(ctx context.Context, events ...roster.Event) error {
		var log bytes.Buffer
		must(w.t, sample.WriteLog(&log, events))
		cmd := exec.CommandContext(ctx, kcat, "-P", "-b", broker, "-t", w.desk.Topics.Availability, "-z", "lz4")
		cmd.Stdin = &log
		return cmd.Run()
	}
	w.consume = func() ([][]byte, error) {
		output, err := exec.CommandContext(w.t.Context(), kcat, "-C", "-b", broker, "-t", w.desk.Topics.Rosters, "-e",
			"-q", "-X", "fetch.wait.max.ms=10").Output()
		return slices.Collect(bytes.FieldsFuncSeq(output, func(r rune) bool { return r == '\n' })), err
	}
	return w
}

// startMockBroker starts librdkafka's mock, which lasts as long as kcat's standard input is open.
func startMockBroker(t *testing.T) (address string) {
	cmd := exec.CommandContext(t.Context(), testkit.Program(t, "kcat"), "-P", "-b", testkit.FreeAddress(t), "-t",
		"unused", "-X", "test.mock.num.brokers=1")
	var log transcript
	cmd.Stderr = &log
	_, err := cmd.StdinPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test's context has killed it
	announced := regexp.MustCompile(`replaced with (127\.0\.0\.1:\d+)\s`)
	testkit.Eventually(t, "the mock names its port", func() bool { return announced.MatchString(log.String()) })
	return announced.FindStringSubmatch(log.String())[1]
}

func TestKcatAndRedis(t *testing.T) {
	t.Parallel()
	for name, start := range map[string]func(*testing.T) string{
		"kfake":      func(t *testing.T) string { return startBroker(t).kafka },
		"apache":     func(t *testing.T) string { return sharedNode(t).addrs },
		"librdkafka": startMockBroker,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			address := start(t)
			s := emptySite(t, broker{addrs: address}, "--replan-cron", "@yearly", "--horizon-grace", "0s")
			w := s.useKcat(address).open(2)
			daemon := s.daemon.start().consuming()
			w.callInSick()

			before := w.settle()
			daemon.kill()
			daemon.start().consuming()
			if after := w.settle(); after.Revision() != before.Revision() {
				t.Errorf("a restart took the revision from %d to %d", before.Revision(), after.Revision())
			}
			w.callInSick()
			daemon.terminate()
		})
	}
}
