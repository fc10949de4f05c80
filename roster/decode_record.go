package roster

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// record reads the fields of one JSON object. It keeps the first fault, so callers read on and ask once.
type record struct {
	fields []field
	path   string // what stands before a field's name in a message
	*findings
}

type field struct {
	name  string
	value gjson.Result
	read  bool
}

type findings struct {
	err     error
	unknown []string
}

const (
	required = true
	optional = false
)

// parseJSON checks the syntax, which gjson takes on trust.
func parseJSON(data []byte) (gjson.Result, error) {
	if !utf8.Valid(data) {
		line := lineAt(data, firstInvalidByte(data))
		return gjson.Result{}, fmt.Errorf("line %d: the text is not UTF-8; save it as UTF-8", line)
	}
	if !json.Valid(data) {
		var syntax *json.SyntaxError
		if err := json.Unmarshal(data, new(json.RawMessage)); errors.As(err, &syntax) {
			return gjson.Result{}, fmt.Errorf("line %d: not valid JSON: %w", lineAt(data, int(syntax.Offset)), err)
		}
		return gjson.Result{}, errors.New("not valid JSON")
	}
	return gjson.ParseBytes(data), nil
}

func firstInvalidByte(data []byte) int {
	at := 0
	for {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size <= 1 {
			return at
		}
		at += size
	}
}

func lineAt(data []byte, offset int) int {
	return 1 + bytes.Count(data[:min(offset, len(data))], []byte("\n"))
}

func newRecord(value gjson.Result, path string, found *findings) *record {
	r := &record{path: path, findings: found}
	if !value.IsObject() {
		if r.err == nil {
			place := strings.TrimLeft(strings.TrimSuffix(path, ".")+": ", ": ")
			r.err = fmt.Errorf("%smust be an object, not %s", place, excerpt(value))
		}
		return r
	}
	r.fields = make([]field, 0, 8)
	value.ForEach(func(name, value gjson.Result) bool {
		r.fields = append(r.fields, field{name: name.Str, value: value})
		return true
	})
	return r
}

func (r *record) child(name string, value gjson.Result) *record {
	return newRecord(value, r.path+name+".", r.findings)
}

func (r *record) fail(name, format string, args ...any) {
	r.failWith(name + ": " + fmt.Sprintf(format, args...))
}

// failWith takes a message that starts with the field's name.
func (r *record) failWith(message string) {
	if r.err == nil {
		r.err = errors.New(r.path + message)
	}
}

// get takes null for a field that is left out.
func (r *record) get(name string, need bool) (gjson.Result, bool) {
	var value gjson.Result
	for i := range r.fields {
		if r.fields[i].name == name {
			r.fields[i].read = true
			if value.Exists() {
				r.fail(name, "given twice")
			}
			value = r.fields[i].value
		}
	}
	if value.Type == gjson.Null && need {
		r.fail(name, "missing")
	}
	return value, value.Type != gjson.Null
}

func (r *record) has(name string) bool {
	_, given := r.get(name, optional)
	return given
}

// finish notes the fields that nothing has read.
func (r *record) finish(prefix string) {
	for _, f := range r.fields {
		if !f.read && len(r.unknown) < maxUnknownFields {
			if name := prefix + fmt.Sprintf("%.64s", f.name); !slices.Contains(r.unknown, name) {
				r.unknown = append(r.unknown, name)
			}
		}
	}
}

const maxUnknownFields = 100

func (r *record) id(name string) string { return r.text(name, required, maxIDBytes) }

func (r *record) text(name string, need bool, limit int) string {
	value, ok := r.get(name, need)
	if !ok {
		return ""
	}
	return r.asText(name, value, need, limit)
}

func (r *record) asText(name string, value gjson.Result, need bool, limit int) string {
	switch {
	case value.Type != gjson.String:
		r.fail(name, "must be text, not %s", excerpt(value))
	case value.Str == "" && need:
		r.fail(name, "must not be empty")
	case len(value.Str) > limit:
		r.fail(name, "is %d bytes long, and the limit is %d", len(value.Str), limit)
	default:
		return strings.Clone(value.Str) // or the fact would keep the whole input alive
	}
	return ""
}

func (r *record) whole(name string, need bool, least, most int) (int, bool) {
	value, ok := r.get(name, need)
	if !ok {
		return least, false
	}
	isWhole := value.Type == gjson.Number && value.Num == math.Trunc(value.Num)
	if !isWhole || value.Num < float64(least) || value.Num > float64(most) {
		r.fail(name, "must be a whole number from %d to %d, not %s", least, most, excerpt(value))
		return least, false
	}
	return int(value.Num), true
}

// number gives least for a field that is left out.
func (r *record) number(name string, need bool, least, most int) int {
	value, _ := r.whole(name, need, least, most)
	return value
}

func (r *record) flag(name string) bool {
	value, ok := r.get(name, optional)
	if ok && !value.IsBool() {
		r.fail(name, "must be true or false, not %s", excerpt(value))
	}
	return value.Type == gjson.True
}

func (r *record) list(name string, need bool) []gjson.Result {
	value, ok := r.get(name, need)
	if ok && !value.IsArray() {
		r.fail(name, "must be a list, not %s", excerpt(value))
		return nil
	}
	return value.Array()
}

func (r *record) instant(name string) time.Time {
	t, err := ParseTime(r.text(name, required, maxNameBytes))
	if err != nil {
		r.fail(name, "%v", err)
	}
	return t
}

// span reads start and end, and takes each to a whole minute in its own direction.
func (r *record) span(roundStart, roundEnd func(time.Time) Minute, longest Minutes) Span {
	start := r.instant("start")
	end := r.instant("end")
	span := Span{roundStart(start), roundEnd(end)}
	switch {
	case !end.After(start):
		r.fail("end", "%s is not after the start, %s", end.Format(time.RFC3339), start.Format(time.RFC3339))
	case span.Length() <= 0:
		r.fail("end", "leaves no whole minute after the start")
	case span.Length() > longest:
		r.fail("end", "is over %d days after the start", longest/day)
	}
	return span
}

func excerpt(value gjson.Result) string {
	switch {
	case value.IsObject():
		return "an object"
	case value.IsArray():
		return "a list"
	case len(value.Raw) > 40:
		return fmt.Sprintf("%.40s…", value.Raw)
	}
	return value.Raw
}
