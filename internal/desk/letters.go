package desk

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/publish"
)

// The rejected topic must never stop a desk or hold up its rosters. A dead letter that it does not take at once leaves
// the outbox for a record of its own, and is tried again beside the loop.

const (
	// recordLetter is followed by a number that orders the letters. It is part of the stored format.
	recordLetter = "letter/"

	// awaitLettersFor is how long the loop waits for the rejected topic, while that is not known to fail.
	awaitLettersFor   = 500 * time.Millisecond
	retryLettersEvery = 10 * time.Second
	// Past either of these, a letter is only logged.
	maxLetters     = 10_000
	maxLetterBytes = 16 << 20
)

// letters are the dead letters that wait for the rejected topic.
type letters struct {
	waiting map[int64]publish.Record
	last    int64
	bytes   int
	unsaved map[string][]byte

	// result is nil unless a send is under way. That has the letters up to sentThrough.
	result      chan error
	sentThrough int64
	failing     bool
	failedAt    time.Time
}

func newLetters() letters {
	return letters{waiting: map[int64]publish.Record{}, unsaved: map[string][]byte{}}
}

func letterRecord(number int64) string { return recordLetter + strconv.FormatInt(number, 10) }

func (l *letters) put(number int64, letter publish.Record) {
	l.waiting[number] = letter
	l.last = max(l.last, number)
	l.bytes += sizeOfLetter(letter)
}

func sizeOfLetter(letter publish.Record) int {
	size := len(letter.Key) + len(letter.Value)
	for _, header := range letter.Headers {
		size += len(header.Key) + len(header.Value)
	}
	return size
}

func (l *letters) isFull() bool { return len(l.waiting) >= maxLetters || l.bytes >= maxLetterBytes }

// load reports false for a record that is not a letter.
func (l *letters) load(name string, value []byte) (own bool, err error) {
	text, own := strings.CutPrefix(name, recordLetter)
	if !own {
		return false, nil
	}
	number, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return true, err
	}
	var letter publish.Record
	err = json.Unmarshal(value, &letter)
	l.put(number, letter)
	return true, err
}

func (l *letters) flush(records map[string][]byte) {
	maps.Copy(records, l.unsaved)
	clear(l.unsaved)
}

// post sends the outbox's letters, or keeps them for later.
func (d *desk) post(ctx context.Context, outgoing []publish.Record) error {
	l := &d.letters
	if len(outgoing) == 0 {
		return nil
	}
	if l.isFull() && !l.failing {
		// A topic that is only slow slows the desk, as any backlog does, and loses nothing.
		d.resendLetters()
		d.collectLetters(ctx.Done())
	}
	atOnce := len(l.waiting) == 0
	if atOnce {
		d.sendLetters(outgoing)
		waiting, stop := context.WithTimeout(ctx, awaitLettersFor)
		defer stop()
		if d.collectLetters(waiting.Done()) {
			return nil
		}
	}
	err := d.keepLetters(outgoing)
	if atOnce {
		l.sentThrough = l.last
	}
	return err
}

func (d *desk) keepLetters(outgoing []publish.Record) (err error) {
	l := &d.letters
	dropped := 0
	for _, letter := range outgoing {
		record := asRead(letter)
		// A rebuild finds an invalid event invalid again, but only the journal can tell it of any other rejection.
		if _, _, invalid := ingest.Decode(record); invalid == nil {
			d.journal.Doubt()
		}
		if l.isFull() && l.failing {
			dropped++
			continue
		}
		if origin, named := originNamedBy(record); named {
			d.journal.Add(journal.Step{Unsent: &origin})
		}
		l.put(l.last+1, letter)
		l.unsaved[letterRecord(l.last)], err = json.Marshal(letter)
		if err != nil {
			return fmt.Errorf("a rejected event: %w", err)
		}
	}
	if dropped > 0 {
		d.Log.Error("too many rejected events wait for the rejected topic, so these stay only in the input",
			"count", dropped)
	}
	return nil
}

// asRead is a record as a reader of its topic would get it.
func asRead(record publish.Record) ingest.Record {
	read := ingest.Record{Key: record.Key, Value: record.Value}
	for _, header := range record.Headers {
		read.Headers = append(read.Headers, ingest.Header(header))
	}
	return read
}

func (d *desk) sendLetters(outgoing []publish.Record) {
	result := make(chan error, 1)
	d.letters.result = result
	ctx, sink := d.background, d.Sink
	d.Beside(func() {
		_, err := sink.Send(ctx, outgoing)
		result <- err
	})
}

func (d *desk) resendLetters() {
	l := &d.letters
	if l.result != nil {
		return
	}
	var outgoing []publish.Record
	for _, number := range slices.Sorted(maps.Keys(l.waiting)) {
		outgoing = append(outgoing, l.waiting[number])
	}
	l.sentThrough = l.last
	d.sendLetters(outgoing)
}

// collectLetters waits for the send that is under way, and reports whether it succeeded before it was given up on.
func (d *desk) collectLetters(giveUp <-chan struct{}) bool {
	l := &d.letters
	var err error
	if len(l.result) > 0 {
		giveUp = nil
	}
	select {
	case err = <-l.result:
	case <-giveUp:
		return false
	}
	l.result = nil
	if err != nil {
		d.noteLettersRefused(err)
		return false
	}
	if l.failing {
		d.Log.Info("the rejected topic can be written again")
	}
	l.failing = false
	for number, letter := range l.waiting {
		if number <= l.sentThrough {
			delete(l.waiting, number)
			l.bytes -= sizeOfLetter(letter)
			l.unsaved[letterRecord(number)] = nil
		}
	}
	return true
}

func (d *desk) noteLettersRefused(err error) {
	if !d.letters.failing {
		d.Log.Error("the rejected topic cannot be written: the desk goes on, and keeps the rejected events to try again",
			"error", err)
	}
	d.letters.failing = true
	d.letters.failedAt = d.clock
	if d.Observer.RejectedWriteFailed != nil {
		d.Observer.RejectedWriteFailed()
	}
}

// retryLetters never waits for the rejected topic.
func (d *desk) retryLetters(ctx context.Context) error {
	l := &d.letters
	if len(l.waiting) > 0 && (!l.failing || d.clock.Sub(l.failedAt).Abs() >= retryLettersEvery) {
		d.resendLetters()
	}
	if len(l.result) == 0 || !d.collectLetters(nil) {
		return nil
	}
	return d.commit(ctx, nil)
}
