package overrule

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestAnOverrunAndADelayMoveTheFixtureUntilItsFeedSpeaks(t *testing.T) {
	r := morning(t).at("13h")
	r.feed(offers("early", 8, 15))
	report := r.do(Action{Verb: "overrun", Fixture: "c", By: "30m"})
	if report.Title != "c runs 30 min longer" || !strings.Contains(fmt.Sprint(report.Warnings), "its times replace these") {
		t.Errorf("got %+v", report)
	}
	ends := func(want string) {
		t.Helper()
		if got := r.planner().Words().Hours(r.view.Problem.Fixtures["c"].Span); got != want {
			t.Errorf("c runs %s, want %s", got, want)
		}
	}
	ends("12:00-14:30")
	r.do(Action{Verb: "overrun", Fixture: "c", By: "10", Undo: true})
	ends("12:00-14:20")
	r.do(Action{Verb: "delay", Fixture: "c", By: "15 min"})
	ends("12:15-14:35")
	r.feed(match("c", "tennis", 12, 14))
	ends("12:00-14:00")
	r.refused(Action{Verb: "overrun", Fixture: "b", By: "30m"}, "b ended at 12:00")
	r.refused(Action{Verb: "overrun", Fixture: "c", By: "3h", Undo: true}, "lasts only 2 h")
	for _, length := range []string{"0m", "soon", "90s", "-5m"} {
		r.refused(Action{Verb: "delay", Fixture: "c", By: length}, "such as 30m")
	}
}

func TestAMandatoryMatchIsAddedToAFrozenDay(t *testing.T) {
	r := morning(t).at("7h")
	final := Action{Verb: "add", Match: Match{Name: "Final", Group: "Soccer", Start: "10:00"}}
	p := r.planner()
	order, _ := p.Write(final)
	replan, _ := p.DryRun(t.Context(), order)
	if report := p.Report(order, replan, true); len(report.Uncovered) != 1 || len(report.Warnings) != 1 {
		t.Errorf("an ordinary one gives %+v", report)
	}
	final.Mandatory = true
	r.do(final)
	r.shows("early", "08:00-14:00 a Final c")
	r.refused(final, "added already")
	r.do(Action{Verb: "cancel", Fixture: "Final"})
	r.do(final)
	r.shows("early", "08:00-14:00 a Final c")
	for want, m := range map[string]Match{
		"sports are soccer and tennis": {Name: "F", Group: "socer", Start: "10:00"},
		"say when":                     {Name: "F", Group: "soccer"},
		"is over":                      {Name: "F", Group: "soccer", Start: "03:00"},
		"not both":                     {Name: "F", Group: "soccer", Start: "10:00", End: "11:00", Length: "1h"},
		"priority":                     {Name: "F", Group: "soccer", Start: "10:00", Priority: new(-1)},
	} {
		r.refused(Action{Verb: "add", Match: m}, want)
	}
	if last := r.events[len(r.events)-1]; !bytes.Contains(last, []byte(`"actor":"desk lead"`)) {
		t.Errorf("nobody is named in %s", last)
	}
}

func TestAPinThatCannotBeMetReplacesAGoodOneOnlyByForce(t *testing.T) {
	r := morning(t).at("7h")
	bad := Action{Verb: "pin", Fixture: "a", Operator: "spare"}
	if order, err := r.planner().Write(bad); err != nil || order.Blocked != "" {
		t.Errorf("with no pin to lose it gives %q, %v", order.Blocked, err)
	}
	r.do(Action{Verb: "pin", Fixture: "a", Operator: "early"})
	r.refused(bad, "would replace a pin to early that is met")
	bad.Force = true
	if order, err := r.planner().Write(bad); err != nil || order.Blocked != "" {
		t.Errorf("by force it gives %q, %v", order.Blocked, err)
	}
	r.feed(offers("spare", 8, 14))
	r.do(Action{Verb: "pin", Fixture: "a", Operator: "spare"})
}

func TestTheDigestMovesOnlyWithTheOutcome(t *testing.T) {
	r := morning(t).at("8h30m")
	digest := func() string {
		p := r.planner()
		order, _ := p.Write(sickCall)
		sum, err := p.Digest(order)
		if err != nil {
			t.Fatal(err)
		}
		return sum
	}
	shown := digest()
	r.runFor(3 * time.Minute)
	r.feed(offers("spare", 56, 62), match("far", "soccer", 56, 60))
	if digest() != shown {
		t.Error("a few minutes and another day's revision change it")
	}
	r.do(Action{Verb: "cancel", Fixture: "b"})
	if digest() == shown {
		t.Error("it is the same with a fixture fewer to lose")
	}
}

func TestAnActionHasItsOwnFieldsAndNoOthers(t *testing.T) {
	for want, action := range map[string]Action{
		`action: "fire" is not one of add, avoid`: {Verb: "fire"},
		"with: missing":                  {Verb: "cover", Operator: "op"},
		"undo: pin takes no such field":  {Verb: "pin", Fixture: "a", Operator: "op", Undo: true},
		"name: sick takes no such field": {Verb: "sick", Operator: "op", Match: Match{Name: "x"}},
	} {
		if err := action.Check(); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTextStaysTextInTheCommandToCopy(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("it needs bash")
	}
	for _, text := range []string{
		"op-7", "O'Neill", "$(echo x) `echo y` $HOME", `a"; echo b; "\`, "two\nlines\x1b[2J\r", "*", "~", "!!", "Zoë", "--undo",
	} {
		command := Action{Verb: "sick", Operator: text, Reason: text}.Command()
		printed, err := exec.Command("bash", "-c", `rosterd() { printf '%s\0' "$@"; }; `+command).Output()
		want := []string{"sick", text, "--reason", text, ""}
		if text == "--undo" {
			want = []string{"sick", "--reason", text, "--", text, ""}
		}
		got := strings.Split(string(printed), "\x00")
		if err != nil || !slices.Equal(got, want) || strings.ContainsAny(command, "\n\r\x1b") {
			t.Errorf("%q gives %q, %v", command, got, err)
		}
	}
}
