package main

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
)

// The steps run in order, in one folder, and each is given what the one before it printed.
func TestAnOperatorsCommands(t *testing.T) {
	backup := filepath.Join(testkit.Root(t), "internal", "store", "testdata", "format-1", "store.backup")
	t.Chdir(t.TempDir())
	var piped []byte
	for _, step := range []struct {
		command string
		exit    int
		says    string
	}{
		{"config check --replan-quiet 2s", 0, "# --replan-quiet"},
		{"config check --replan-quiet 2", 2, "replan.quiet"},
		{"run --replan-cron never", 2, "replan.cron"},
		{"status --http-listen " + testkit.FreeAddress(t), 1, "no daemon answers"},
		{"generate --hours 1", 2, "--hours"},
		{"generate --start someday", 2, "--start"},
		{"generate --hours 8 --availabilities 1 --fixtures 1 --start 2027-05-01 --log", 0, `"start":"2027-05-01T`},
		{"restore -", 2, "standard input: not a backup"},
		{"backup saved", 2, "nothing is stored"},
		{"restore SAMPLE --desks a,b", 2, "--desk: there are several"},
		{"restore SAMPLE", 0, "restored desk default at revision"},
		{"backup .", 2, "not a plain file"},
		{"backup -", 0, "saved desk default"},
		{"restore - --data-dir second", 0, "restored desk default"},
		{"backup saved --data-dir second", 0, "saved desk default"},
		{"restore saved --data-dir third", 0, "restored desk default"},
	} {
		args := strings.Fields(step.command)
		if args[1] == "SAMPLE" {
			args[1] = backup
		}
		var out, log bytes.Buffer
		root := newRoot()
		root.SetArgs(args)
		root.SetIn(bytes.NewReader(piped))
		root.SetOut(&out)
		root.SetErr(&log)
		err := root.ExecuteContext(t.Context())
		piped = out.Bytes()
		if err != nil {
			log.WriteString(err.Error())
		}
		if exitCode(err) != step.exit || !strings.Contains(out.String()+log.String(), step.says) {
			t.Fatalf("%s: exit %d, and it said: %s", step.command, exitCode(err), log.String())
		}
	}
}
