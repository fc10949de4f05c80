// Package overrule turns what a planner says into ordinary events, and tells what comes of them.
package overrule

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

const (
	source = "/rosterd/planner"
	// idPrefix starts the id of each absence and exclusion that a planner sends. No import makes such an id,
	// so none replaces or removes them.
	idPrefix = "planner-"

	maxActorBytes = 200
)

// Planner writes orders against one view of a desk.
type Planner struct {
	// View is nil where the daemon was not asked. Ids are then taken as they are typed.
	View *desk.View
	Now  time.Time
	// Zone is what to speak in, and to read times in. With none it is the desk's.
	Zone *time.Location
	// Actor is who gives the orders. Each event names them.
	Actor string
	// Settings stand in for those that the view of an older daemon lacks. With none, the defaults do.
	Settings *desk.Settings
	// ReadLog reads the desk's input topics, for what a view does not hold: fixtures that were removed, or lie
	// beyond the window. It is called at most once for an order.
	ReadLog func(each func(roster.Event)) error
}

// Order is the events of one command, with lines that say what they do.
type Order struct {
	// Title says it all in one line.
	Title  string
	Events []roster.Event
	Lines  []string
	// Notes are sentences on what the planner might not expect.
	Notes []string
	// Blocked, where set, is why the order is to be sent only by force.
	Blocked string

	// cause, where set, is what to give as the reason for each change that the events make.
	cause string
	// operator, fixtures and shifts are what it is about, to tell its effects from other changes.
	operator string
	fixtures []string
	shifts   []string
}

// Moot is the error for an order that is well formed and could have no effect.
type Moot string

func (m Moot) Error() string { return string(m) }

// Words speaks in the desk's zone, with its names.
func (p Planner) Words() describe.Words {
	if p.View == nil {
		return describe.Words{Location: p.Zone}
	}
	return describe.Words{Location: cmp.Or(p.Zone, explain.Zone(p.View)), Problem: p.View.Problem}
}

func (p Planner) put(order *Order, verb string, fact roster.Fact, format string, args ...any) {
	p.add(order, verb, roster.Event{Key: fact.Key(), Fact: fact}, fmt.Sprintf(format, args...))
}

func (p Planner) remove(order *Order, verb string, key roster.Key, format string, args ...any) {
	p.add(order, verb, roster.Event{Key: key}, fmt.Sprintf(format, args...))
}

// add gives the event a random id, since the same order given again is a new event.
func (p Planner) add(order *Order, verb string, event roster.Event, line string) {
	event.Source = source
	event.ID = verb + "-" + randomID()
	event.Time = p.Now
	event.Actor = p.Actor
	order.Events = append(order.Events, event)
	if line != "" {
		order.Lines = append(order.Lines, line)
	}
}

func (o *Order) note(format string, args ...any) {
	o.Notes = append(o.Notes, fmt.Sprintf(format, args...))
}

// clone shares nothing that adding to the order would change.
func (o Order) clone() Order {
	o.Events = slices.Clone(o.Events)
	o.Lines = slices.Clone(o.Lines)
	o.Notes = slices.Clone(o.Notes)
	o.fixtures = slices.Clone(o.fixtures)
	return o
}

func (p Planner) minute() roster.Minute { return roster.Floor(p.Now) }

func randomID() string { return strings.ToLower(rand.Text()[:describe.RandomLength]) }

// exclusionID follows from what is excluded, so that an order can be undone without asking the daemon.
// It is a digest because two whole ids may be too long for one.
func exclusionID(verb, fixture, operator string) string { return derivedID(verb, fixture, operator) }

// derivedID is the same for the same verb and texts.
func derivedID(verb, first, second string) string {
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %q", first, second))
	return fmt.Sprintf("%s%s-%x", idPrefix, verb, digest[:10])
}

// Validate reads each event as the daemon would, so that none is sent only to be rejected.
func (o Order) Validate() error {
	for _, event := range o.Events {
		if len(event.Actor) > maxActorBytes || describe.Text(event.Actor) != event.Actor {
			return fmt.Errorf("the name of who acts must be one line of at most %d bytes", maxActorBytes)
		}
		value, err := ingest.Encode(event)
		if err == nil {
			_, _, err = ingest.Decode(ingest.Record{Value: value})
		}
		if err != nil {
			return fmt.Errorf("%s %.60q: %w", event.Key.Kind, event.Key.ID, err)
		}
	}
	return nil
}
