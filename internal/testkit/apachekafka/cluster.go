//go:build unix

// Package apachekafka gives tests Apache Kafka on loopback, through scripts/kafka. It downloads nothing: until
// `scripts/kafka fetch` has been run, a test that needs Kafka is skipped, or fails under CI=true.
package apachekafka

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
)

// Options say how a cluster differs from the single node of docker-compose.yml.
type Options struct {
	// Nodes is 1 or 3, and 1 where it is 0.
	Nodes int
	// Settings are lines of server.properties.
	Settings []string
	// Listeners are up to three more for clients, each named after its protocol: SSL, SASL_SSL or SASL_PLAINTEXT.
	Listeners []string
}

// Cluster is one node or three, each a broker and a controller.
type Cluster struct {
	// Nodes are in the order of their ids, which start at 1.
	Nodes []*Node

	script, dir string
	port        int
	listeners   []string
	reservation net.Listener
}

// A cluster has a block of ports below those that the system hands out, so that none is taken while its node is down.
const (
	firstPort, lastPort = 22000, 22900
	blockSize           = 20
	// scriptPorts is how many scripts/kafka uses, before those of Options.Listeners.
	scriptPorts = 9
)

func script(t testing.TB) string { return filepath.Join(testkit.Root(t), "scripts", "kafka") }

// Available reports whether Kafka can be started. Where it cannot under CI=true, the test fails.
func Available(t testing.TB) bool {
	t.Helper()
	output, err := exec.Command(script(t), "home").CombinedOutput()
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("CI needs Apache Kafka: %v: %s", err, output)
	}
	return err == nil
}

// Need skips a test where Kafka is not available, and under -short.
func Need(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("Apache Kafka is left out of a short run")
	}
	if !Available(t) {
		t.Skip("Apache Kafka needs Java, and scripts/kafka fetch")
	}
}

// Start returns a cluster whose nodes all serve. It ends with the test.
func Start(t testing.TB, options Options) *Cluster {
	t.Helper()
	Need(t)
	c, err := Open(t, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(c.Logs())
		}
	})
	return c
}

// Open is Start for a cluster that outlasts the test, so that others can share it. The caller closes it.
func Open(t testing.TB, options Options) (*Cluster, error) {
	c := &Cluster{script: script(t), listeners: options.Listeners}
	err := c.start(options)
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Cluster) start(options Options) error {
	err := c.reservePorts()
	if err != nil {
		return err
	}
	c.dir, err = os.MkdirTemp("", "rosterd-kafka")
	if err != nil {
		return err
	}
	nodes := cmp.Or(options.Nodes, 1)
	args := append([]string{"prepare", c.dir, strconv.Itoa(c.port), strconv.Itoa(nodes)}, options.Settings...)
	output, err := exec.Command(c.script, args...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("preparing Kafka: %w\n%s", err, output)
	}
	for i := range nodes {
		node := &Node{ID: i + 1, Addr: loopback(c.port + i), cluster: c}
		c.Nodes = append(c.Nodes, node)
		err = errors.Join(err, node.addListeners(), node.launch())
	}
	for _, node := range c.Nodes {
		if err == nil {
			err = node.awaitStart()
		}
	}
	return err
}

// reservePorts holds the last port of a block, which tells clusters in other processes to keep off the rest.
func (c *Cluster) reservePorts() (err error) {
	for c.port = firstPort; c.port < lastPort; c.port += blockSize {
		c.reservation, err = net.Listen("tcp", loopback(c.port+blockSize-1))
		if err == nil {
			return nil
		}
	}
	return fmt.Errorf("no block of ports is free for Kafka: %w", err)
}

func loopback(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }

// Close kills the nodes, and deletes their data.
func (c *Cluster) Close() {
	for _, node := range c.Nodes {
		node.Kill()
	}
	_ = os.RemoveAll(c.dir) // only a temporary folder would be left
	if c.reservation != nil {
		_ = c.reservation.Close()
	}
}

// Addrs are the brokers' addresses, with neither TLS nor SASL.
func (c *Cluster) Addrs() []string {
	var addrs []string
	for _, node := range c.Nodes {
		addrs = append(addrs, node.Addr)
	}
	return addrs
}

// Brokers is Addrs with commas between, as kafka.brokers and bootstrap.servers take them.
func (c *Cluster) Brokers() string { return strings.Join(c.Addrs(), ",") }

// BrokersOn is Brokers for one of Options.Listeners.
func (c *Cluster) BrokersOn(listener string) string {
	var addrs []string
	for _, node := range c.Nodes {
		addrs = append(addrs, node.addrOn(slices.Index(c.listeners, listener)))
	}
	return strings.Join(addrs, ",")
}

// Tool runs one of Kafka's own tools on the cluster, such as "topics" or "consumer-groups", and returns its output.
func (c *Cluster) Tool(t testing.TB, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), c.script,
		append([]string{"tool", name, "--bootstrap-server", c.Brokers()}, args...)...)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("kafka-%s %s: %v\n%s%s", name, strings.Join(args, " "), err, output, &complaints)
	}
	return string(output)
}

// Logs gives the end of each node's log.
func (c *Cluster) Logs() string {
	var logs strings.Builder
	for _, node := range c.Nodes {
		fmt.Fprintf(&logs, "Kafka's node %d:\n%s\n", node.ID, node.logTail())
	}
	return logs.String()
}
