package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/testkit"
)

// TestMain is the product when it is called as rosterd, which saves building that for a shell to run.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "rosterd" {
		main()
	}
	m.Run()
}

// reader is somebody who follows the tutorial, in a folder and on ports of their own.
type reader struct {
	*testing.T
	dir, board string
	env        []string
}

func newReader(t *testing.T) reader {
	t.Helper()
	testkit.Program(t, "bash")
	testkit.Program(t, "curl")
	r := reader{T: t, dir: t.TempDir(), board: testkit.FreeAddress(t)}
	self, err := os.Executable()
	if err = errors.Join(err,
		os.Symlink(self, filepath.Join(r.dir, "rosterd")),
		os.Symlink(filepath.Join(testkit.Root(t), "examples"), filepath.Join(r.dir, "examples")),
	); err != nil {
		t.Fatal(err)
	}
	r.env = []string{
		"PATH=" + r.dir + string(os.PathListSeparator) + os.Getenv("PATH"),
		"ROSTERD_HTTP_LISTEN=" + r.board, "ROSTERD_EMBEDDED_LISTEN=" + testkit.FreeAddress(t),
	}
	return r
}

func (r reader) shell(script string) *exec.Cmd {
	cmd := exec.CommandContext(r.Context(), "bash", "-e", "-o", "pipefail", "-c",
		strings.ReplaceAll(script, "127.0.0.1:8080", r.board))
	cmd.Dir, cmd.Env = r.dir, r.env
	return cmd
}

// startDaemon stops it at the test's end as Ctrl-C does.
func (r reader) startDaemon(script string) {
	var log bytes.Buffer
	daemon := r.shell("exec " + script)
	daemon.Stderr, daemon.Cancel = &log, func() error { return daemon.Process.Signal(os.Interrupt) }
	if err := daemon.Start(); err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() {
		_ = daemon.Wait()
		if !daemon.ProcessState.Success() || r.Failed() {
			r.Errorf("the daemon ended with %v:\n%s", daemon.ProcessState, &log)
		}
	})
	r.waitFor("/readyz", "^ready")
}

func (r reader) waitFor(path, pattern string) {
	want := regexp.MustCompile(pattern)
	testkit.Eventually(r, path+" shows "+pattern, func() bool {
		response, err := http.Get("http://" + r.board + path)
		if err != nil {
			return false
		}
		defer func() { _ = response.Body.Close() }()
		body, _ := io.ReadAll(response.Body)
		return want.Match(body)
	})
}

// step is what one block of commands must print, and what the roster must show after it.
type step struct{ prints, rosterShows string }

// follow runs the blocks of commands under one of the tutorial's headings.
func (r reader) follow(heading string, steps []step) {
	page, err := os.ReadFile(filepath.Join(testkit.Root(r), "docs", "tutorial.md"))
	if err != nil {
		r.Fatal(err)
	}
	_, part, _ := strings.Cut(string(page), "\n## "+heading+"\n")
	part, _, _ = strings.Cut(part, "\n## ")
	blocks := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(part, -1)
	if len(blocks) != len(steps) {
		r.Fatalf("%q has %d blocks of commands, and the test knows %d", heading, len(blocks), len(steps))
	}
	for i, block := range blocks {
		if strings.HasPrefix(block[1], "rosterd run ") || strings.HasPrefix(block[1], "rosterd demo ") {
			r.startDaemon(block[1])
			r.waitFor("/", "<html")
		} else {
			output, err := r.shell(block[1]).CombinedOutput()
			if err != nil || !regexp.MustCompile(steps[i].prints).Match(output) {
				r.Fatalf("%sended with %v, and should print %s:\n%s", block[1], err, steps[i].prints, output)
			}
		}
		if steps[i].rosterShows != "" {
			r.waitFor("/api/v1/roster.csv", steps[i].rosterShows)
		}
	}
}

func TestTheTutorialsMorningDoesWhatItSays(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a daemon and a dozen commands")
	}
	r := newReader(t)
	// In this zone it is nine in the morning. Such names have the sign reversed.
	zone := fmt.Sprintf("Etc/GMT%+d", 12-(9-time.Now().UTC().Hour()+36)%24)
	r.env = append(r.env, "ROSTERD_HORIZON_TIMEZONE="+zone, "ROSTERD_REPLAN_QUIET=100ms")
	r.follow("A bad morning", []step{
		{rosterShows: `,op-902,.*,duty-002-1,`},
		{prints: `(?s)op-902.*off sick.*op-801.*\+44 7700 900.*Final`, rosterShows: `,op-801,.*,duty-002-`},
	})
	r.waitFor("/api/v1/roster.csv", `,op-904,.*,duty-003-1,`)
	r.waitFor("/api/v1/roster.csv", `,Final,`)
}

func TestTheTutorialDoesWhatItSays(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a daemon and a dozen commands")
	}
	const pinnedAndMoved = `,op-1,.*,north-reds-v-south-blues-3,.*T16:00:00Z`
	r := newReader(t)
	r.follow("From two spreadsheets to a board", []step{
		{prints: "group=Sport"},
		{prints: `"legal": true`},
		{}, // rosterd run
		{prints: `"invalid": 0`, rosterShows: `north-reds-v-south-blues-3,.*T15:00:00Z`},
		{prints: `(?s)covered by op-.*op-1: shift .* is off`, rosterShows: `,op-1,.*,north-reds-v-south-blues-3,`},
		{prints: `(?s)"invalid": 0.*"invalid": 0`, rosterShows: pinnedAndMoved},
		{},
	})
	r.waitFor("/api/v1/view", `"id": ?"planner-`) // the sick call has outlasted the import
	for name, pattern := range map[string]string{"plan.html": "North Reds v South Blues",
		"roster.csv": pinnedAndMoved} {
		if content, err := os.ReadFile(filepath.Join(r.dir, name)); !regexp.MustCompile(pattern).Match(content) {
			t.Errorf("%s does not show %s: %v", name, pattern, err)
		}
	}
}
