// Package importer turns a planner's table or calendar into events.
package importer

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/roster"
)

const source = "/rosterd/import"

// Options supply what the file lacks.
type Options struct {
	// At is the time of the events.
	At time.Time
	// Layout needs no Fields, SheetNames or Log.
	Layout   table.Options
	Dates    dates.Options
	Duration time.Duration
	Until    time.Time
	Group    string
	// Priority and Level are nil where they are not given.
	Priority, Level *int
	Operator        string
	// IDPrefix keeps the ids of one file apart from those of another.
	IDPrefix string
	// SkipUnscheduled removes a fixture whose date or time is not set, where it would be an error.
	SkipUnscheduled bool
	// Daily makes one availability of each day in a run of whole days.
	Daily bool
	// Previous holds the facts of an earlier import. Those of this kind that the file lacks are removed.
	Previous []roster.Fact
	Log      *slog.Logger
}

// entry is what the file says about one id. With no fact, it is a removal.
type entry struct {
	id    string
	fact  roster.Fact
	place string
}

// Events reads a whole file. It gives no event unless every row is valid.
func Events(kind roster.Kind, data []byte, options Options) ([]roster.Event, error) {
	var entries []entry
	var err error
	switch kind {
	case roster.KindFixture:
		entries, err = fixtures(data, options)
	case roster.KindAvailability:
		entries, err = availabilities(data, options)
	case roster.KindOperator:
		entries, err = operators(data, options)
	default:
		err = fmt.Errorf("a %s cannot be imported", kind)
	}
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, errors.New("there is nothing to import: no row under the header, or no event in the calendar")
	}
	return asEvents(kind, entries, options)
}

func asEvents(kind roster.Kind, entries []entry, options Options) ([]roster.Event, error) {
	var events []roster.Event
	var faults faults
	first := map[string]entry{}
	for _, e := range entries {
		if earlier, twice := first[e.id]; twice {
			if reflect.DeepEqual(earlier.fact, e.fact) {
				options.Log.Warn("passing over a copy", "place", e.place, "of", earlier.place)
			} else {
				faults.add(fmt.Errorf("%s: the id %.60q is also that of %s: correct one, or have ids made with --column id=", e.place, e.id, earlier.place))
			}
			continue
		}
		first[e.id] = e
		event, err := newEvent(kind, e, options.At)
		if err != nil {
			faults.add(fmt.Errorf("%s: %w", e.place, err))
		}
		events = append(events, event)
	}
	for _, fact := range options.Previous {
		if _, kept := first[fact.Key().ID]; !kept && fact.Key().Kind == kind {
			event, err := newEvent(kind, entry{id: fact.Key().ID}, options.At)
			faults.add(err)
			events = append(events, event)
		}
	}
	if err := faults.err(); err != nil {
		return nil, err
	}
	return events, nil
}

// newEvent holds the entry to the daemon's own decoder. The event's id covers its time as well as its
// content, so that a correction back to an earlier value is not taken for a repeat.
func newEvent(kind roster.Kind, e entry, at time.Time) (event roster.Event, err error) {
	event = roster.Event{Source: source, Time: at, Key: roster.Key{Kind: kind, ID: e.id}}
	var data []byte
	if e.fact == nil {
		if data, err = json.Marshal(map[string]string{"id": e.id}); err == nil {
			_, err = roster.DecodeRemoval(kind, data)
		}
	} else if data, err = json.Marshal(e.fact); err == nil {
		event.Fact, _, err = roster.DecodeFact(kind, data)
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %s %s", at.UTC().Format(time.RFC3339Nano), kind, data))
	event.ID = fmt.Sprintf("%x", sum[:12])
	return event, err
}

// occurrences reads a calendar, less exclusions so old that nobody still plans for them.
func occurrences(data []byte, options Options) ([]calendar.Occurrence, error) {
	all, err := calendar.Read(data, calendar.Options{
		Dates: options.Dates, Duration: options.Duration, Until: options.Until, Now: options.At, Encoding: options.Layout.Encoding, Log: options.Log,
	})
	yearAgo := options.At.AddDate(-1, 0, 0)
	return slices.DeleteFunc(all, func(o calendar.Occurrence) bool { return o.Excluded && o.End.Before(yearAgo) }), err
}
