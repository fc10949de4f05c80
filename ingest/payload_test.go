package ingest

import (
	"encoding/base64"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

func inBase64(data string) string {
	return `"data_base64":"` + base64.StdEncoding.EncodeToString([]byte(data)) + `"`
}

// withData puts other members in place of the sample's data.
func withData(members string) Record {
	return Record{Value: []byte(strings.Replace(structured, `"data":`+pinData, members, 1))}
}

func TestAPayloadThatCannotBeTakenNamesItsCause(t *testing.T) {
	const framing, data = "\x00\x00\x00\x01\x2c", `"data":` + pinData
	deep := `{"id":"fx","operator":"op","x":` + strings.Repeat("[", 32) + strings.Repeat("]", 32) + "}"
	for i, c := range []struct {
		record Record
		want   string
	}{
		{Record{Value: []byte(framing + structured)}, "schema registry's framing (a zero byte, then the schema id 300)"},
		{Record{Value: []byte(framing + "\x04fx\xff"), Headers: binaryHeaders("application/avro")}, "schema registry"},
		{Record{Value: []byte("\x00\x01\x00\x00\x07" + structured)}, "then the schema id 16777223"},
		{Record{Key: []byte("av-7")}, "a tombstone removes nothing"},
		{Record{Value: []byte("\x03\x000123456789abcdef" + structured)}, "schema registry's framing (AWS Glue's)"},
		{Record{Value: []byte("\x00{\x00\"\x00i")}, "not valid JSON"},
		{withData(inBase64(framing + pinData)), "data_base64: the value has a schema registry's framing"},
		{withData(data + "," + inBase64(pinData)), "data_base64: must not stand beside data"},
		{withData(inBase64(pinData) + "," + data), "data_base64: must not stand beside data"},
		{withData(inBase64(deep)), "data_base64: the event is nested over 32 deep"},
		{withData(inBase64("{\"id\":\"\xff\"}")), "not UTF-8"},
		{withData(`"data_base64":7`), "data_base64: must be text"},
	} {
		if _, _, err := Decode(c.record); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%d: got %v, want %s", i, err, c.want)
		}
	}
	if _, _, err := Decode(withData(`"data":null,` + inBase64(pinData))); err != nil {
		t.Errorf("null counts as left out, but gave %v", err)
	}
}

func TestALeapSecondIsTheEndOfItsDay(t *testing.T) {
	midnight := time.Date(2017, time.January, 1, 0, 0, 0, 0, time.UTC)
	for text, valid := range map[string]bool{
		"2016-12-31T23:59:60Z": true, "2016-12-31t23:59:60.5z": true, "2017-01-01T05:29:60+05:30": true,
		"2016-12-31T23:59:60+01:00": false, "2016-12-31T23:58:60Z": false, "2016-12-31T23:59:61Z": false,
	} {
		value := strings.NewReplacer("2026-03-02T10:30:00.5+01:00", text, "pin.upserted", "absence.upserted",
			pinData, `{"id":"a","operator":"op","start":"2016-12-31T20:00:00Z","end":"`+text+`"}`).Replace(structured)
		event, _, err := Decode(Record{Value: []byte(value)})
		if (err == nil) != valid {
			t.Errorf("%s gave %v", text, err)
		}
		absence, _ := event.Fact.(roster.Absence)
		if valid && (!event.Time.Equal(midnight.Add(-1)) || absence.End != roster.Floor(midnight)) {
			t.Errorf("%s gave %+v", text, event)
		}
	}
}
