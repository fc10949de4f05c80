package testkit

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
)

// Redis is a real redis-server on loopback, with its append-only file on. It ends with the test.
type Redis struct {
	// Addr is host:port, and stays the same across restarts.
	Addr string
	t    testing.TB
	dir  string
	args []string
	tls  *tls.Config
	cmd  *exec.Cmd
	done chan struct{}
}

// StartRedis starts a server. Each line is a line of redis.conf.
func StartRedis(t testing.TB, lines ...string) *Redis {
	t.Helper()
	return startRedis(t, nil, nil, append([]string{"appendonly yes", "appendfsync always"}, lines...))
}

// StartTLSRedis starts a server that speaks only TLS, and demands a client certificate.
func StartTLSRedis(t testing.TB, certificate Certificate, lines ...string) *Redis {
	t.Helper()
	return startRedis(t, &certificate, nil, lines)
}

func startRedis(t testing.TB, certificate *Certificate, args, lines []string) *Redis {
	t.Helper()
	r := &Redis{Addr: FreeAddress(t), t: t, dir: t.TempDir()}
	file := filepath.Join(r.dir, "redis.conf")
	r.args = append([]string{Program(t, "redis-server"), file}, args...)
	all := []string{"bind 127.0.0.1", `save ""`, "logfile redis.log", "port " + r.port()}
	if certificate != nil {
		r.tls = certificate.Config
		all = append(all, "port 0", "tls-port "+r.port(), "tls-replication yes",
			fmt.Sprintf("tls-cert-file %q\ntls-key-file %q\ntls-ca-cert-file %[1]q", certificate.CertFile,
				certificate.KeyFile))
	}
	if err := os.WriteFile(file, []byte(strings.Join(append(all, lines...), "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Kill)
	r.Start()
	return r
}

// URL is the server's address as the setting redis.url takes it.
func (r *Redis) URL() string {
	if r.tls != nil {
		return "rediss://" + r.Addr
	}
	return "redis://" + r.Addr
}

// Start starts a server that was killed, on its old port and files, and waits until it answers.
func (r *Redis) Start() {
	r.t.Helper()
	cmd, done := exec.Command(r.args[0], r.args[1:]...), make(chan struct{})
	cmd.Dir = r.dir
	if err := cmd.Start(); err != nil {
		r.t.Fatal(err)
	}
	r.cmd, r.done = cmd, done
	go func() {
		_ = cmd.Wait()
		close(done)
	}()
	Eventually(r.t, "redis-server answers", func() bool {
		select {
		case <-done:
			log, _ := os.ReadFile(filepath.Join(r.dir, "redis.log"))
			r.t.Fatalf("redis-server ended:\n%s", log)
		default:
		}
		_, err := r.Try("PING")
		var refusal redis.Error
		return err == nil || errors.As(err, &refusal) && !redis.HasErrorPrefix(err, "LOADING")
	})
}

// Kill ends the server at once, and keeps its files.
func (r *Redis) Kill() {
	if r.cmd != nil {
		_ = r.cmd.Process.Kill()
		<-r.done
		r.cmd = nil
	}
}

// Try runs one command as the default user.
func (r *Redis) Try(args ...any) (any, error) {
	probe, err := net.Dial("tcp", r.Addr) // go-redis would log each failure to connect
	if err != nil {
		return nil, err
	}
	_ = probe.Close()
	client := redis.NewClient(&redis.Options{
		Addr: r.Addr, TLSConfig: r.tls, Protocol: 2, MaxRetries: -1, DialerRetries: 1,
	})
	defer func() { _ = client.Close() }()
	return client.Do(context.Background(), args...).Result()
}

// Do is Try, and fails the test on an error.
func (r *Redis) Do(args ...any) any {
	r.t.Helper()
	reply, err := r.Try(args...)
	if err != nil {
		r.t.Fatalf("redis %v: %v", args, err)
	}
	return reply
}

func (r *Redis) says(text string, args ...any) bool {
	reply, _ := r.Try(args...)
	return strings.Contains(fmt.Sprint(reply), text)
}

func (r *Redis) port() string {
	_, port, _ := net.SplitHostPort(r.Addr)
	return port
}

// Sentinel is a master, its replica, and one sentinel that promotes the replica soon after the master is killed.
type Sentinel struct {
	Master, Replica, Sentinel *Redis
	// Name is the master's name.
	Name string
}

// StartSentinel returns once a failover can succeed. Each line is a line of the sentinel's own configuration.
func StartSentinel(t testing.TB, lines ...string) Sentinel {
	t.Helper()
	s := Sentinel{Name: "rosters", Master: StartRedis(t, "repl-diskless-sync-delay 0")}
	s.Replica = StartRedis(t, "replicaof 127.0.0.1 "+s.Master.port())
	Eventually(t, "the replica is in step", func() bool { return s.Master.says("state=online", "INFO", "replication") })
	s.Sentinel = startRedis(t, nil, []string{"--sentinel"}, append([]string{
		"sentinel monitor rosters 127.0.0.1 " + s.Master.port() + " 1",
		"sentinel known-replica rosters 127.0.0.1 " + s.Replica.port(),
		"sentinel down-after-milliseconds rosters 1000",
		"sentinel failover-timeout rosters 2000",
	}, lines...))
	Eventually(t, "the sentinel has met the replica", func() bool {
		return s.Replica.says("name=sentinel-", "CLIENT", "LIST") &&
			s.Replica.says("cmdstat_info", "INFO", "commandstats")
	})
	return s
}

// StartCluster returns the two masters of a cluster, each with half of the slots.
func StartCluster(t testing.TB) []*Redis {
	t.Helper()
	var nodes []*Redis
	var bus string
	for i := range 2 {
		_, port, _ := net.SplitHostPort(FreeAddress(t))
		node := StartRedis(t, "cluster-enabled yes", "cluster-port "+port)
		node.Do("CLUSTER", "ADDSLOTSRANGE", strconv.Itoa(i*8192), strconv.Itoa(i*8192+8191))
		if i > 0 {
			node.Do("CLUSTER", "MEET", "127.0.0.1", nodes[0].port(), bus)
		}
		nodes, bus = append(nodes, node), port
	}
	for _, node := range nodes {
		Eventually(t, "the cluster has formed", func() bool { return node.says("cluster_state:ok", "CLUSTER", "INFO") })
	}
	return nodes
}
