package desk

import (
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
)

// Observer is told what a desk does, from the desk's own goroutine. Any of its functions may be nil.
type Observer struct {
	// Consuming is called once the store is loaded and the input has been read to its end.
	Consuming func()
	// Event is called for each record read. The event is zero where the record could not be decoded.
	Event func(event roster.Event, outcome horizon.Outcome)
	// Committing is called when a replan has been decided, before its commit.
	Committing func(horizon.Trigger)
	// Replan is called once a replan's messages have been acknowledged, also where there were none.
	Replan func(Replan)
	// View is called before Consuming, and then whenever there is something new to show.
	// The view is never changed afterwards.
	View func(*View)
	// Outbox is called with the number of records that are committed and not yet acknowledged.
	Outbox func(depth int)
	// RejectedWriteFailed is called each time that a write to the rejected topic fails.
	RejectedWriteFailed func()
}

// Replan is the account of one replan.
type Replan struct {
	Trigger horizon.Trigger `json:"trigger"`
	// At is the instant that it planned from.
	At time.Time `json:"at"`
	// Revision is 0 where nothing was published.
	Revision int64           `json:"revision"`
	Changes  []roster.Change `json:"changes"`
	// Score is that of the open days.
	Score roster.Score   `json:"score"`
	Unmet []roster.Unmet `json:"unmet"`
	// Causes says in a few words what each event that is named in Changes did, by the event's id.
	Causes map[string]string `json:"causes,omitempty"`
	// Names holds the names of the fixtures in Changes, since the facts may lose them. Only a view's revisions have it.
	Names map[string]string `json:"names,omitempty"`
	// OpenFixtures and OpenPriority are what there was to cover on the open days.
	OpenFixtures int `json:"open_fixtures"`
	OpenPriority int `json:"open_priority"`
	Iterations   int `json:"iterations"`
	// Took is the replan's own time on this machine, whatever the desk's clock says.
	Took time.Duration `json:"took_ns"`
	// Waited is from reading the first change that it served to the acknowledgement. It is 0 with no change.
	Waited time.Duration `json:"waited_ns"`
	// Refused says that the search's plan broke a rule, so the repaired previous plan went out in its place.
	Refused bool `json:"refused,omitempty"`
}
