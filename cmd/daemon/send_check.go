package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/overrule"
)

// listedFaults is how many invalid lines --strict names.
const listedFaults = 20

// refuseTable points to import where a file is a table or a calendar. It waits for no more of a pipe than has come.
func refuseTable(path string, text *bufio.Reader) error {
	_, _ = text.Peek(1) // an error comes again with the first line
	head, _ := text.Peek(text.Buffered())
	kind := kindOfTable(path, head)
	if kind == "" {
		return nil
	}
	return fmt.Errorf("%s is %s, and send takes events, so nothing was sent. Import makes events of it:\n"+
		"  rosterd import fixtures %s | rosterd send -\n"+
		"In place of fixtures it takes availability, absences, operators or rulesets",
		files.Name(path), kind, overrule.Quoted(path))
}

// kindOfTable is empty for what may be a log, even one that starts with invalid lines.
func kindOfTable(path string, head []byte) string {
	lines := strings.FieldsFunc(string(head), func(r rune) bool { return r == '\n' || r == '\r' })
	extension := strings.ToLower(filepath.Ext(strings.TrimSuffix(path, ".gz")))
	isSeparated := func(separator string) bool {
		return len(lines) > 1 && strings.Contains(lines[0], separator) && strings.Contains(lines[1], separator)
	}
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return "a spreadsheet"
	case bytes.HasPrefix(bytes.ToUpper(bytes.TrimSpace(head)), []byte("BEGIN:VCALENDAR")):
		return "a calendar"
	case slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "{") }):
		return ""
	case extension == ".csv" || extension == ".tsv" || slices.ContainsFunc([]string{",", ";", "\t"}, isSeparated):
		return "a table"
	}
	return ""
}

// checkedCopy reads a whole log, and gives it back only if every line is valid. What is sent is that copy, since a
// pipe can be read once, and a file may change.
func checkedCopy(cmd *cobra.Command, name string, text io.Reader) (_ io.Reader, discard func(), err error) {
	kept, err := os.CreateTemp("", "rosterd-send-*.jsonl")
	if err != nil {
		return nil, func() {}, fmt.Errorf("--strict needs a temporary file: %w", err)
	}
	discard = func() {
		_ = kept.Close()
		_ = os.Remove(kept.Name())
	}
	lines, invalid := ingest.NewLogReader(io.TeeReader(text, kept), name), 0
	for cmd.Context().Err() == nil {
		record, err := lines.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, discard, fmt.Errorf("nothing was sent: %w", err)
		}
		if fault := faultOf(record); fault != nil {
			invalid++
			if invalid <= listedFaults {
				fmt.Fprintf(cmd.ErrOrStderr(), "%s: line %d: %s\n", name, record.Offset, describe.Text(fault.Error()))
			}
		}
	}
	if invalid > 0 {
		return nil, discard, fmt.Errorf("nothing was sent, since %s has %s", name, describe.Count(invalid, "invalid line"))
	}
	_, err = kept.Seek(0, io.SeekStart)
	return kept, discard, errors.Join(err, cmd.Context().Err())
}

// faultOf is why the daemon would reject a record, as far as that can be told here.
func faultOf(record ingest.Record) error {
	event, _, err := ingest.Decode(record)
	if err == nil && latest.TooFarAhead(event.Time, time.Now(), 24*time.Hour) {
		return fmt.Errorf("time: %s is over a day ahead of the clock", event.Time.Format(time.RFC3339))
	}
	return err
}
