package desk

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// Kafka takes records of about 1 MiB by default.
const (
	// maxListBytes is how much of a list of changes, or of what is unmet, goes in one message.
	maxListBytes = 256 << 10
	// maxDeadLetterBytes bounds a rejected event's key, value and own headers together.
	maxDeadLetterBytes = 900 << 10
	maxReasonBytes     = 2 << 10
)

// announce numbers a revision and writes its messages. plan.published comes last.
func (d *desk) announce(revision horizon.Revision) ([]publish.Record, error) {
	if !revision.Publish {
		return nil, nil
	}
	d.ledger.Revision++
	var messages []publish.Message
	for changes := revision.Changes; len(changes) > 0; {
		operator, own := changes[0].Shift().Operator, 0
		for own < len(changes) && changes[own].Shift().Operator == operator {
			own++
		}
		for _, part := range inParts(changes[:own]) {
			messages = append(messages, d.rosterChanged(operator, part, revision.Problem))
		}
		changes = changes[own:]
	}
	window := publish.Window{Span: revision.Window.Span, Open: revision.Window.Open, Timezone: revision.Window.Timezone}
	plan := publish.PlanPublished{Revision: d.ledger.Revision, Window: window, Score: revision.Score, Messages: len(messages)}
	parts := inParts(revision.Unmet)
	for i, unmet := range parts {
		part, id := plan, fmt.Sprintf("plan/%d", plan.Revision)
		if part.Unmet = unmet; len(parts) > 1 {
			part.Part, part.Parts, id = i+1, len(parts), fmt.Sprintf("%s/%d", id, i+1)
		}
		messages = append(messages, publish.Message{ID: id, Type: publish.TypePlanPublished, PlanPublished: &part})
	}
	return d.encode(messages, revision.At)
}

func (d *desk) rosterChanged(operator string, changes []roster.Change, facts *roster.Problem) publish.Message {
	data := &publish.RosterChanged{
		Operator: operator, Sequence: d.ledger.nextSequence(operator), Revision: d.ledger.Revision, Changes: changes,
		Name: facts.Operators[operator].Name, Timezone: facts.Operators[operator].Timezone, FixtureNames: map[string]string{},
	}
	room := maxListBytes // names are a courtesy, and never what makes a message too large
	for _, change := range changes {
		for _, shift := range []*roster.Shift{change.After, change.Before} {
			if shift == nil {
				continue
			}
			for _, held := range shift.Fixtures {
				if name := facts.Fixtures[held.ID].Name; name != "" && room > 0 && data.FixtureNames[held.ID] == "" {
					data.FixtureNames[held.ID], room = name, room-len(held.ID)-len(name)
				}
			}
		}
	}
	return publish.Message{ID: operatorMessageID(operator, data.Sequence), Type: publish.TypeRosterChanged, RosterChanged: data}
}

func (d *desk) completions(ended []roster.Shift, at time.Time) ([]publish.Record, error) {
	messages := make([]publish.Message, len(ended))
	for i, shift := range ended {
		data := &publish.ShiftCompleted{
			Operator: shift.Operator, Sequence: d.ledger.nextSequence(shift.Operator),
			Shift: shift, ShiftMinutes: shift.Length(), BreakMinutes: shift.BreakMinutes(),
		}
		messages[i] = publish.Message{ID: operatorMessageID(shift.Operator, data.Sequence), Type: publish.TypeShiftCompleted, ShiftCompleted: data}
	}
	return d.encode(messages, at)
}

func operatorMessageID(operator string, sequence int64) string {
	return fmt.Sprintf("operator/%s/%d", url.PathEscape(operator), sequence)
}

// source tells this desk's messages from another's on the same topic.
func (d *desk) source() string { return "/rosterd/" + url.PathEscape(d.settings.Name) }

func (d *desk) encode(messages []publish.Message, at time.Time) ([]publish.Record, error) {
	records := make([]publish.Record, len(messages))
	for i, m := range messages {
		m.Source, m.Time = d.source(), at
		var err error
		if records[i], err = publish.Encode(m); err != nil {
			return nil, fmt.Errorf("message %s: %w", m.ID, err)
		}
	}
	return records, nil
}

// inParts splits a list so that each part fits a message. There is always a first part, and no item is split.
func inParts[T any](items []T) [][]T {
	var parts [][]T
	first, size := 0, 0
	for i := 0; i < len(items) && len(items) > 1; i++ {
		encoded, _ := json.Marshal(items[i]) // an error would show again when the message is encoded
		if size += len(encoded); size > maxListBytes && i > first {
			parts, first, size = append(parts, items[first:i]), i, len(encoded)
		}
	}
	return append(parts, items[first:])
}

// deadLetter is a rejected record as it came, with the reason and its origin. Only one too large for Kafka is cut.
func deadLetter(record ingest.Record, reason error) publish.Record {
	letter := publish.Record{Rejected: true, Key: record.Key, Value: record.Value}
	size := len(record.Key) + len(record.Value)
	ours := []string{publish.HeaderReason, publish.HeaderTopic, publish.HeaderPartition, publish.HeaderOffset, publish.HeaderTruncated}
	for _, header := range record.Headers {
		// A rejected event that is sent in again must not come back with two reasons.
		if !slices.Contains(ours, header.Key) {
			letter.Headers = append(letter.Headers, publish.Header(header))
			size += len(header.Key) + len(header.Value) + 2
		}
	}
	add := func(key, value string) {
		letter.Headers = append(letter.Headers, publish.Header{Key: key, Value: []byte(value)})
	}
	if size > maxDeadLetterBytes {
		letter = publish.Record{Rejected: true, Key: record.Key[:min(len(record.Key), maxReasonBytes)], Value: record.Value[:min(len(record.Value), maxDeadLetterBytes)]}
		add(publish.HeaderTruncated, strconv.Itoa(size))
	}
	add(publish.HeaderReason, fmt.Sprintf("%.*s", maxReasonBytes, reason.Error()))
	add(publish.HeaderTopic, record.Partition.Topic)
	add(publish.HeaderPartition, strconv.Itoa(record.Partition.Number))
	add(publish.HeaderOffset, strconv.FormatInt(record.Offset, 10))
	return letter
}
