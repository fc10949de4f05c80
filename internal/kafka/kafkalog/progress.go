package kafkalog

import "time"

// transactionGrace is how long an open transaction, and the records behind it, hold a partition's time back.
// An ordinary one ends well within it. One that hangs must not stop every shift from being completed.
const transactionGrace = 5 * time.Second

// mark says that all that was produced to a partition before an instant lies below an offset.
type mark struct {
	at  time.Time
	end int64
}

// progress turns a partition's offsets into the instant up to which it has been read.
type progress struct {
	through time.Time
	// oldest is kept until it is reached, so that a reader that is always a little behind still moves on.
	oldest, newest mark
	// stable is where the first open transaction begins, and the end where there is none.
	stable int64
}

// observe takes in the answer to a fetch that was asked at an instant.
func (p *progress) observe(asked time.Time, stable, end int64) {
	p.newest, p.stable = mark{asked, end}, stable
	if p.oldest.at.IsZero() {
		p.oldest = p.newest
	}
}

// reach says that every record before next has been given out.
func (p *progress) reach(next int64) {
	switch {
	case p.oldest.at.IsZero():
	case next >= p.newest.end:
		p.through, p.oldest = p.newest.at, mark{}
	case next >= p.oldest.end, next >= p.stable && p.newest.at.Sub(p.oldest.at) >= transactionGrace:
		p.through, p.oldest = p.oldest.at, p.newest
	}
}

// cutBack withdraws all that a deposed leader has said of the time after an instant at which it still led.
func (p *progress) cutBack(to time.Time) {
	p.oldest = mark{}
	if p.through.After(to) {
		p.through = to
	}
}
