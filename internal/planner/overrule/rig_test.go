package overrule

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// rig is a real desk on a clock of its own. It starts anew from its store for each step, so whatever an action needs
// has survived a restart.
type rig struct {
	*testing.T
	settings desk.Settings
	store    *store.Memory
	now      time.Time
	view     *desk.View
	// events and messages are all that went in and out.
	events, messages [][]byte

	read    int
	waiting []roster.Event
	end     time.Time
	stop    context.CancelFunc
}

// newRig has planned the facts at midnight on Monday.
func newRig(t *testing.T, facts ...roster.Fact) *rig {
	r := &rig{T: t, settings: desk.DefaultSettings(), store: store.NewMemory(), now: monday}
	r.settings.Threads = 1
	r.settings.Burst = desk.Budget{Iterations: 2}
	r.settings.Tick = desk.Budget{Iterations: 1}
	r.settings.Roll = desk.Budget{Iterations: 5}
	r.feed(facts...)
	return r
}

// feed sends facts as another system would.
func (r *rig) feed(facts ...roster.Fact) {
	for _, fact := range facts {
		id := fmt.Sprint(len(r.events) + len(r.waiting))
		r.waiting = append(r.waiting, roster.Event{Source: "/feed", ID: id, Time: r.now, Key: fact.Key(), Fact: fact})
	}
	r.runFor(5 * time.Second)
}

// at runs on to a time of Monday, or of a later day with more than 24 hours.
func (r *rig) at(clock string) *rig {
	offset, err := time.ParseDuration(clock)
	if err != nil {
		r.Fatal(err)
	}
	r.runFor(monday.Add(offset).Sub(r.now))
	return r
}

func (r *rig) runFor(length time.Duration) {
	r.Helper()
	ctx, stop := context.WithCancel(r.Context())
	defer stop()
	r.end = r.now.Add(length)
	r.stop = stop
	err := desk.Run(ctx, r.settings, desk.Ports{
		Source: r, Sink: r, Store: r.store, Now: func() time.Time { return r.now },
		Observer: desk.Observer{View: func(view *desk.View) { r.view = view }},
	})
	if err != nil {
		r.Fatal(err)
	}
	if broken := r.view.Problem.CheckAt(r.view.Shifts, roster.Floor(r.now)); len(broken) > 0 {
		r.Fatalf("at %s the roster is not legal: %v", r.now, broken)
	}
}

func (r *rig) Seek(context.Context, ingest.Offsets, bool) error { return nil }

func (r *rig) Stored(ingest.Offsets) {}

// Poll gives the waiting events only once the desk is up to date, so that they are no part of an outage.
func (r *rig) Poll(_ context.Context, until time.Time) (ingest.Batch, error) {
	var batch ingest.Batch
	r.read++
	switch {
	case r.read%3 != 0 && len(r.waiting) > 0:
		r.now = r.now.Add(time.Millisecond)
	case len(r.waiting) > 0:
		for _, event := range r.waiting {
			value, err := ingest.Encode(event)
			if err != nil {
				return batch, err
			}
			batch.Records = append(batch.Records, ingest.Record{Offset: int64(len(r.events)), Value: value})
			r.events = append(r.events, value)
		}
		r.waiting = nil
		batch.Next = ingest.Offsets{{}: int64(len(r.events))}
	case until.Before(r.end):
		r.now = slices.MaxFunc([]time.Time{r.now, until}, time.Time.Compare)
	default:
		r.now = r.end
		r.read = 0
		r.stop()
	}
	batch.Through = r.now
	return batch, nil
}

func (r *rig) Send(_ context.Context, records []publish.Record) (publish.Position, error) {
	for _, record := range records {
		r.messages = append(r.messages, record.Value)
	}
	return nil, nil
}

func (r *rig) ReadBack(
	_ context.Context, from publish.Position, _ func([]byte) error,
) (publish.Position, int64, error) {
	return from, 0, nil
}

func (r *rig) planner() Planner {
	return Planner{View: r.view, Now: r.now, Settings: &r.settings, Actor: "desk lead"}
}

// do carries out an action, and holds it to one revision at most, in which all its pins are met.
func (r *rig) do(action Action) Report {
	r.Helper()
	p := r.planner()
	order, err := p.Write(action)
	if err != nil || order.Blocked != "" {
		r.Fatalf("%s: %v %s", action.Command(), err, order.Blocked)
	}
	r.waiting = order.Events
	r.runFor(5 * time.Second)
	replan := p.effects(order, r.view)
	if revisions := r.view.Revision - p.View.Revision; revisions > 1 || order.Unmet(replan) {
		r.Fatalf("%s at %s made %d revisions, and leaves unmet %v", action.Command(), p.Now, revisions, r.view.Unmet)
	}
	return p.Report(order, replan, false)
}

// refused holds an action to an error, or to a block, with these words in it.
func (r *rig) refused(action Action, want string) {
	r.Helper()
	order, err := r.planner().Write(action)
	if got := fmt.Sprint(err, order.Blocked); !strings.Contains(got, want) {
		r.Errorf("%s gives %q, want %q", action.Command(), got, want)
	}
}

// shows holds an operator's shifts to lines such as "08:00-12:00 a b".
func (r *rig) shows(operator string, want ...string) {
	r.Helper()
	words := r.planner().Words()
	var got []string
	for _, shift := range r.view.Shifts {
		if shift.Operator != operator {
			continue
		}
		text := words.Hours(shift.Span)
		for _, held := range shift.Fixtures {
			text += " " + words.Part(held)
		}
		got = append(got, text)
	}
	if !slices.Equal(got, want) {
		r.Errorf("%s has %q, want %q", operator, got, want)
	}
}

// recalls holds each change of the latest revision to the reason that the board gives for it.
func (r *rig) recalls(want string) {
	r.Helper()
	latest := r.view.Recent[0]
	for _, change := range latest.Changes {
		if got := r.planner().Words().Why(change, latest.Causes); got != want {
			r.Errorf("%s changed because %q, want %q", change.Shift().ID, got, want)
		}
	}
}

func person(id string, groups ...string) roster.Operator {
	o := roster.Operator{ID: id, Skills: map[string]roster.Skill{}}
	for _, group := range groups {
		o.Skills[group] = roster.Skill{Level: 50}
	}
	return o
}

func offers(operator string, from, to roster.Minutes) roster.Availability {
	return roster.Availability{ID: fmt.Sprintf("%s-%d", operator, from), Operator: operator, Span: hours(from, to)}
}

func match(id, group string, from, to roster.Minutes) roster.Fixture {
	return roster.Fixture{ID: id, Group: group, Span: hours(from, to), Priority: 100}
}
