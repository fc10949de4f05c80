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
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/meaning"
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
	Codes    meaning.Codes
	Duration time.Duration
	Until    time.Time
	Group    string
	// Priority and Level are nil where they are not given.
	Priority, Level *int
	Operator        string
	// Preset is that of the rulesets that a table gives, and of operators who name no ruleset.
	Preset string
	// IDPrefix keeps the ids of one file apart from those of another.
	IDPrefix string
	// SkipUnscheduled removes a fixture whose date or time is not set, where it would be an error.
	SkipUnscheduled bool
	// Daily makes one availability of each day in a run of whole days.
	Daily bool
	// Previous is what was imported before, if known. Ids stay as they were, and what the file has lost is removed.
	Previous *Previous
	Log      *slog.Logger

	// kind is what the file is read as, and own what Previous holds of the same file.
	kind roster.Kind
	own  []*sent
	// nameless lets a table of fixtures lack names, to find out what else it lacks.
	nameless bool
}

// entry is what the file says about one fact. With no fact, it is a removal.
type entry struct {
	key   roster.Key
	fact  roster.Fact
	place string
	// number is a fixture's running number, if it has one.
	number int
	// lost marks the removal of what the file no longer has.
	lost bool
	// dispensable says that the entry is passed over, and does not refuse the file, if the daemon would reject it.
	dispensable bool
}

var errNothing = errors.New("there is nothing to import: no row under the header, or no event in the calendar")

// Events reads a whole file. It gives no event unless every row is valid, and its error names every flag that the
// file needs.
func Events(kind roster.Kind, data []byte, options Options) ([]roster.Event, error) {
	options.kind = kind
	options.own = options.Previous.ownedBy(options)
	entries, err := read(data, options)
	if err != nil {
		trial := options
		trial.Log = slog.New(slog.DiscardHandler)
		return nil, faults.Complete(err, trial.assume, func() error {
			_, err := read(data, trial)
			return err
		})
	}
	lost, err := lostEntries(entries, options)
	if err != nil {
		return nil, err
	}
	return asEvents(append(entries, lost...), options)
}

func read(data []byte, options Options) ([]entry, error) {
	switch options.kind {
	case roster.KindFixture:
		return fixtures(data, options)
	case roster.KindAvailability, roster.KindAbsence:
		return staffTimes(data, options)
	case roster.KindOperator:
		return operators(data, options)
	case roster.KindRuleset:
		return rulesets(data, options)
	}
	return nil, fmt.Errorf("a %s cannot be imported", options.kind)
}

// assume guesses a flag that is missing, as dates.Options.Assume does.
func (o *Options) assume(flag string) bool {
	switch flag {
	case "--group":
		o.Group = "any"
	case "--priority":
		o.Priority = new(1)
	case "--operator":
		o.Operator = "anybody"
	case "--duration":
		o.Duration = time.Hour
	case "--column name":
		o.nameless = true
	default:
		return o.Dates.Assume(flag) || o.Codes.Assume(flag)
	}
	return true
}

func asEvents(entries []entry, options Options) ([]roster.Event, error) {
	var events []roster.Event
	var found faults.List
	first := map[roster.Key]entry{}
	for _, e := range entries {
		earlier, twice := first[e.key]
		switch {
		case twice && reflect.DeepEqual(earlier.fact, e.fact):
			options.Log.Warn("passing over a copy", "place", e.place, "of", earlier.place)
			continue
		case twice:
			found.Add(fmt.Errorf("%s: the id %.60q is also that of %s: correct one, or have ids made with --column id=",
				e.place, e.key.ID, earlier.place))
			continue
		}
		first[e.key] = e
		event, err := newEvent(e, options)
		switch {
		case err == nil:
			events = append(events, event)
		case e.dispensable:
			options.Log.Warn("passing over an event that cannot be planned", "place", e.place, "reason", err)
		default:
			found.Add(fmt.Errorf("%s: %w", e.place, err))
		}
	}
	if err := found.Err(); err != nil {
		return nil, err
	}
	return events, nil
}

// newEvent holds the entry to the daemon's own decoder. The event's id covers its time as well as its
// content, so that a correction back to an earlier value is not taken for a repeat.
func newEvent(e entry, options Options) (roster.Event, error) {
	event := roster.Event{Source: source, Time: options.At, Key: e.key}
	var content any = e.fact
	if e.fact == nil {
		content = map[string]string{"id": e.key.ID}
	}
	data, err := json.Marshal(content)
	switch {
	case err != nil:
	case e.fact == nil:
		_, err = roster.DecodeRemoval(e.key.Kind, data)
	default:
		event.Fact, _, err = roster.DecodeFact(e.key.Kind, data)
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %s %s", options.At.UTC().Format(time.RFC3339Nano), e.key.Kind, data))
	event.ID = fmt.Sprintf("%x%s", sum[:12], tagOf(e, options))
	return event, err
}

// occurrences reads a calendar, less exclusions so old that nobody still plans for them.
func occurrences(data []byte, options Options) ([]calendar.Occurrence, error) {
	all, err := calendar.Read(data, calendar.Options{
		Dates: options.Dates, Duration: options.Duration, Until: options.Until, Now: options.At,
		Encoding: options.Layout.Encoding, Log: options.Log,
	})
	// A calendar whose last event was deleted is empty, and an earlier import shows that it is the right file.
	if err == nil && len(all) == 0 && len(options.own) == 0 {
		return nil, errNothing
	}
	yearAgo := options.At.AddDate(-1, 0, 0)
	return slices.DeleteFunc(all, func(o calendar.Occurrence) bool { return o.Excluded && o.End.Before(yearAgo) }), err
}
