package main

import (
	"os"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/desk"
)

func TestAPlannerHandlesABadDayByCommand(t *testing.T) {
	t.Setenv("ROSTERD_KAFKA_NEW_TOPICS_PARTITIONS", "4")
	p := newPlanner(t)
	p.viewOnce("the desk is shown", func(*desk.View) bool { return true })
	facts, day := p.facts(), dated("DAY")
	log, err := os.ReadFile(facts)
	orStop(t, err)
	const spare = `{"specversion": "1.0", "id": "s", "source": "/test", "type": "operator.upserted", ` +
		`"time": "YESTERDAYT00:00:00Z", "data": {"id": "op-3", "name": "Spare desk", "contact": "ext. 12", ` +
		`"skills": {"soccer": {"level": 50}}}}` + "\n"
	p.says(2, `line 9: .*nothing was sent, since .* has 1 invalid line`,
		"send", "--strict", p.file("bad.jsonl", string(log)+strings.Replace(spare, "op-3", "op-4", 1)+"{}"))
	p.says(0, `"sent": 8`, "send", "--strict", p.file("good.jsonl", string(log)+spare))
	if first := p.watching("final"); first == "nobody" {
		t.Fatal("nobody has the final")
	}
	p.says(2, `no operator has the id or name "op-4"`, "sick", "op-4")
	p.says(2, `close to it: op-1 \(Early desk\)`, "sick", "Eraly")

	p.says(0, `Revision \d+ changed 2 shifts.*swap shifts`, "swap", "early", "op-2", "--day", day)
	p.says(0, `Revision \d+ changed`, "sick", "op-2", "--from", day, "--actor", "Maria")
	p.says(0, `1\. Spare desk \(op-3\), ext\. 12\n +Is off that day.*rosterd cover op-2 --with op-3`, "cover", "op-2")
	p.says(0, `Would send 2 events.*Spare desk: new shift`, "cover", "op-2", "--with", "spare", "--dry-run")
	p.says(0, `Revision \d+ changed 1 shift.*Spare desk covers for op-2`, "cover", "op-2", "--with", "spare")
	p.says(1, `nothing left to cover`, "cover", "op-2")

	p.says(0, `^Spare desk +https://roster\.example\.com/operator\?desk=default&key=[\w-]+&operator=op-3\n <nil>$`,
		"links", "spare", "--base", "https://roster.example.com/")
	p.says(2, `--base must be a plain address`, "links", "--base", "roster.example.com")

	watcher := p.watching("final")
	p.says(0, `final .* now runs 12:00-14:30.*Revision`, "overrun", "final", "30m")
	p.says(1, `would replace a pin.*give --force`, "pin", "final", "op-2")
	p.says(0, `add Cup .*mandatory, priority 90.*gains Cup`,
		"add", "Cup", "--group", "soccer", "--start", day+" 14:45", "--length", "45m", "--mandatory")
	if got := p.watching("final"); got != watcher {
		t.Errorf("the final went from %s to %s", watcher, got)
	}

	asked := func(answer string) error {
		root := newRoot()
		root.SetArgs([]string{"delay", "Cup", "15m", "--ask"})
		root.SetIn(strings.NewReader(answer))
		root.SetOut(new(strings.Builder))
		root.SetErr(new(strings.Builder))
		return root.ExecuteContext(t.Context())
	}
	if err := asked("\n"); exitCode(err) != 1 {
		t.Errorf("with no answer it ends with %v", err)
	}
	orStop(t, asked("y\n"))
	p.says(0, `Cup \(.* 15:00-15:45\)`, "cancel", "Cup", "--dry-run")
	p.says(0, `Sent 1 event.*pin final .* to op-2`, "pin", "FINAL", "op-2", "--force")
	p.says(0, `No completed shift starts`, "hours", "--month", day[:7])
}
