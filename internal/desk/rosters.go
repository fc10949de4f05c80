package desk

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/publish"
)

// published is one of this desk's messages on the rosters topic.
type published struct {
	publish.Message
	record ingest.Record
}

// compare is the order in which messages were made, but for a completion among revisions of its own instant.
func (p published) compare(other published) int {
	revision := func(m published) int64 {
		switch {
		case m.RosterChanged != nil:
			return 2 * m.RosterChanged.Revision
		case m.PlanPublished != nil:
			return 2*m.PlanPublished.Revision + 1
		}
		return 0
	}
	return cmp.Or(p.Time.Compare(other.Time), cmp.Compare(revision(p), revision(other)))
}

// rostersReader merges the partitions of the rosters topic. Order across them matters: a shift's id can pass to another
// operator, and an operator moves when partitions are added.
type rostersReader struct {
	source  string
	streams []*stream
	// heads holds the next message of each stream that has one.
	heads []published
	// end is where the reading stops, and deleted how many offsets retention has taken since where it began.
	end     publish.Position
	deleted int64
}

// readRosters reads from a position to the end, or to a limit where that is not nil. A partition that ends before the
// position was made anew, and is read from its start. The reader must be closed.
func (d *desk) readRosters(ctx context.Context, from, limit publish.Position) (*rostersReader, error) {
	extents, err := d.Archive.Extents(ctx, d.Archive.Rosters)
	if err != nil {
		return nil, err
	}
	r := &rostersReader{source: d.source(), end: publish.Position{}, heads: make([]published, len(extents))}
	for number, extent := range extents {
		r.end[number] = extent.End
		if limit != nil {
			extent.End = min(extent.End, limit[number])
			extent.Start = min(extent.Start, extent.End)
		}
		if offset := from[number]; offset <= extent.End {
			r.deleted += max(0, extent.Start-offset)
			extent.Start = max(extent.Start, offset)
		}
		partition := ingest.Partition{Topic: d.Archive.Rosters, Number: number}
		r.streams = append(r.streams, d.Archive.open(ctx, partition, extent))
		r.settle(number)
	}
	return r, nil
}

// settle passes over what others have put on the topic, which is not this desk's history.
func (r *rostersReader) settle(number int) {
	for s := r.streams[number]; s.more; s.advance() {
		m, err := publish.Decode(s.head.Value)
		if err == nil && m.Source == r.source {
			r.heads[number] = published{m, s.head}
			return
		}
	}
}

// next returns false at the end. It never goes on without a partition that could not be read to its end.
func (r *rostersReader) next() (published, bool, error) {
	first := -1
	for number, s := range r.streams {
		switch {
		case s.err != nil:
			return published{}, false, s.err
		case !s.more && s.reached < s.extent.End:
			// The desk's own messages may lie behind it, and their sequences must not be used again.
			return published{}, false, fmt.Errorf("another producer has a transaction open on topic %s, "+
				"partition %d, at offset %d: what was published cannot be read until it is committed or aborted",
				s.partition.Topic, number, s.reached)
		case s.more && (first < 0 || r.heads[number].compare(r.heads[first]) < 0):
			first = number
		}
	}
	if first < 0 {
		return published{}, false, nil
	}
	m := r.heads[first]
	r.streams[first].advance()
	r.settle(first)
	return m, true, nil
}

func (r *rostersReader) close() {
	for _, s := range r.streams {
		s.close()
	}
}
