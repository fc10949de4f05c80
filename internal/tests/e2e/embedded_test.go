//go:build unix

package e2e

import (
	"bytes"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestSIGHUPIsLoggedAndTheDaemonGoesOn(t *testing.T) {
	t.Parallel()
	p := newProcess(t).start().consuming()
	p.signal(syscall.SIGHUP)
	p.logged("got SIGHUP")
	p.consuming().says("200 ready")
	p.terminate()
}

func TestAFlippedBitInAnEmbeddedTopicStopsTheStart(t *testing.T) {
	t.Parallel()
	p := newProcess(t, brisk...).start().consuming()
	newWorld(t, p.kafka, "", p.args[1:]).open(0).settle()
	p.kill()
	broker := filepath.Join(p.dir, "broker")
	segments, err := filepath.Glob(filepath.Join(broker, "partitions", "fixtures-*", "0.dat"))
	must(t, err)
	content, err := os.ReadFile(segments[0])
	must(t, err)
	content[100] ^= 1
	must(t, os.WriteFile(segments[0], content, 0o600))

	p.start().wantExit(1)
	p.logged(segments[0] + ": the batch at byte 0 (offset 0) fails its checksum")
	if after, err := os.ReadFile(segments[0]); err != nil || !bytes.Equal(after, content) {
		t.Errorf("the file was changed (%v)", err)
	}

	// This is the way out that the error gives.
	must(t, os.Rename(broker, broker+".damaged"))
	p.start("--accept-loss").consuming().terminate()
	p.start().consuming()
}
