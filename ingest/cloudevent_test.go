package ingest

import (
	"encoding/base64"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

const (
	pinData    = `{"id":"fx","operator":"op","note":"[{"}`
	structured = `{"specversion":"1.0","id":"e1","source":"/desk","type":"pin.upserted",` +
		`"time":"2026-03-02T10:30:00.5+01:00","traceparent":"x","data":` + pinData + `}`
)

func binaryHeaders(contentType string) []Header {
	var headers []Header
	for _, pair := range [][2]string{
		{"ce_specversion", "1.0"}, {"ce_id", "e1"}, {"ce_source", "/desk"}, {"ce_type", "pin.upserted"},
		{"ce_time", "2026-03-02T09:30:00.5Z"}, {"Content-Type", contentType},
	} {
		headers = append(headers, Header{pair[0], []byte(pair[1])})
	}
	return headers
}

func TestBothModesGiveTheSameEvent(t *testing.T) {
	want := roster.Event{
		Source: "/desk", ID: "e1", Time: time.Date(2026, time.March, 2, 9, 30, 0, 5e8, time.UTC),
		Key: roster.Key{Kind: roster.KindPin, ID: "fx"}, Fact: roster.Pin{ID: "fx", Operator: "op"},
	}
	inBase64 := strings.Replace(structured, `"data":`+pinData,
		`"data_base64":"`+base64.StdEncoding.EncodeToString([]byte(pinData))+`"`, 1)
	for name, record := range map[string]Record{
		"structured":              {Value: []byte(structured)},
		"after a byte-order mark": {Value: []byte("\ufeff" + structured)},
		"with its data in base64": {Value: []byte(inBase64)},
		"structured, with ce_ too": {
			Value: []byte(structured), Headers: binaryHeaders("application/cloudevents+json"),
		},
		"binary": {
			Value: []byte(pinData), Headers: binaryHeaders("application/json; charset=utf-8"),
		},
		"binary with no type of data": {Value: []byte(pinData), Headers: binaryHeaders("")},
	} {
		got, unknown, err := Decode(record)
		if err != nil || got != want || !slices.Equal(unknown, []string{"pin.note"}) {
			t.Errorf("%s: got %+v, %v, %v", name, got, unknown, err)
		}
	}
}

func TestABadEventNamesItsCause(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{structured, ``, `no value`},
		{structured, `[1]`, `one JSON object`},
		{structured, `{"id":`, `not valid JSON`},
		{`"1.0"`, `"0.3"`, `specversion: must be "1.0"`},
		{`"id":"e1",`, ``, `id: missing`},
		{`"e1"`, `1`, `id: must be text`},
		{`"e1"`, `"` + strings.Repeat("e", 1025) + `"`, `id: is over the limit of 1024 bytes`},
		{`"/desk"`, "\"\xff\"", `not UTF-8`},
		{`"time":"2026-03-02T10:30:00.5+01:00",`, ``, `time: missing`},
		{`+01:00`, ``, `time: "2026-03-02T10:30:00.5" is not an RFC 3339 time`},
		{`pin.upserted`, `pin.created`, `type: "pin.created" is not`},
		{`pin.upserted`, `shift.removed`, `type: "shift.removed" is not`},
		{`"traceparent":"x"`, `"datacontenttype":"text/xml"`, `the data must be JSON`},
		{pinData, `null`, `data: missing`},
		{pinData, `{"id":"fx"}`, `data: operator: missing`},
		{`"x"`, strings.Repeat("[", 32) + strings.Repeat("]", 32), `nested over 32 deep`},
		{`"x"`, `"` + strings.Repeat("x", maxEventBytes) + `"`, `over the limit of 262144 bytes`},
	} {
		_, _, err := Decode(Record{Value: []byte(strings.Replace(structured, c.old, c.new, 1))})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestALogMayHaveBlankLinesAndAnyLineEnding(t *testing.T) {
	endless := strings.Repeat("x", 3*maxLineBytes)
	log := NewLogReader(strings.NewReader("\ufeffone\r\n\r\n \t\n"+endless+"\ntwo"), "log")
	var lines []int64
	var values []string
	for {
		record, err := log.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		lines, values = append(lines, record.Offset), append(values, string(record.Value))
	}
	if !slices.Equal(lines, []int64{1, 4, 5}) || !slices.Equal(values, []string{"one", endless[:maxLineBytes], "two"}) {
		t.Errorf("got lines %v: %.20q", lines, values)
	}
}

// Whatever is accepted must be written and read again as the same event.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(structured), false)
	f.Add([]byte(pinData), true)
	const times = `"start":"2026-03-02T10:00:00Z","end":"2026-03-02T12:00:30Z"`
	for eventType, data := range map[string]string{
		"fixture.removed":       `{"id":"fx"}`,
		"fixture.upserted":      `{"id":"fx","group":"a","priority":1,` + times + `}`,
		"availability.upserted": `{"id":"av","operator":"op","rules":{"rest_minutes":0},` + times + `}`,
		"operator.upserted":     `{"id":"op","skills":{"a":{"level":1}}}`,
		"ruleset.upserted":      `{"id":"r","rest_minutes":1}`,
		"shift.adopted": `{"id":"s","operator":"op","plan":"p","plan_shifts":1,"fixtures":["fx"],` +
			strings.Replace(times, ":30Z", ":00Z", 1) + `}`,
	} {
		value := []byte(strings.NewReplacer("pin.upserted", eventType, pinData, data).Replace(structured))
		if _, _, err := Decode(Record{Value: value}); err != nil {
			f.Fatalf("%s: %v", eventType, err)
		}
		f.Add(value, false)
	}
	f.Fuzz(func(t *testing.T, value []byte, binary bool) {
		record := Record{Value: value}
		if binary {
			record.Headers = binaryHeaders("application/json")
		}
		event, _, err := Decode(record)
		if err != nil {
			return
		}
		line, err := Encode(event)
		if err != nil {
			t.Fatal(err)
		}
		if again, _, err := Decode(Record{Value: line}); len(line) <= maxEventBytes &&
			(err != nil || !reflect.DeepEqual(event, again)) {
			t.Fatalf("%s came back as %+v, %v", line, again, err)
		}
	})
}
