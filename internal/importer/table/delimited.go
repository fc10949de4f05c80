package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/rosterd/rosterd/internal/files"
)

// Limits on one file, which bound the memory that its cells take.
const (
	maxRows    = 250_000
	maxColumns = 16_384
	maxCells   = 5_000_000
)

var (
	errTooManyCells = fmt.Errorf("the table is over the limit of %d rows, %d columns or %d cells: split it", maxRows,
		maxColumns, maxCells)
	separatorLine = regexp.MustCompile(`(?i)^"?sep=([^\n"])"?[,;\t ]*\n`)
	markup        = regexp.MustCompile(`(?i)^\s*(<(\?xml|!doctype|html|table)|\[?\s*\{\s*")`)
)

// readDelimited takes the separator from a "sep=" line, else the one that gives the best header.
func readDelimited(data []byte, wanted vocabulary, options Options) (sheet, error) {
	text, err := files.Decode(data, options.Encoding, options.Log)
	if err != nil {
		return sheet{}, err
	}
	if markup.MatchString(text) {
		return sheet{}, errors.New("this is HTML, XML or JSON, not a table: save it as xlsx or CSV")
	}
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		return split(text[len(m[0])-1:], []rune(m[1])[0], maxRows+1)
	}
	separator, best := ',', headerRow{}
	for _, candidate := range ",;\t|" {
		// a wrong separator may well fail, and the right one fails again below
		head, _ := split(text, candidate, headerSearchRows)
		if header := wanted.findHeader(head.rows); header.beats(best) {
			separator, best = candidate, header
		}
	}
	return split(text, separator, maxRows+1)
}

// split reads up to limit rows. With an error, it returns the rows before it.
func split(text string, separator rune, limit int) (sheet, error) {
	s, cells := sheet{delimited: true}, 0
	for line := range strings.Lines(text) {
		if len(line) > maxColumns && strings.Count(line, string(separator)) > maxColumns {
			return s, errTooManyCells
		}
	}
	records := newCSV(text, separator)
	for len(s.rows) < limit {
		from := records.InputOffset()
		record, err := records.Read()
		var fault *csv.ParseError
		var line int
		switch {
		case errors.Is(err, io.EOF):
			return s, nil
		case err == nil:
			line, _ = records.FieldPos(0)
		case !errors.As(err, &fault):
			return s, err
		case errors.Is(err, csv.ErrBareQuote):
			// Only this record is read leniently: over a whole file, an open quote would swallow the rows after it.
			lenient := newCSV(text[from:records.InputOffset()], separator)
			lenient.LazyQuotes, line = true, fault.StartLine
			record, err = lenient.Read()
			if err != nil {
				return s, fmt.Errorf("row %d: %w", line, err)
			}
		default:
			return s, fmt.Errorf(`row %d: a cell opens with " and does not end with one: `+
				`close it, and write "" for a quote inside`, fault.StartLine)
		}
		s.add(line, record)
		cells += len(record)
		if cells > maxCells || len(s.rows) > maxRows {
			return s, errTooManyCells
		}
	}
	return s, nil
}

func newCSV(text string, separator rune) *csv.Reader {
	records := csv.NewReader(strings.NewReader(text))
	records.Comma, records.FieldsPerRecord, records.TrimLeadingSpace = separator, -1, separator != '\t'
	return records
}
