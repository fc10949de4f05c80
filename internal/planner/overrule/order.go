// Package overrule turns what a planner says into ordinary events, and tells what comes of them.
package overrule

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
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
)

// Planner writes orders against one view of a desk.
type Planner struct {
	// View is nil where the daemon was not asked. Ids are then taken as they are typed.
	View *desk.View
	Now  time.Time
	// Zone is what to speak in where there is no view.
	Zone *time.Location
	// ReadLog reads the desk's input topics, for what a view does not hold: fixtures that were removed, or lie
	// beyond the window. It is called at most once for an order.
	ReadLog func(each func(roster.Event)) error
}

// Order is the events of one command, with a line for each that says what it does.
type Order struct {
	Events []roster.Event
	Lines  []string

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
	return describe.Words{Location: explain.Zone(p.View), Problem: p.View.Problem}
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
	order.Events = append(order.Events, event)
	order.Lines = append(order.Lines, line)
}

func randomID() string { return strings.ToLower(rand.Text()[:16]) }

// exclusionID follows from what is excluded, so that an order can be undone without asking the daemon.
// It is a digest because two whole ids may be too long for one.
func exclusionID(verb, fixture, operator string) string {
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %q", fixture, operator))
	return fmt.Sprintf("%s%s-%x", idPrefix, verb, digest[:10])
}

// Validate reads each event as the daemon would, so that none is sent only to be rejected.
func (o Order) Validate() error {
	for _, event := range o.Events {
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
