//go:build unix

package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

func loadSettings(t testing.TB, args []string) *config.Config {
	t.Helper()
	flags := pflag.NewFlagSet("rosterd", pflag.ContinueOnError)
	config.AddFlags(flags)
	must(t, flags.Parse(args))
	c, err := config.Load("", flags)
	must(t, err)
	return c
}

// consumer is one who skips repeats, and applies the rest in order.
type consumer struct {
	publish.Fold
	sequences map[string]int64
	paid      map[string]bool
	// repeats are the ids of the operators' messages that came again. Plans are left out, since a desk repeats its last
	// on purpose where the journal cannot wait.
	repeats []string
}

func (w *world) readRosters() (values [][]byte, err error) {
	err = kafkalog.Range(w.t.Context(), w.client, []string{w.desk.Topics.Rosters}, time.Time{}, time.Time{},
		func(record ingest.Record, _ time.Time) error {
			values = append(values, record.Value)
			return nil
		})
	return values, err
}

// follow folds messages, and fails the test at whatever no later message could put right.
func (w *world) follow(values [][]byte) *consumer {
	w.t.Helper()
	c, seen := &consumer{sequences: map[string]int64{}, paid: map[string]bool{}}, map[string][]byte{}
	for _, value := range values {
		m, err := publish.Decode(value)
		must(w.t, err)
		if first, repeat := seen[m.ID]; repeat && !bytes.Equal(first, value) {
			w.t.Fatalf("the id %s was used twice:\n%s\n%s", m.ID, first, value)
		} else if repeat {
			if m.PlanPublished == nil {
				c.repeats = append(c.repeats, m.ID)
			}
			continue
		}
		seen[m.ID] = value
		if fresh, err := c.Apply(m); err != nil || !fresh {
			w.t.Fatalf("%s is out of order (%v)", m.ID, err)
		}
		if operator, sequence, ok := m.Sequence(); ok {
			c.sequences[operator] = sequence
		}
		if done := m.ShiftCompleted; done != nil && c.paid[done.Shift.ID] {
			w.t.Fatalf("shift %s is paid twice", done.Shift.ID)
		} else if done != nil {
			c.paid[done.Shift.ID] = true
		}
	}
	return c
}

func (w *world) stored() (*desk.View, error) {
	backend, err := daemon.OpenStore(w.config, w.desk)
	if err != nil {
		return nil, err
	}
	defer backend.Close() //nolint:errcheck // it was only read
	snapshot, err := backend.Read(w.t.Context())
	if err != nil {
		return nil, err
	}
	if len(snapshot.Outbox) > 0 {
		return nil, errors.New("the outbox is not empty")
	}
	return desk.Stored(w.desk.Settings, snapshot)
}

// audit says what is not yet so of the promise: no acknowledged event is lost, each shift that
// has ended is paid, and a consumer holds exactly the stored roster, which keeps every rule.
func (w *world) audit() (*consumer, error) {
	view, err := w.stored()
	if err != nil {
		return nil, err
	}
	values, err := w.consume()
	if err != nil {
		return nil, err
	}
	w.lastRead = values
	c := w.follow(values)
	held := c.Roster()
	stored := slices.DeleteFunc(view.Shifts, func(s roster.Shift) bool { return view.Completed[s.ID] })
	roster.SortShifts(stored)
	switch {
	case !maps.Equal(view.Problem.Fixtures, w.facts.Fixtures):
		return nil, fmt.Errorf("the store has %d fixtures, which are not the %d that were sent",
			len(view.Problem.Fixtures), len(w.facts.Fixtures))
	case !slices.Equal(slices.Sorted(maps.Keys(view.Problem.Availabilities)),
		slices.Sorted(maps.Keys(w.facts.Availabilities))):
		return nil, errors.New("the store's availabilities are not those that were sent")
	case !slices.ContainsFunc(held, func(s roster.Shift) bool { return len(s.Fixtures) > 0 }):
		return nil, errors.New("no fixture is rostered")
	case !slices.EqualFunc(held, stored, roster.Shift.Equal) || c.Revision() != view.Revision ||
		!maps.Equal(c.sequences, view.Sequences):
		return nil, fmt.Errorf("the consumer's roster, at revision %d, is not the stored one, at %d",
			c.Revision(), view.Revision)
	case !slices.Equal(slices.Sorted(maps.Keys(c.paid)), slices.Sorted(slices.Values(w.sentHome))):
		return nil, fmt.Errorf("the shifts %v have ended, and %v are paid",
			w.sentHome, slices.Sorted(maps.Keys(c.paid)))
	}
	if broken := w.facts.Check(held); len(broken) > 0 {
		return nil, fmt.Errorf("the roster breaks a rule: %v", broken[0])
	}
	return c, nil
}

// settle waits until the audit passes.
func (w *world) settle() *consumer {
	w.t.Helper()
	for began := time.Now(); ; time.Sleep(50 * time.Millisecond) {
		c, err := w.audit()
		if err == nil {
			return c
		}
		if time.Since(began) > testkit.Patience {
			w.t.Fatalf("after %v, %v", testkit.Patience, err)
		}
	}
}

// verify holds the store to what a rebuild would give, as the command does.
func (w *world) verify() {
	w.t.Helper()
	drill, err := daemon.Verify(w.t.Context(), w.config, w.desk, w.client)
	must(w.t, err)
	if len(drill.Differences) > 0 || drill.Events < int64(len(w.sent)) {
		w.t.Errorf("a rebuild read %d of %d events, and differs in %q", drill.Events, len(w.sent), drill.Differences)
	}
}

// save writes what an outside checker needs, where -keep asks for it.
func (w *world) save() {
	if *keep == "" {
		return
	}
	dir := filepath.Join(*keep, w.t.Name(), w.desk.Name)
	must(w.t, os.MkdirAll(dir, 0o750))
	var events bytes.Buffer
	must(w.t, sample.WriteLog(&events, w.sent))
	must(w.t, os.WriteFile(filepath.Join(dir, "events.jsonl"), events.Bytes(), 0o600))
	must(w.t, os.WriteFile(filepath.Join(dir, "rosters.jsonl"), append(bytes.Join(w.lastRead, []byte("\n")), '\n'),
		0o600))
}
