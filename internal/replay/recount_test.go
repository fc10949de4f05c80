package replay

import (
	"encoding/json"
	"errors"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/rosterd/rosterd/internal/testkit"
)

// figures are those of a summary that can be counted again from the log and the messages.
type figures struct {
	Priority, Penalty, Consecutive int64
	Shifts, Assigned, Abandoned    int64
	Groups, Workload               float64
	Withdrawn                      int64 `json:"assignments_withdrawn"`
}

func fourPlaces(x float64) float64 { return math.Round(1e4*x) / 1e4 }

func TestTheSummaryAgreesWithASecondCount(t *testing.T) {
	log := generated(t, smallWeek)
	options := optionsFor(t, log)
	s := replayed(t, options)
	ours := figures{
		Priority: int64(s.Work.Priority), Penalty: int64(s.Work.Penalty), Consecutive: int64(s.Work.Consecutive),
		Shifts: int64(s.Work.Shifts), Assigned: int64(s.Work.Assigned), Abandoned: int64(s.Coverage.Abandoned),
		Groups: fourPlaces(s.Work.Groups), Workload: fourPlaces(s.Work.Workload),
		Withdrawn: int64(s.Changes.Withdrawn.Total),
	}
	if again := recount(log, read(t, options.Out, rostersFile)); ours != again || ours.Withdrawn == 0 {
		t.Errorf("the summary has %+v, and a second count %+v", ours, again)
	}

	checker, present := testkit.Shared(t, "tools/referee.py")
	if !present {
		return
	}
	rosters := filepath.Join(options.Out, rostersFile)
	out, err := exec.Command(testkit.Program(t, "python3"), "-B", checker, "log", options.Log, rosters).Output()
	var verdict figures
	if err := errors.Join(err, json.Unmarshal(out, &verdict)); err != nil || ours != verdict {
		t.Errorf("the summary has %+v, and the outside checker %v and\n%s", ours, err, out)
	}
}

// recounter works from the JSON alone and minute by minute, so that it shares no code with the product.
type recounter struct {
	figures
	// facts holds the last upsert of each, by its kind and id.
	facts   map[string]gjson.Result
	removed map[string]bool
	// starts holds the start of each fixture as of the message in hand.
	starts map[string]time.Time
	// reached holds each fixture that had a watcher once it had begun, with the last minute that was watched.
	reached      map[string]string
	busy, length int64
}

// recount takes a log that is in order of time but for its repeats.
func recount(log, rosters string) figures {
	r := recounter{
		facts: map[string]gjson.Result{}, removed: map[string]bool{},
		starts: map[string]time.Time{}, reached: map[string]string{},
	}
	var events []gjson.Result
	seen := map[string]bool{}
	for line := range strings.Lines(log) {
		if event := gjson.Parse(line); !seen[event.Get("id").Str] {
			seen[event.Get("id").Str] = true
			events = append(events, event)
			r.apply(event)
		}
	}
	for line := range strings.Lines(rosters) {
		message := gjson.Parse(line)
		for len(events) > 0 && !events[0].Get("time").Time().After(message.Get("time").Time()) {
			if events[0].Get("type").Str == "fixture.upserted" {
				r.starts[events[0].Get("data.id").Str] = events[0].Get("data.start").Time()
			}
			events = events[1:]
		}
		for _, change := range message.Get("data.changes").Array() {
			r.countChange(change, message)
		}
		if shift := message.Get("data.shift"); shift.Exists() {
			r.countShift(shift)
		}
	}
	for id, reached := range r.reached {
		if !r.removed["fixture/"+id] && reached < r.facts["fixture/"+id].Get("end").Str {
			r.Abandoned++
		}
	}
	r.Groups = fourPlaces(r.Groups / float64(r.Shifts))
	r.Workload = fourPlaces(float64(r.busy) / float64(r.length))
	return r.figures
}

func (r *recounter) apply(event gjson.Result) {
	kind, verb, _ := strings.Cut(event.Get("type").Str, ".")
	key := kind + "/" + event.Get("data.id").Str
	r.removed[key] = verb == "removed"
	if !r.removed[key] {
		r.facts[key] = event.Get("data")
	}
}

func idsIn(shift gjson.Result) map[string]bool {
	ids := map[string]bool{}
	for _, id := range shift.Get("fixtures.#.id").Array() {
		ids[id.Str] = true
	}
	return ids
}

func (r *recounter) countChange(change, message gjson.Result) {
	kept := idsIn(change.Get("after"))
	for id := range idsIn(change.Get("before")) {
		if !kept[id] {
			r.Withdrawn++
		}
		if _, noted := r.reached[id]; !noted && r.starts[id].Before(message.Get("time").Time()) {
			r.reached[id] = ""
		}
	}
}

func (r *recounter) countShift(shift gjson.Result) {
	minute := func(value gjson.Result) int64 { return value.Time().Unix() / 60 }
	skills := r.facts["operator/"+shift.Get("operator").Str].Get("skills").Map()
	groups, busy := map[string]bool{}, map[int64]bool{}
	for _, held := range shift.Get("fixtures").Array() {
		id := held.Get("id").Str
		if until := held.Get("until"); until.Exists() {
			r.reached[id] = max(r.reached[id], until.Str)
			continue
		}
		r.reached[id] = max(r.reached[id], held.Get("end").Str)
		fixture := r.facts["fixture/"+id]
		group := fixture.Get("group").Str
		groups[group] = true
		r.Assigned++
		r.Priority += fixture.Get("priority").Int()
		r.Penalty += max(0, fixture.Get("skill").Int()-skills[group].Get("level").Int())
		if idsIn(shift)[fixture.Get("follows").Str] {
			r.Consecutive++
		}
		for at := max(minute(held.Get("start")), minute(held.Get("from"))); at < minute(held.Get("end")); at++ {
			busy[at] = true
		}
	}
	r.Shifts++
	r.Groups += float64(len(groups))
	r.busy += int64(len(busy))
	r.length += minute(shift.Get("end")) - minute(shift.Get("start"))
}
