//go:build unix

package e2e

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/roster"
)

// brisk makes revisions frequent and cheap, so that a fault is likely to strike in the middle of one.
// With no grace, a shift that a sick call ends is paid at once.
var brisk = []string{
	"--horizon-grace", "0s",
	"--replan-quiet", "30ms", "--replan-max-wait", "150ms", "--replan-roll-iterations", "20", "--solver-threads", "1",
}

// The slow pace is for tests that mostly wait, in which the quick one would keep a core busy.
const quickPace, slowPace = 80, 400

// world is all that one desk's producers and consumers know. It learns nothing from the daemon but its messages.
type world struct {
	t      testing.TB
	client *kafkaconn.Client
	config *config.Config
	desk   config.Desk
	// produce returns once events are acknowledged, and consume reads the rosters topic from its start.
	produce  func(context.Context, ...roster.Event) error
	consume  func() ([][]byte, error)
	lastRead [][]byte
	// live is the consumer, where useFranz has started one.
	live *liveConsumer

	random *rand.Rand
	// pace is the longest pause between two events of the traffic, in milliseconds.
	pace int
	// plan is the generated days, facts what is true now, and sent the events that made it so.
	plan, facts *roster.Problem
	sent        []roster.Event
	// atWork are the shifts under way that nobody has called in sick for, and sentHome the others.
	atWork, sentHome []string
}

// newWorld takes the settings that the desk's daemons are given.
func newWorld(t testing.TB, brokers, desk string, settings []string) *world {
	t.Helper()
	w := &world{
		t: t, config: loadSettings(t, settings), random: rand.New(rand.NewPCG(1, 2)), facts: roster.NewProblem(),
		pace: quickPace,
	}
	connection := w.config.Kafka
	connection.Brokers = strings.Split(brokers, ",")
	w.client = kafkatest.Connect(t, connection)
	var err error
	w.desk, err = w.config.Desk(desk)
	must(t, err)
	must(t, w.client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Partitions: 3}, w.desk.Topics.All()...))
	w.produce, w.consume = produce.New(w.client, w.desk.Topics).Events, w.readRosters
	t.Cleanup(w.save)
	return w
}

func today() time.Time { return time.Now().UTC().Truncate(24 * time.Hour) }

// open sends three generated days, and adopts some shifts that are under way. A
// sick call ends one of those at once, so that a test need not wait hours to see pay.
func (w *world) open(underWay int) *world {
	w.t.Helper()
	w.plan = sample.Problem(sample.Size{Hours: 72, Availabilities: 18, Fixtures: 150, Start: today().AddDate(0, 0, 1)},
		1)
	facts, now := w.plan.Facts(), roster.Floor(time.Now())
	for i := range underWay {
		id, hours := fmt.Sprint("at-work-", i), roster.Span{Start: now - 60, End: now + 240}
		facts = append(facts,
			roster.Operator{ID: id, Skills: map[string]roster.Skill{"none": {Level: 50}}},
			roster.Availability{ID: id, Operator: id, Span: hours},
			roster.AdoptedShift{
				Shift: roster.Shift{ID: id, Operator: id, Span: hours}, Plan: "e2e", PlanShifts: underWay,
			})
		w.atWork = append(w.atWork, id)
	}
	must(w.t, w.send(w.t.Context(), upserts(facts)...))
	return w
}

func upserts(facts []roster.Fact) []roster.Event {
	events := make([]roster.Event, len(facts))
	for i, fact := range facts {
		events[i] = roster.Event{Key: fact.Key(), Fact: fact}
	}
	return events
}

func withdrawal(availability string) roster.Event {
	return roster.Event{Key: roster.Key{Kind: roster.KindAvailability, ID: availability}}
}

// send names and dates events, and tries until they are acknowledged, as any producer would through an outage.
func (w *world) send(ctx context.Context, events ...roster.Event) error {
	for i := range events {
		events[i].Source = "/e2e"
		events[i].ID = fmt.Sprint("e", len(w.sent)+i)
		events[i].Time = time.Now()
	}
	for began := time.Now(); ; {
		err := w.produce(ctx, events...)
		if err == nil {
			break
		}
		if time.Since(began) > testkit.Patience || !kafkaconn.Pause(ctx, kafkaconn.RetryPause) {
			return err
		}
	}
	for _, event := range events {
		w.sent = append(w.sent, event)
		if event.Fact == nil {
			w.facts.Remove(event.Key)
		} else if event.Key.Kind != roster.KindShift {
			w.facts.Put(event.Fact)
		}
	}
	return nil
}

func pick[V any](random *rand.Rand, from map[string]V) V {
	ids := slices.Sorted(maps.Keys(from))
	return from[ids[random.IntN(len(ids))]]
}

// news is one change. Most add a fact of their own, so that a later one cannot hide the loss of an earlier.
func (w *world) news() roster.Event {
	switch roll := w.random.IntN(20); {
	case roll == 0 && len(w.atWork) > 2: // some are kept for callInSick
		return w.sendHome()
	case roll < 8:
		availability := pick(w.random, w.plan.Availabilities)
		if _, available := w.facts.Availabilities[availability.ID]; available {
			return withdrawal(availability.ID)
		}
		return roster.Event{Key: availability.Key(), Fact: availability}
	default:
		fixture := pick(w.random, w.plan.Fixtures)
		fixture.ID = fmt.Sprint("extra-", len(w.sent))
		fixture.Follows = ""
		fixture.Priority = w.random.IntN(100)
		return roster.Event{Key: fixture.Key(), Fact: fixture}
	}
}

func (w *world) sendHome() roster.Event {
	id := w.atWork[0]
	w.atWork, w.sentHome = w.atWork[1:], append(w.sentHome, id)
	return withdrawal(id)
}

// traffic sends news until the function that it returns is called. The world's facts are its alone until then.
func (w *world) traffic() (stop func()) {
	ctx, cancel := context.WithCancel(w.t.Context())
	var running sync.WaitGroup
	running.Go(func() {
		for kafkaconn.Pause(ctx, time.Duration(w.random.IntN(w.pace))*time.Millisecond) {
			if err := w.send(w.t.Context(), w.news()); err != nil && w.t.Context().Err() == nil {
				w.t.Errorf("the traffic stopped: %v", err)
				return
			}
		}
	})
	stop = func() {
		cancel()
		running.Wait()
	}
	w.t.Cleanup(stop)
	return stop
}

// callInSick takes away a published shift of the generated days, ends one that is under way, and waits for both.
func (w *world) callInSick() {
	w.t.Helper()
	before := w.settle()
	shifts := before.Roster()
	victim := shifts[len(shifts)-1].ID
	must(w.t, w.send(w.t.Context(), withdrawal(victim), w.sendHome()))
	after := w.settle()
	if after.Revision() <= before.Revision() || slices.ContainsFunc(after.Roster(), func(s roster.Shift) bool {
		return s.ID == victim
	}) {
		w.t.Fatalf("shift %s stands at revision %d, after its sick call at revision %d",
			victim, after.Revision(), before.Revision())
	}
}
