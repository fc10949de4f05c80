package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/examples/internal/daemontest"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

const (
	asProgram = "PAYROLL_TEST_RUNS_MAIN"
	header    = "operator,period,shifts,shift_minutes,break_minutes,worked_hours,away_minutes\n"
)

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
		return
	}
	m.Run()
}

func payroll(t *testing.T, cluster *daemontest.Cluster, state string, args ...string) (string, error) {
	return inGo(t, append([]string{"-brokers", cluster.Address, "-state", state}, args...)...)
}

// The daemon finds a roster that it published before an outage, and completes its shifts.
func TestPaysWhatTheDaemonCompletes(t *testing.T) {
	cluster, state := daemontest.Start(t), filepath.Join(t.TempDir(), "state.json")
	day := roster.Floor(time.Now().UTC().Truncate(24*time.Hour).AddDate(0, 0, -3))
	hours := func(from, to roster.Minutes) roster.Span {
		return roster.Span{Start: day.Add(from * 60), End: day.Add(to * 60)}
	}
	before := day.Time().Add(-24 * time.Hour)
	early := roster.Shift{ID: "early", Operator: "op-1", Span: hours(6, 14), Breaks: []roster.Span{hours(10, 11)}}
	late := roster.Shift{ID: "late", Operator: "op-2", Span: hours(20, 25)}
	for _, shift := range []roster.Shift{early, late} {
		cluster.Upsert(before, roster.Operator{ID: shift.Operator, Skills: map[string]roster.Skill{}},
			roster.Availability{ID: shift.ID, Operator: shift.Operator, Span: shift.Span})
		cluster.Publish(daemontest.Planned(before, shift))
	}
	if got, err := payroll(t, cluster, state); got != header || err != nil {
		t.Fatalf("before any shift is completed: %q, %v", got, err)
	}

	cluster.RunDaemon()
	testkit.Eventually(t, "both shifts are completed", func() bool {
		return cluster.Count(publish.TypeShiftCompleted) == 2
	})
	date := day.Time().Format(time.DateOnly)
	want := header + `"op-1",` + date + ",1,480,60,7.00,0\n" + `"op-2",` + date + ",1,300,0,5.00,0\n"
	for range 2 {
		if got, err := payroll(t, cluster, state, "-period", "day"); got != want || err != nil {
			t.Errorf("got %v and\n%swant\n%s", err, got, want)
		}
	}
	if _, err := payroll(t, cluster, state, "-timezone", "Asia/Tokyo"); err == nil ||
		!strings.Contains(err.Error(), "counts days in UTC") {
		t.Errorf("another zone on the same state gave %v", err)
	}
}

func TestCountsEachShiftOnceThroughKillsAndRepeats(t *testing.T) {
	const operators, rounds = 5, 12
	cluster, folder, random := daemontest.Start(t), t.TempDir(), rand.New(rand.NewPCG(1, 2))
	state := filepath.Join(folder, "state.json")
	var sent []publish.Message
	for round := range rounds {
		for operator := range operators {
			sent = append(sent,
				daemontest.Completed(fmt.Sprint("op-", operator), int64(round+1), monday.AddDate(0, 0, round), 300))
		}
		cluster.Publish(sent[random.IntN(len(sent)-operators+1):]...)

		saved, _ := os.ReadFile(state)
		process := exec.Command(os.Args[0], "-brokers", cluster.Address, "-state", state, "-follow", "-out",
			filepath.Join(folder, "hours.csv"))
		process.Env = append(os.Environ(), asProgram+"=1")
		if err := process.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = process.Process.Kill() })
		// Some kills follow the first of a round's saves, and the others fall anywhere.
		if round%2 == 0 {
			testkit.Eventually(t, "it has saved", func() bool {
				now, _ := os.ReadFile(state)
				return !bytes.Equal(now, saved)
			})
		} else {
			time.Sleep(time.Duration(random.IntN(40)) * time.Millisecond)
		}
		_ = process.Process.Kill()
		_ = process.Wait()
	}
	want := header
	for operator := range operators {
		want += fmt.Sprintf("\"op-%d\",2026-03,12,3600,0,60.00,0\n", operator)
	}
	if got, err := payroll(t, cluster, state); got != want || err != nil {
		t.Errorf("got %v and\n%swant\n%s", err, got, want)
	}
}

func TestAMissingMessageStopsIt(t *testing.T) {
	cluster := daemontest.Start(t)
	cluster.Publish(daemontest.Completed("op-1", 1, monday, 300), daemontest.Completed("op-1", 3, monday, 300))
	got, err := payroll(t, cluster, filepath.Join(t.TempDir(), "state.json"))
	if got != "" || err == nil || !strings.Contains(err.Error(), "got sequence 3, but 2 comes next") {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestPeriodsFollowTheZone(t *testing.T) {
	line, err := publish.Encode(daemontest.Completed("op-1", 1, time.Date(2026, 5, 31, 22, 30, 0, 0, time.UTC), 250))
	file := filepath.Join(t.TempDir(), "rosters.jsonl")
	if err != nil || os.WriteFile(file, line.Value, 0o600) != nil {
		t.Fatal("cannot write the message")
	}
	for args, period := range map[string]string{
		"-period month": "2026-05", "-period month -timezone Europe/Vienna": "2026-06",
		"-period week": "2026-W22", "-period week -timezone Europe/Vienna": "2026-W23",
	} {
		var out strings.Builder
		err := run(t.Context(), append(strings.Fields(args), "-file", file), &out)
		if want := header + `"op-1",` + period + ",1,250,0,4.17,0\n"; out.String() != want || err != nil {
			t.Errorf("%s: got %q and %v", args, out.String(), err)
		}
	}
}

func TestTimeAwayIsTakenOffOnce(t *testing.T) {
	message := daemontest.Completed("op-1", 1, monday, 480)
	done := message.ShiftCompleted
	done.Shift.Breaks = []roster.Span{{Start: done.Shift.Start.Add(180), End: done.Shift.Start.Add(210)}}
	done.Shift.Away = []roster.Span{{Start: done.Shift.Start.Add(300), End: done.Shift.Start.Add(360)}}
	done.BreakMinutes = 90
	cluster := daemontest.Start(t)
	cluster.Publish(message)
	got, err := payroll(t, cluster, filepath.Join(t.TempDir(), "state.json"))
	if want := header + `"op-1",2026-03,1,480,90,6.50,60` + "\n"; got != want || err != nil {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	for id, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@A1": "'@A1", "\t=1": "'\t=1", " =1": "' =1", "＝1": "'＝1",
		"'=1+1": "''=1+1", `a",=1`: `a",=1`, "a;=1": "a;=1", "Übertragung": "Übertragung", "17": "17",
	} {
		for _, separator := range ",;" {
			reader := csv.NewReader(strings.NewReader(textCell(id)))
			reader.Comma = separator
			if cells, err := reader.Read(); err != nil || len(cells) != 1 || cells[0] != want {
				t.Errorf("%q split at %c reads back as %q, %v", id, separator, cells, err)
			}
		}
	}
}
