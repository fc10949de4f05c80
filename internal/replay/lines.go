package replay

import (
	"errors"
	"io"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files"
)

// lines reads a log's records, each with its event where it is valid.
type lines struct {
	io.Closer
	reader *ingest.LogReader
}

func openLines(path, name string) (*lines, error) {
	text, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	return &lines{text, ingest.NewLogReader(text, name)}, nil
}

// next gives nil after the last record.
func (l *lines) next() (*ingest.Record, error) {
	record, err := l.reader.Next()
	if errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if event, unknown, err := ingest.Decode(record); err == nil {
		record.Event, record.Unknown = &event, unknown
	}
	return &record, nil
}
