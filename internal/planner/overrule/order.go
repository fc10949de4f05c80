// Package overrule turns what a planner says into ordinary events, and tells what comes of them.
package overrule

import (
	"crypto/rand"
	"fmt"
	"strings"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

const source = "/rosterd/planner"

// Planner writes orders against one view of a desk.
type Planner struct {
	// View is nil where the daemon was not asked. Pin, Unpin and Cancel then take ids as they are typed.
	View *desk.View
	Now  time.Time
	// Zone is what to speak in where there is no view.
	Zone *time.Location
}

// Order is the events of one command, with a line for each that says what it does.
type Order struct {
	Events []roster.Event
	Lines  []string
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

// add takes a nil fact for a removal. The id is random, since the same order given again is a new event.
func (p Planner) add(order *Order, verb string, key roster.Key, fact roster.Fact, format string, args ...any) {
	id := verb + "-" + strings.ToLower(rand.Text()[:16])
	order.Events = append(order.Events, roster.Event{Source: source, ID: id, Time: p.Now, Key: key, Fact: fact})
	order.Lines = append(order.Lines, fmt.Sprintf(format, args...))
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
