package ingest

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tidwall/gjson"
)

// checkPayload holds an event, or data that came apart from its event, to what any parser may be given.
func checkPayload(payload []byte) error {
	const advice = "send plain JSON, with a serialiser for strings or bytes"
	switch {
	case len(payload) > maxEventBytes:
		return fmt.Errorf("the event is over the limit of %d bytes", maxEventBytes)
	// A zero and the schema's id. JSON in UTF-16 may also start with a zero, but then has its brace.
	case len(payload) >= 5 && payload[0] == 0 && payload[1] != '{':
		return fmt.Errorf("the value has a schema registry's framing (a zero byte, then the schema id %d): %s",
			binary.BigEndian.Uint32(payload[1:]), advice)
	// A version, a kind of compression, and 16 bytes that name the schema.
	case len(payload) >= 18 && payload[0] == 3 && (payload[1] == 0 || payload[1] == 5):
		return errors.New("the value has a schema registry's framing (AWS Glue's): " + advice)
	case nesting(payload) > maxNesting:
		return fmt.Errorf("the event is nested over %d deep", maxNesting)
	}
	return nil
}

func fromBase64(value gjson.Result) ([]byte, error) {
	if value.Type != gjson.String {
		return nil, fmt.Errorf("data_base64: must be text, not %.40s", value.Raw)
	}
	data, err := base64.StdEncoding.DecodeString(value.Str)
	data = bytes.TrimPrefix(data, byteOrderMark)
	if err == nil {
		err = checkPayload(data)
	}
	if err != nil {
		return nil, fmt.Errorf("data_base64: %w", err)
	}
	return data, nil
}

// checkOneData refuses an event with two facts, of which the order of its members would pick one.
func checkOneData(event gjson.Result) error {
	if event.Get("data").Type != gjson.Null && event.Get("data_base64").Type != gjson.Null {
		return errors.New("data_base64: must not stand beside data")
	}
	return nil
}
