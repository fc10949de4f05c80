//go:build unix

package e2e

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

var (
	kills = flag.Int("kills", 4, "how many times to kill the daemon under traffic")
	keep  = flag.String("keep", "", "a `folder` in which to save each test's events and messages")

	// binary is rosterd, built once for all tests.
	binary string
	must   = kafkatest.Must
)

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "6") // the tests mostly wait, and the command line can still say otherwise
	flag.Parse()
	testkit.Patience = 3 * time.Minute // a broker's failover is slow on a busy machine
	if testing.Short() {
		return
	}
	dir, err := os.MkdirTemp("", "rosterd-e2e")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir) //nolint:errcheck // only a temporary folder would be left
	binary = filepath.Join(dir, "rosterd")
	if output, err := exec.Command("go", "build", "-o", binary, "../../../cmd/daemon").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("building rosterd: %v\n%s", err, output))
	}
	m.Run()
	if shared.cluster != nil {
		shared.cluster.Close()
	}
}

// transcript is what a process has written to standard error, over all its runs.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// process is `rosterd run`, which keeps its ports and its folder from one start to the next.
type process struct {
	t testing.TB
	// http and kafka are where it listens, the second only where it embeds a broker.
	http, kafka string
	dir         string
	args        []string
	log         transcript
	cmd         *exec.Cmd
	ended       chan struct{}
}

func newProcess(t testing.TB, args ...string) *process {
	p := &process{t: t, http: testkit.FreeAddress(t), kafka: testkit.FreeAddress(t), dir: t.TempDir()}
	p.args = append([]string{"run", "--http-listen", p.http, "--embedded-listen", p.kafka, "--data-dir", p.dir},
		args...)
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			log := p.log.String()
			t.Logf("rosterd %s\n%s", strings.Join(p.args, " "), log[max(0, len(log)-6000):])
		}
	})
	return p
}

// rosterd prepares a command that takes no setting from the environment of whoever runs the tests.
func rosterd(args ...string) *exec.Cmd {
	cmd := exec.Command(binary, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "ROSTERD_")
	})
	return cmd
}

func (p *process) start(more ...string) *process {
	p.t.Helper()
	cmd, ended := rosterd(slices.Concat(p.args, more)...), make(chan struct{})
	cmd.Stderr = &p.log
	must(p.t, cmd.Start())
	p.cmd, p.ended = cmd, ended
	go func() {
		_ = cmd.Wait() // wantExit reads the status
		close(ended)
	}()
	return p
}

func (p *process) signal(signal syscall.Signal) {
	p.t.Helper()
	must(p.t, p.cmd.Process.Signal(signal))
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return p.cmd != nil
	}
}

func (p *process) kill() {
	if p.running() {
		_ = p.cmd.Process.Kill() // it fails only where the process has just ended
		<-p.ended
	}
}

func (p *process) wantExit(code int) {
	p.t.Helper()
	testkit.Eventually(p.t, "the daemon has exited", func() bool { return !p.running() })
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("the daemon exited with %d, want %d", got, code)
	}
}

// terminate holds the daemon to exiting 0 on SIGTERM.
func (p *process) terminate() {
	p.t.Helper()
	p.signal(syscall.SIGTERM)
	p.wantExit(0)
}

// get returns a status code and the body, and nothing where there is no answer.
func (p *process) get(path string) string {
	client := http.Client{Timeout: 5 * time.Second}
	response, err := client.Get("http://" + p.http + path)
	if err != nil {
		return ""
	}
	defer response.Body.Close() //nolint:errcheck // it was only read
	body, _ := io.ReadAll(response.Body)
	return fmt.Sprint(response.StatusCode, " ", string(body))
}

// says waits until /readyz has all these words at once.
func (p *process) says(words ...string) {
	p.t.Helper()
	testkit.Eventually(p.t, fmt.Sprintf("/readyz says %q", words), func() bool {
		if !p.running() {
			p.t.Fatalf("the daemon ended by itself: %v", p.cmd.ProcessState)
		}
		answer := p.get("/readyz")
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(answer, word) })
	})
}

func (p *process) consuming() *process {
	p.t.Helper()
	p.says("200 ready", ": consuming")
	return p
}

func (p *process) logged(words string) {
	p.t.Helper()
	testkit.Eventually(p.t, fmt.Sprintf("the log says %q", words), func() bool {
		return strings.Contains(p.log.String(), words)
	})
}

// startBroker gives a durable broker in a process of its own: that of a daemon whose one desk has no input.
func startBroker(t testing.TB) *process {
	return newProcess(t, "--desks", "idle").start().consuming()
}
