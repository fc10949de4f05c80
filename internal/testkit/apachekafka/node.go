//go:build unix

package apachekafka

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience is for a start or an orderly stop, which take seconds on a quiet machine.
const patience = 4 * time.Minute

// Node is one JVM, which keeps its ports and its data from one start to the next.
type Node struct {
	ID int
	// Addr is where clients connect, with neither TLS nor SASL.
	Addr string

	cluster *Cluster
	cmd     *exec.Cmd
	ended   chan struct{}
}

func (n *Node) file(extension string) string {
	return filepath.Join(n.cluster.dir, strconv.Itoa(n.ID)+extension)
}

func (n *Node) addrOn(listener int) string {
	return loopback(n.cluster.port + scriptPorts + 3*listener + n.ID - 1)
}

// addListeners puts the cluster's further listeners into the node's settings.
func (n *Node) addListeners() error {
	text, err := os.ReadFile(n.file(".properties"))
	if err != nil {
		return err
	}
	lines := strings.Split(string(text), "\n")
	for i, line := range lines {
		key, _, _ := strings.Cut(line, "=")
		for number, name := range n.cluster.listeners {
			switch key {
			case "listeners", "advertised.listeners":
				lines[i] += "," + name + "://" + n.addrOn(number)
			case "listener.security.protocol.map":
				lines[i] += "," + name + ":" + name
			}
		}
	}
	return os.WriteFile(n.file(".properties"), []byte(strings.Join(lines, "\n")), 0o600)
}

func (n *Node) launch() error {
	log, err := os.Create(n.file(".log"))
	if err != nil {
		return err
	}
	defer log.Close() //nolint:errcheck // the node writes through a copy of its own
	cmd := exec.Command(n.cluster.script, "node", n.cluster.dir, strconv.Itoa(n.ID))
	cmd.Stdout = log
	cmd.Stderr = log
	cmd.SysProcAttr = endsWithParent()
	err = cmd.Start()
	if err != nil {
		return err
	}
	ended := make(chan struct{})
	n.cmd = cmd
	n.ended = ended
	go func() {
		_ = cmd.Wait() // most nodes end by being killed
		close(ended)
	}()
	return nil
}

func (n *Node) awaitStart() error {
	for deadline := time.Now().Add(patience); n.Running() && time.Now().Before(deadline); {
		log, err := os.ReadFile(n.file(".log"))
		if err != nil || bytes.Contains(log, []byte("Kafka Server started")) {
			return err
		}
		time.Sleep(50 * time.Millisecond)
	}
	return fmt.Errorf("node %d of Kafka did not start:\n%s", n.ID, n.logTail())
}

func (n *Node) logTail() []byte {
	log, _ := os.ReadFile(n.file(".log")) // a node that was never launched has none
	return log[max(0, len(log)-4000):]
}

// Running reports whether the process is there, paused or not.
func (n *Node) Running() bool {
	select {
	case <-n.ended:
		return false
	default:
		return n.cmd != nil
	}
}

// Start starts a node that was killed or stopped, and waits until it serves. It may not yet be in step with the others.
func (n *Node) Start(t testing.TB) {
	t.Helper()
	if n.Running() {
		t.Fatalf("node %d of Kafka is running already", n.ID)
	}
	err := n.launch()
	if err == nil {
		err = n.awaitStart()
	}
	if err != nil {
		t.Fatal(err)
	}
}

// Kill ends the node with SIGKILL.
func (n *Node) Kill() {
	if n.Running() {
		_ = n.cmd.Process.Kill() // it fails only where the process has just ended
		<-n.ended
	}
}

// Stop ends the node with SIGTERM, so that it first hands over the partitions that it leads.
func (n *Node) Stop(t testing.TB) {
	t.Helper()
	n.signal(t, syscall.SIGTERM)
	select {
	case <-n.ended:
	case <-time.After(patience):
		t.Fatalf("node %d of Kafka did not stop", n.ID)
	}
}

// Pause stops the node with SIGSTOP. Its connections stay open, and it answers nothing.
func (n *Node) Pause(t testing.TB) {
	t.Helper()
	n.signal(t, syscall.SIGSTOP)
}

// Resume undoes Pause.
func (n *Node) Resume(t testing.TB) {
	t.Helper()
	n.signal(t, syscall.SIGCONT)
}

func (n *Node) signal(t testing.TB, signal syscall.Signal) {
	t.Helper()
	err := n.cmd.Process.Signal(signal)
	if err != nil {
		t.Fatalf("node %d of Kafka: %v", n.ID, err)
	}
}
