package ingest

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// maxLineBytes is how much of a line is kept. It is above maxEventBytes, so Decode refuses any line that was cut.
const maxLineBytes = 4 * maxEventBytes

// LogReader reads a log: UTF-8 text with one structured event a line. Its memory is bounded whatever a line's length.
type LogReader struct {
	text *bufio.Reader
	name string
	line int64
}

// NewLogReader reads a log from text. The name stands in each record, and in errors.
func NewLogReader(text io.Reader, name string) *LogReader {
	return &LogReader{text: bufio.NewReaderSize(text, 64<<10), name: name}
}

// Next returns the next line that is not blank, and io.EOF after the last.
func (l *LogReader) Next() (Record, error) {
	for {
		line, err := l.readLine()
		if err != nil && !errors.Is(err, io.EOF) {
			return Record{}, fmt.Errorf("%s: line %d: %w", l.name, l.line, err)
		}
		line = bytes.TrimPrefix(line, byteOrderMark)
		if len(bytes.TrimSpace(line)) > 0 {
			return Record{Partition: Partition{Topic: l.name}, Offset: l.line,
				Value: bytes.TrimRight(line, "\r\n")}, nil
		}
		if err != nil {
			return Record{}, io.EOF
		}
	}
}

func (l *LogReader) readLine() ([]byte, error) {
	l.line++
	var line []byte
	for {
		part, err := l.text.ReadSlice('\n')
		line = append(line, part[:min(len(part), maxLineBytes-len(line))]...)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}
