package journal

import (
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

// The open page is lost with the store. A rebuild then reads its records in order of their timestamps, lets the latest
// event win, forgets nothing meanwhile, and takes the rejections from the rejected topic. That nearly always gives the
// same facts. Where it might not, the page is in doubt, and the desk sends it at once.

const (
	// MaxAhead is how far ahead of the clock an event may be dated. A later one would outrank every correction.
	MaxAhead = 24 * time.Hour
	// maxWinners bounds the facts whose partition is remembered.
	maxWinners = 100_000
)

// Win is an event that has become its fact's latest.
type Win struct {
	Key  roster.Key
	Time time.Time
	// First says that nothing was held of the fact, and Tied that it displaced other content of the same time.
	First, Tied bool
}

// doubts is what the open page has met. It is worked out again from the steps after a start, all but the winners.
type doubts struct {
	// winners holds the partition of each fact's latest event. With partial, some are missing.
	winners map[roster.Key]ingest.Partition
	partial bool
	// forgotten holds the ids that would have been kept, had a fact of that id been there.
	forgotten map[string]bool
	// sweptThrough is the time of the latest event whose fact or removal has been swept.
	sweptThrough time.Time
	// win is that of the record which is being applied.
	win Win
}

func newDoubts() doubts {
	return doubts{winners: map[roster.Key]ingest.Partition{}, forgotten: map[string]bool{}}
}

func (d *doubts) note(step Step) {
	if step.Forget != nil {
		d.forgotten[step.Forget.ID] = true
		d.forgotten[step.Forget.Fixture] = true
	}
	if step.Sweep != nil && step.Sweep.Latest.After(d.sweptThrough) {
		d.sweptThrough = step.Sweep.Latest
	}
}

// Doubt says that a rebuild could not work out what has just happened.
func (k *Keeper) Doubt() {
	if k != nil {
		k.InDoubt = true
	}
}

// Winning comes before the Read of a record whose verdict is Won.
func (k *Keeper) Winning(win Win) {
	if k != nil {
		k.doubts.win = win
	}
}

func (k *Keeper) weigh(partition ingest.Partition, at roster.Minute, verdict Verdict) {
	if verdict != Won {
		return
	}
	d := &k.doubts
	rival, known := d.winners[d.win.Key]
	wonByOrder := d.win.Tied && (known && rival != partition || !known && d.partial)
	wonByForgetting := d.forgotten[d.win.Key.ID] || d.win.First && !d.win.Time.After(d.sweptThrough)
	if wonByOrder || wonByForgetting || k.mayLookAhead(d.win.Time, at) {
		k.InDoubt = true
	}
	if known || len(d.winners) < maxWinners {
		d.winners[d.win.Key] = partition
	} else {
		d.partial = true
	}
}

// mayLookAhead reports whether an event would be too far ahead by the last page's clock, or else by its timestamp.
func (k *Keeper) mayLookAhead(dated time.Time, read roster.Minute) bool {
	if k.LastAt.IsZero() {
		return dated.Sub(read.Time()) > time.Hour
	}
	return dated.Sub(k.LastAt) > MaxAhead
}
