//go:build unix

package apachekafka

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// The other tests run the nodes themselves. This one uses the script as a person would.
func TestTheScriptStartsANodeStopsItAndKeepsItsData(t *testing.T) {
	Need(t)
	ports := &Cluster{}
	err := ports.reservePorts()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(ports.Close)
	dir := filepath.Join(t.TempDir(), "a folder")
	run := func(wantExit int, want string, args ...string) {
		t.Helper()
		cmd := exec.Command(script(t), args...)
		output, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != wantExit || !strings.Contains(string(output), want) {
			t.Fatalf("%q gave %v and %q, want exit %d and %q", args, cmd.ProcessState, output, wantExit, want)
		}
	}
	port := strconv.Itoa(ports.port)
	broker := loopback(ports.port)
	t.Cleanup(func() { run(0, "", "stop", dir) })

	run(2, "1 node or 3, not 2", "start", dir, port, "2")
	run(0, broker, "start", dir, port, "num.partitions=7")
	run(1, "already runs", "start", dir, port)
	run(0, "Created", "tool", "topics", "--bootstrap-server", broker, "--create", "--topic", "kept")
	run(0, "", "stop", dir)
	conn, err := net.Dial("tcp", broker)
	if err == nil {
		_ = conn.Close()
		t.Fatal("the node still listens")
	}
	run(2, "another number of nodes", "start", dir, port, "3")
	run(0, broker, "start", dir, port)
	run(0, "PartitionCount: 7", "tool", "topics", "--bootstrap-server", broker, "--describe", "--topic", "kept")

	settings, err := os.ReadFile(filepath.Join(dir, "1.properties"))
	if err != nil || !strings.Contains(string(settings), "\nlog.retention.ms=-1\n") {
		t.Errorf("the settings are not those of docker-compose.yml (%v):\n%s", err, settings)
	}
	for _, host := range regexp.MustCompile(`(?:://|@)([^:]*):`).FindAllStringSubmatch(string(settings), -1) {
		if host[1] != "127.0.0.1" {
			t.Errorf("the node listens on, or calls, %q", host[1])
		}
	}
}
