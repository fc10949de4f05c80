package files

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

// EachEvent gives the valid events of a log in the order of its lines, or each fact of a problem file as an event
// with no source. It refuses a log that has only bad events.
func EachEvent(path string, each func(roster.Event)) error {
	file, err := Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()

	text := bufio.NewReaderSize(file, sniffBytes)
	if isLog(text) {
		return eachLine(ingest.NewLogReader(text, Name(path)), each)
	}
	problem, _, err := readProblemFile(text, Name(path))
	if err != nil {
		return err
	}
	for _, fact := range problem.Facts() {
		each(roster.Event{Key: fact.Key(), Fact: fact})
	}
	return nil
}

func eachLine(lines *ingest.LogReader, each func(roster.Event)) error {
	var bad error
	valid := false
	for {
		record, err := lines.Next()
		switch {
		case errors.Is(err, io.EOF) && valid:
			return nil
		case errors.Is(err, io.EOF):
			return bad
		case err != nil:
			return err
		}
		event, _, err := ingest.Decode(record)
		if err == nil {
			valid = true
			each(event)
		} else if bad == nil {
			bad = fmt.Errorf("%s: line %d: %w", record.Partition.Topic, record.Offset, err)
		}
	}
}
