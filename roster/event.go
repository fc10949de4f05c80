package roster

import "time"

// Event says that one fact was upserted or removed.
type Event struct {
	// Source and ID together name the event. A second event with both the same is a repeat.
	Source string
	ID     string
	// Time orders the events of one fact: the latest wins.
	Time time.Time
	Key  Key
	// Fact is nil for a removal.
	Fact Fact
	// Actor is the person who sent it, where it says so. It changes nothing.
	Actor string
}
