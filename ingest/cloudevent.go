package ingest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/rosterd/rosterd/roster"
)

const (
	maxEventBytes     = 256 << 10
	maxNesting        = 32
	maxAttributeBytes = 1024

	typeAdopted = "shift.adopted"
)

// kinds are those that are upserted and removed. A shift is only ever adopted.
var kinds = slices.DeleteFunc(roster.Kinds(), func(kind roster.Kind) bool { return kind == roster.KindShift })

var errNoValue = errors.New("the record has no value: a tombstone removes nothing, so send <kind>.removed")

var byteOrderMark = []byte("\ufeff")

// envelope is a CloudEvent's attributes, whichever mode they came in.
type envelope struct {
	specversion, id, source, eventType, time, contentType string
	actor                                                 string
	data                                                  []byte
}

// Decode reads a CloudEvent in structured or binary mode, and validates its fact. An error names
// the attribute or field at fault. The second result names the fact's fields that were ignored as unknown.
func Decode(record Record) (roster.Event, []string, error) {
	if record.Event != nil {
		return *record.Event, record.Unknown, nil
	}
	value := bytes.TrimPrefix(record.Value, byteOrderMark)
	if len(value) == 0 {
		return roster.Event{}, nil, errNoValue
	}
	if err := checkPayload(value); err != nil {
		return roster.Event{}, nil, err
	}
	e, binary := fromHeaders(record.Headers)
	if binary {
		e.data = value
		return e.event()
	}
	e, err := fromStructured(value)
	if err != nil {
		return roster.Event{}, nil, err
	}
	return e.event()
}

// fromHeaders reports whether the record is in binary mode. The binding lets the content type
// decide, but many producers send none, so a record with no ce_ header is taken as structured.
func fromHeaders(headers []Header) (e envelope, binary bool) {
	for _, header := range headers {
		name := strings.ToLower(header.Key)
		if name == "content-type" {
			e.contentType = string(header.Value)
		} else if name == "ce_actor" {
			e.actor = string(header.Value)
		} else if attribute, ok := strings.CutPrefix(name, "ce_"); ok {
			if field := e.attribute(attribute); field != nil {
				*field, binary = string(header.Value), true
			}
		}
	}
	return e, binary && !strings.HasPrefix(strings.ToLower(e.contentType), "application/cloudevents")
}

func (e *envelope) attribute(name string) *string {
	switch name {
	case "specversion":
		return &e.specversion
	case "id":
		return &e.id
	case "source":
		return &e.source
	case "type":
		return &e.eventType
	case "time":
		return &e.time
	case "datacontenttype":
		return &e.contentType
	}
	return nil
}

func fromStructured(value []byte) (e envelope, err error) {
	if !utf8.Valid(value) {
		return e, errors.New("the text is not UTF-8")
	}
	if !json.Valid(value) {
		return e, fmt.Errorf("not valid JSON: %w", json.Unmarshal(value, new(json.RawMessage)))
	}
	object := gjson.ParseBytes(value)
	if !object.IsObject() {
		return e, errors.New("an event must be one JSON object")
	}
	if err := checkOneData(object); err != nil {
		return e, err
	}
	object.ForEach(func(name, value gjson.Result) bool {
		switch field := e.attribute(name.Str); {
		case value.Type == gjson.Null:
		case name.Str == "data":
			e.data = []byte(value.Raw)
		case name.Str == "actor":
			e.actor = strings.Clone(value.Str) // another producer may use the name for what is not text
		case name.Str == "data_base64":
			e.data, err = fromBase64(value)
		case field != nil && value.Type != gjson.String:
			err = fmt.Errorf("%s: must be text, not %.40s", name.Str, value.Raw)
		case field != nil:
			*field = strings.Clone(value.Str)
		}
		return err == nil
	})
	return e, err
}

func (e *envelope) event() (roster.Event, []string, error) {
	if err := e.validate(); err != nil {
		return roster.Event{}, nil, err
	}
	at, err := roster.ParseTime(e.time)
	if err != nil {
		return roster.Event{}, nil, fmt.Errorf("time: %w", err)
	}
	kind, removed, err := parseType(e.eventType)
	if err != nil {
		return roster.Event{}, nil, err
	}
	event := roster.Event{Source: e.source, ID: e.id, Time: at, Actor: e.actor}
	var unknown []string
	if removed {
		event.Key, err = roster.DecodeRemoval(kind, e.data)
	} else {
		event.Fact, unknown, err = roster.DecodeFact(kind, e.data)
	}
	if err != nil {
		return roster.Event{}, nil, fmt.Errorf("data: %w", err)
	}
	if !removed {
		event.Key = event.Fact.Key()
	}
	return event, unknown, nil
}

func (e *envelope) validate() error {
	for _, name := range []string{"specversion", "id", "source", "type", "time"} {
		switch value := *e.attribute(name); {
		case value == "":
			return fmt.Errorf("%s: missing", name)
		case len(value) > maxAttributeBytes:
			return fmt.Errorf("%s: is over the limit of %d bytes", name, maxAttributeBytes)
		case !utf8.ValidString(value):
			return fmt.Errorf("%s: the text is not UTF-8", name)
		}
	}
	switch {
	case e.specversion != "1.0":
		return fmt.Errorf("specversion: must be \"1.0\", not %.40q", e.specversion)
	case e.contentType != "" && !strings.Contains(strings.ToLower(e.contentType), "json"):
		return fmt.Errorf("datacontenttype: the data must be JSON, not %.60q", e.contentType)
	case len(e.data) == 0:
		return errors.New("data: missing")
	}
	return nil
}

func parseType(eventType string) (kind roster.Kind, removed bool, err error) {
	if eventType == typeAdopted {
		return roster.KindShift, false, nil
	}
	name, verb, _ := strings.Cut(eventType, ".")
	if slices.Contains(kinds, roster.Kind(name)) && (verb == "upserted" || verb == "removed") {
		return roster.Kind(name), verb == "removed", nil
	}
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = string(kind)
	}
	return "", false, fmt.Errorf("type: %.60q is not one of %s, followed by .upserted or .removed",
		eventType, strings.Join(names, ", "))
}

// nesting is the depth of brackets outside strings. It runs before any parser that recurses.
func nesting(value []byte) int {
	depth := 0
	deepest := 0
	inString := false
	for i := 0; i < len(value); i++ {
		switch c := value[i]; {
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++
		case inString:
		case c == '{' || c == '[':
			depth++
			deepest = max(deepest, depth)
		case c == '}' || c == ']':
			depth--
		}
	}
	return deepest
}

// Encode writes an event in structured mode, as one line of a log without its line ending.
func Encode(event roster.Event) ([]byte, error) {
	var data any = event.Fact
	var eventType string
	switch {
	case event.Fact == nil:
		eventType, data = string(event.Key.Kind)+".removed", map[string]string{"id": event.Key.ID}
	case event.Fact.Key().Kind == roster.KindShift:
		eventType = typeAdopted
	default:
		eventType = string(event.Fact.Key().Kind) + ".upserted"
	}
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(struct {
		Specversion string    `json:"specversion"`
		ID          string    `json:"id"`
		Source      string    `json:"source"`
		Type        string    `json:"type"`
		Time        time.Time `json:"time"`
		Actor       string    `json:"actor,omitempty"`
		Data        any       `json:"data"`
	}{"1.0", event.ID, event.Source, eventType, event.Time.UTC(), event.Actor, data})
	return bytes.TrimSpace(line.Bytes()), err
}
