package journal

import (
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

const (
	// fullPage is how many steps may wait for a message, and maxSteps how many where there is none to repeat.
	fullPage = 1000
	maxSteps = 50 * fullPage
	// maxRun bounds the offsets of a run, whose records a rebuild holds at once.
	maxRun = 4096
)

// Keeper writes the open page. A nil one keeps no journal, and takes every call that only notes something.
type Keeper struct {
	head
	steps []Step
	// offsets is the desk's own map of how far it has read.
	offsets ingest.Offsets
	doubts  doubts

	// stored is how many steps the store holds, and the first unchanged of those are as they are here.
	stored, unchanged int
	storedHead        []byte
}

// head is the part of the open page that is not its steps.
type head struct {
	// Last is the number of the last page, and LastAt when that was closed.
	Last   int64     `json:"last"`
	LastAt time.Time `json:"last_at,omitzero"`
	From   Offsets   `json:"from,omitempty"`
	Served *Served   `json:"served,omitempty"`
	// InDoubt says that a rebuild could not work out the steps from the topics alone.
	InDoubt bool `json:"in_doubt,omitempty"`
}

// NewKeeper starts a journal beside the offsets that the desk keeps up to date.
func NewKeeper(offsets ingest.Offsets) *Keeper {
	return &Keeper{offsets: offsets, doubts: newDoubts()}
}

// Add notes a step other than a reading.
func (k *Keeper) Add(step Step) {
	if k == nil {
		return
	}
	if len(k.steps) == 0 {
		k.From = offsetsOf(k.offsets)
	}
	k.steps = append(k.steps, step)
	k.doubts.note(step)
}

// Read notes what became of a record.
func (k *Keeper) Read(record ingest.Record, at roster.Minute, verdict Verdict) {
	if k == nil {
		return
	}
	k.weigh(record.Partition, at, verdict)
	run := k.lastRun()
	if run == nil || run.Partition != record.Partition || run.At != at || run.Verdict != verdict ||
		record.Offset < run.To || record.Offset-run.From >= maxRun {
		run = &Run{Partition: record.Partition, From: record.Offset, At: at, Verdict: verdict}
		k.Add(Step{Read: run})
	}
	run.To = record.Offset + 1
	run.Sum = run.Sum.With(record)
	k.unchanged = min(k.unchanged, len(k.steps)-1)
}

func (k *Keeper) lastRun() *Run {
	if len(k.steps) == 0 {
		return nil
	}
	return k.steps[len(k.steps)-1].Read
}

// Mark is how far the input has been read, for a replan to give to Serve.
func (k *Keeper) Mark() Offsets {
	if k == nil {
		return nil
	}
	return offsetsOf(k.offsets)
}

// Serve notes that a replan has taken the input up to a mark into account.
func (k *Keeper) Serve(served Served) {
	if k != nil {
		k.Served = &served
	}
}

// Due reports whether the open page should not wait for the next message.
func (k *Keeper) Due() bool { return k != nil && (k.InDoubt || len(k.steps) >= fullPage) }

// Open is the open page, as it would be if it were closed now.
func (k *Keeper) Open(at time.Time) Page {
	page := Page{Number: k.Last + 1, At: at, From: k.From, Steps: k.steps, Served: k.Served}
	if k.Last == 0 {
		page.Number = at.UnixMilli()
	}
	if len(k.steps) == 0 {
		page.From = offsetsOf(k.offsets)
	}
	return page
}

// Close ends the open page, and gives it as one page or more. Split cuts the steps into parts that fit a header.
func (k *Keeper) Close(at time.Time, split func([]Step) [][]Step) []Page {
	var pages []Page
	page := k.Open(at)
	for _, steps := range split(k.steps) {
		page.Steps = steps
		pages = append(pages, page)
		k.Last = page.Number
		page = Page{Number: k.Last + 1, At: at}
	}
	k.LastAt = at
	k.Discard()
	return pages
}

// Discard empties the open page.
func (k *Keeper) Discard() {
	k.steps = nil
	k.unchanged = 0
	k.From = nil
	k.InDoubt = false
	k.doubts = newDoubts()
}

// Bound discards an open page that has grown too long, while there is no message to carry it. A rebuild then takes
// those records as it takes an earlier release's.
func (k *Keeper) Bound() {
	if len(k.steps) > maxSteps {
		k.Discard()
	}
}

// Recall takes in a page from the rosters topic, and reports whether it is new. If so, it has the open page's steps.
func (k *Keeper) Recall(page Page) bool {
	if page.Number <= k.Last {
		return false
	}
	k.Last = page.Number
	k.LastAt = page.At
	k.Discard()
	return true
}

// Restart forgets every page, where the history that they tell of was abandoned.
func (k *Keeper) Restart() {
	k.head = head{}
	k.Discard()
}

// SweptThrough is the latest minute before which a sweep on the open page forgot removals, and 0 with none.
func (k *Keeper) SweptThrough() (through roster.Minute) {
	if k == nil {
		return 0
	}
	for _, step := range k.steps {
		if step.Sweep != nil {
			through = max(through, step.Sweep.ReadBefore)
		}
	}
	return through
}
