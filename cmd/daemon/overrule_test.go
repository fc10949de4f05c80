package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit"
)

// planner gives commands to a daemon in this process.
type planner struct {
	t   *testing.T
	dir string
}

func newPlanner(t *testing.T) planner {
	p := planner{t, t.TempDir()}
	for name, value := range map[string]string{
		"DATA_DIR": p.dir, "HTTP_LISTEN": testkit.FreeAddress(t), "EMBEDDED_LISTEN": testkit.FreeAddress(t),
		"HTTP_TOKEN":   "a-token-for-this-test-alone",
		"REPLAN_QUIET": "50ms", "REPLAN_ROLL_ITERATIONS": "50",
	} {
		t.Setenv("ROSTERD_"+name, value)
	}
	c, err := config.Load("", nil)
	if err != nil {
		t.Fatal(err)
	}
	d, err := daemon.Open(c, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- d.Run(ctx) }()
	t.Cleanup(func() {
		defer d.Close()
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return p
}

// dated puts dates in place of YESTERDAY and DAY. That day is open even if midnight passes during the test.
var dated = strings.NewReplacer(
	"YESTERDAY", time.Now().UTC().AddDate(0, 0, -1).Format(time.DateOnly), "DAY",
	time.Now().UTC().AddDate(0, 0, 2).Format(time.DateOnly),
).Replace

func (p planner) file(name, content string) string {
	path := filepath.Join(p.dir, name)
	if err := os.WriteFile(path, []byte(dated(content)), 0o644); err != nil {
		p.t.Fatal(err)
	}
	return path
}

func (p planner) says(exit int, pattern string, args ...string) string {
	p.t.Helper()
	var out strings.Builder
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(&out)
	err := root.ExecuteContext(p.t.Context())
	if got := fmt.Sprint(&out, err); exitCode(err) != exit || !regexp.MustCompile("(?s)"+pattern).MatchString(got) {
		p.t.Fatalf("rosterd %s exits %d, want %d and %s:\n%s", strings.Join(args, " "), exitCode(err),
			exit, pattern, got)
	}
	return out.String()
}

func (p planner) viewOnce(what string, met func(*desk.View) bool) (view *desk.View) {
	c, _ := config.Load("", nil)
	testkit.Eventually(p.t, what, func() bool {
		var err error
		view, err = liveView(p.t.Context(), c, c.Desks[0])
		return err == nil && met(view)
	})
	return view
}

func (p planner) facts() string {
	const atNoon = `"group": "soccer", "start": "DAYT12:00:00Z", "end": "DAYT14:00:00Z"`
	var log strings.Builder
	for i, line := range []string{
		`operator {"id": "op-1", "name": "Early desk", "skills": {"soccer": {"level": 50}}}`,
		`operator {"id": "op-2", "skills": {"soccer": {"level": 50}}}`,
		`availability {"id": "av-1", "operator": "op-1", "start": "DAYT08:00:00Z", "end": "DAYT20:00:00Z"}`,
		`availability {"id": "av-2", "operator": "op-2", "start": "DAYT08:00:00Z", "end": "DAYT20:00:00Z"}`,
		`fixture {"id": "final", ` + atNoon + `, "priority": 90}`,
		`fixture {"id": "derby", ` + atNoon + `, "priority": 50}`,
		`fixture {"id": "friendly", ` + atNoon + `, "priority": 10}`,
	} {
		kind, data, _ := strings.Cut(line, " ")
		fmt.Fprintf(&log,
			`{"specversion": "1.0", "id": "%d", "source": "/test", "type": "%s.upserted", `+
				`"time": "YESTERDAYT00:00:00Z", "data": %s}`+"\n", i, kind, data)
	}
	return p.file("facts.jsonl", log.String())
}

func TestAPlannerAdoptsAsksAndOverrules(t *testing.T) {
	p := newPlanner(t)
	facts, shifts := p.facts(), p.file("roster.csv", `Operator,Date,From,To,Fixtures
op-1,YESTERDAY,10:00,14:00,
Early desk,DAY,11:07,15:07,final
op-2,DAY,12:00,14:00,derby
`)
	p.viewOnce("the desk is shown", func(*desk.View) bool { return true })
	adopt := []string{"adopt", shifts, "--timezone", "UTC", "--problem", facts}
	p.says(1, `Would send 3 events.*1 broken rule.*"av-2": length`, append(adopt, "--dry-run")...)
	p.says(0, `Sent 3 shifts.*1 broken rule`, adopt...)
	p.says(0, ``, "send", facts)
	view := p.viewOnce("the roster is adopted", func(v *desk.View) bool { return v.Revision > 0 })
	first := view.Recent[len(view.Recent)-1].Changes
	if len(first) != 2 || first[0].After.Start.String() != dated("DAYT11:07:00Z") || first[1].After.Length() != 240 ||
		len(view.Adoption) != 1 {
		t.Fatalf("revision 1 is %+v, with the broken rules %v", first, view.Adoption)
	}
	p.says(1, `already published`, adopt...)

	p.says(0, `not worth covering.*op-2.*dropping derby \(priority 50\).*roster worse`, "explain", "friendly")
	p.says(0, `nobody covers 1 of 3 fixtures.*12:00 +10 +1 +soccer 10`, "gaps")
	p.says(0, `Would send.*1 shift would change.*gains friendly; loses derby`, "pin", "friendly", "op-2", "--dry-run")
	p.says(0, `Sent 1 event.*Revision 2 changed 1 shift.*gains friendly; loses derby \(friendly was pinned.*Left uncovered.*derby`,
		"pin", "friendly", "op-2")
	p.says(0, `friendly is pinned to them`, "explain", "derby")
	day := dated("DAY")
	p.says(0, `would change.*Early desk: shift .* is off`, "sick", "Early desk", "--from", day, "--dry-run")
	p.says(0, `Revision 3 changed.*Early desk: shift .* is off.*Left uncovered.*final`, "sick", "op-1", "--from", day)
	p.says(1, `Unmet: the pin of final to Early desk, as Early desk is absent`, "pin", "final", "op-1")
	p.says(0, `Sent 3 events.*remove its pin`, "cancel", "final")
	p.says(0, `Sent 1 event`, "unpin", "friendly")
	p.says(1, `has no pin`, "unpin", "friendly")
	p.says(2, `no fixture has the id or name "final"`, "explain", "final")
}

// sendAgain sends the facts as the next import would, with new ids and the present time.
func (p planner) sendAgain(facts string, edits ...string) {
	log, err := os.ReadFile(facts)
	if err != nil {
		p.t.Fatal(err)
	}
	now := time.Now().UTC().Format(time.RFC3339Nano)
	edits = append(edits, dated("YESTERDAYT00:00:00Z"), now, `"/test"`, `"/test/`+now+`"`)
	p.says(0, ``, "send", p.file("again.jsonl", strings.NewReplacer(edits...).Replace(string(log))))
}

// watching waits until the daemon has the fixture and has planned with it, and gives its operator.
func (p planner) watching(fixture string) string {
	view := p.viewOnce(fixture+" is planned", func(v *desk.View) bool {
		return v.Problem.Fixtures[fixture].ID != "" && v.Revision > 0 && !v.Pending
	})
	for _, shift := range view.Shifts {
		if shift.Holds(fixture) {
			return shift.Operator
		}
	}
	return "nobody"
}

func TestOrdersOutlastAnImportAndCanBeUndone(t *testing.T) {
	p := newPlanner(t)
	facts, day := p.facts(), dated("DAY")
	p.viewOnce("the desk is shown", func(*desk.View) bool { return true })
	p.says(0, ``, "send", facts)
	first := p.watching("final")

	p.says(0, `Would send 1 event.*loses final`, "avoid", "final", first, "--dry-run")
	p.says(0, `keep .* off final.*loses final`, "avoid", "final", first)
	p.says(1, `Unmet: the pin of final to .*, as .* is kept off it`, "pin", "final", first)
	p.says(0, `let .* have final.*gains final`, "avoid", "final", first, "--undo")
	p.says(0, `lock .*'s shift`, "lock", first, "--day", day)
	p.says(1, `already locked`, "lock", first)
	p.says(0, `Would send 1 event.*unlock`, "unlock", first, "--dry-run")
	p.says(0, `Sent 1 event.*unlock`, "unlock", first)

	p.says(0, `loses final|is off`, "cancel", "final")
	p.says(0, `Would send 3 events.*send it again.*restore its pin`, "cancel", "final", "--undo", "--dry-run")
	p.says(0, `Sent 3 events.*Revision`, "cancel", "final", "--undo")
	if got := p.watching("final"); got != first {
		t.Errorf("after the undo, %s has the final", got)
	}

	p.says(0, `Sent`, "cancel", "final")
	p.says(0, `is absent`, "sick", "op-2", "--from", day, "--reason", "flu")
	p.sendAgain(facts)
	if final, derby := p.watching("final"), p.watching("derby"); final != "nobody" || derby == "op-2" {
		t.Errorf("after an import, %s has the final and %s the derby", final, derby)
	}
	p.says(0, `is called off`, "explain", "final")
	p.says(0, `this week.*op-2 +0 h`, "status")
	p.says(0, `take back op-2's absence`, "sick", "op-2", "--undo")
	p.says(1, `no absence from rosterd sick`, "sick", "op-2", "--undo")
	p.sendAgain(facts, "T12:00", "T12:30")
	testkit.Eventually(t, "a new start brings the final back", func() bool { return p.watching("final") != "nobody" })
}

func TestAPlanFileIsExplainedAndDrawnWithNoDaemon(t *testing.T) {
	p := planner{t, t.TempDir()}
	facts := p.facts()
	plan := p.file("plan.json",
		`{"shifts": [{"id": "av-1", "operator": "op-1",
			"start": "DAYT12:00:00Z", "end": "DAYT16:00:00Z", "fixtures": ["friendly"]}]}`)
	p.says(0, `13:00-15:00 \S*1.*op-2 could take it, but.*a new shift.*roster better`, "explain", "final", facts,
		plan, "--timezone", "Etc/GMT-1")
	p.says(0, `"priority": 140`, "gaps", facts, plan, "--json")
	p.says(0, `^<!doctype html>.*"id":"friendly"`, "view", facts, plan)
	p.says(2, `usage: rosterd explain FIXTURE \[PROBLEM PLAN\]`, "explain", "final", facts)
}
