package desk

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

func clock(hour float64) time.Time { return hours(hour, hour).Start.Time() }

func (r *rig) keepLog() *strings.Builder {
	var log strings.Builder
	r.ports.Log = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn}))
	return &log
}

// paid is a shift's completion and its time.
func (r *rig) paid(shift string) (publish.ShiftCompleted, time.Time) {
	r.t.Helper()
	for _, m := range r.messages() {
		if m.ShiftCompleted != nil && m.ShiftCompleted.Shift.ID == shift {
			return *m.ShiftCompleted, m.Time
		}
	}
	r.t.Fatalf("shift %s was not paid", shift)
	return publish.ShiftCompleted{}, time.Time{}
}

func TestTimeAwayIsUnpaidForAConsumerThatKnowsOnlyBreaks(t *testing.T) {
	r := staffed(t)
	r.upsert(clock(10.5), roster.Absence{ID: "dentist", Operator: "darts", Span: hours(11, 11.5)})
	r.runFor(9 * time.Hour)
	paid, at := r.paid("av-darts")
	if paid.ShiftMinutes != 240 || paid.BreakMinutes != 30 || paid.AwayMinutes != 30 || !at.Equal(clock(14.25)) {
		t.Errorf("at %s it paid %+v", at, paid)
	}
}

func overrun() []roster.Fact {
	return []roster.Fact{
		roster.Availability{ID: "av-darts", Operator: "darts", Span: hours(10, 16)},
		roster.Fixture{ID: "darts-2", Group: "darts", Span: hours(12, 14.5), Priority: 10},
	}
}

func TestAnOverrunInTheLastSecondOfGraceIsPaid(t *testing.T) {
	r := staffed(t)
	r.upsert(clock(14.25).Add(-100*time.Millisecond), overrun()...)
	r.runFor(9 * time.Hour)
	if paid, at := r.paid("av-darts"); paid.ShiftMinutes != 270 || !at.Equal(clock(14.75)) {
		t.Errorf("at %s it paid %+v", at, paid)
	}
}

func TestAnEventAfterTheGraceIsWarnedOfByShift(t *testing.T) {
	r := staffed(t)
	log := r.keepLog()
	r.upsert(clock(14.25).Add(time.Second), overrun()[1])
	r.runFor(9 * time.Hour)
	if paid, _ := r.paid("av-darts"); paid.ShiftMinutes != 240 || !strings.Contains(log.String(), "shift=av-darts") {
		t.Errorf("it paid %+v, and logged %s", paid, log)
	}
	r.store.RollBack(store.Snapshot{})
	r.runFor(time.Minute)
	if strings.Count(log.String(), "too late") != 1 {
		t.Errorf("after a rebuild the log is %s", log)
	}
}

func TestASickCallCanBeTakenBackAfterARestartOrARebuild(t *testing.T) {
	for _, lost := range []bool{false, true} {
		r := staffed(t)
		sick := roster.Absence{ID: "sick", Operator: "darts", Span: hours(0, 24)}
		r.upsert(r.now, sick)
		r.runFor(time.Minute)
		if holds(r.view.Shifts, "av-darts") {
			t.Fatal("the sick call left the shift")
		}
		if lost {
			r.store.RollBack(store.Snapshot{})
		}
		r.produceEvent(roster.Event{Time: clock(9), Key: sick.Key()})
		r.runFor(9 * time.Hour)
		if paid, _ := r.paid("av-darts"); paid.ShiftMinutes != 240 || len(paid.Shift.Fixtures) != 2 {
			t.Errorf("with the store lost %v, it paid %+v", lost, paid)
		}
	}
}

func TestALongWeekAndALongAvailabilityAreEachWarnedOfOnce(t *testing.T) {
	for preset, warnings := range map[string]int{"": 1, "eu": 0} {
		r := newRig(t)
		log := r.keepLog()
		r.settings.Tick.Iterations = 0
		if rules, ok := roster.PresetRules(preset); ok {
			r.upsert(morning, roster.Ruleset{ID: roster.DefaultRuleset, Preset: preset, Rules: rules})
		}
		r.upsert(morning,
			roster.Operator{ID: "op", Skills: map[string]roster.Skill{"darts": {Level: 50}}},
			roster.Operator{ID: "idle", Skills: map[string]roster.Skill{"chess": {Level: 50}}},
			roster.Availability{ID: "all-week", Operator: "idle", Span: hours(0, 168)})
		for day := range 7 {
			id, start := fmt.Sprint("day", day), float64(24*day+10)
			r.upsert(morning,
				roster.Availability{ID: id, Operator: "op", Span: hours(start, start+9)},
				roster.Fixture{ID: id + "a", Group: "darts", Span: hours(start, start+4), Priority: 50},
				roster.Fixture{ID: id + "b", Group: "darts", Span: hours(start+5, start+9), Priority: 50})
		}
		r.runFor(5 * 24 * time.Hour)
		text := log.String()
		if strings.Count(text, "eu, uk") != warnings || strings.Count(text, "holds only one shift") != 1 {
			t.Errorf("with the preset %q the log is %s", preset, text)
		}
	}
}
