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
	for _, changes := range byOperator(revision.Changes) {
		for _, part := range inParts(changes) {
			messages = append(messages, d.rosterChanged(part, revision.Problem))
		}
	}
	messages = append(messages, d.planPublished(revision, len(messages))...)
	records, err := d.encode(messages, revision.At)
	if err == nil && d.journal != nil {
		d.ledger.setCarrier(records[len(records)-1])
	}
	return records, err
}

// byOperator splits changes that are in order of operator.
func byOperator(changes []roster.Change) [][]roster.Change {
	var groups [][]roster.Change
	first := 0
	for i, change := range changes {
		if i+1 == len(changes) || changes[i+1].Shift().Operator != change.Shift().Operator {
			groups = append(groups, changes[first:i+1])
			first = i + 1
		}
	}
	return groups
}

// planPublished is one message, or several where the list of what is unmet is too long for one.
func (d *desk) planPublished(revision horizon.Revision, rosterMessages int) []publish.Message {
	window := revision.Window
	parts := inParts(revision.Unmet)
	messages := make([]publish.Message, len(parts))
	for i, unmet := range parts {
		plan := &publish.PlanPublished{
			Revision: d.ledger.Revision,
			Window:   publish.Window{Span: window.Span, Open: window.Open, Timezone: window.Timezone},
			Score:    revision.Score,
			Messages: rosterMessages,
			Unmet:    unmet,
		}
		id := fmt.Sprintf("plan/%d", plan.Revision)
		if len(parts) > 1 {
			plan.Part = i + 1
			plan.Parts = len(parts)
			id = fmt.Sprintf("%s/%d", id, plan.Part)
		}
		messages[i] = publish.Message{ID: id, Type: publish.TypePlanPublished, PlanPublished: plan}
	}
	return messages
}

// rosterChanged takes changes that are all one operator's.
func (d *desk) rosterChanged(changes []roster.Change, facts *roster.Problem) publish.Message {
	operator := changes[0].Shift().Operator
	data := &publish.RosterChanged{
		Operator:     operator,
		Sequence:     d.ledger.nextSequence(operator),
		Revision:     d.ledger.Revision,
		Changes:      changes,
		Name:         facts.Operators[operator].Name,
		Timezone:     facts.Operators[operator].Timezone,
		FixtureNames: fixtureNames(changes, facts),
	}
	id := operatorMessageID(operator, data.Sequence)
	return publish.Message{ID: id, Type: publish.TypeRosterChanged, RosterChanged: data}
}

// fixtureNames stops short of making a message too large, since names are only a courtesy.
func fixtureNames(changes []roster.Change, facts *roster.Problem) map[string]string {
	names := map[string]string{}
	room := maxListBytes
	for _, change := range changes {
		for _, shift := range []*roster.Shift{change.After, change.Before} {
			if shift == nil {
				continue
			}
			for _, held := range shift.Fixtures {
				name := facts.Fixtures[held.ID].Name
				if name != "" && room > 0 && names[held.ID] == "" {
					names[held.ID] = name
					room -= len(held.ID) + len(name)
				}
			}
		}
	}
	return names
}

func (d *desk) completions(ended []roster.Shift, at time.Time) ([]publish.Record, error) {
	messages := make([]publish.Message, len(ended))
	for i, shift := range ended {
		data := &publish.ShiftCompleted{
			Operator:     shift.Operator,
			Sequence:     d.ledger.nextSequence(shift.Operator),
			Shift:        shift,
			ShiftMinutes: shift.Length(),
			BreakMinutes: shift.Length() - shift.WorkMinutes(),
			AwayMinutes:  shift.AwayMinutes(),
		}
		id := operatorMessageID(shift.Operator, data.Sequence)
		messages[i] = publish.Message{ID: id, Type: publish.TypeShiftCompleted, ShiftCompleted: data}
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
		m.Source = d.source()
		m.Time = at
		record, err := publish.Encode(m)
		if err != nil {
			return nil, fmt.Errorf("message %s: %w", m.ID, err)
		}
		records[i] = record
	}
	return records, nil
}

// inParts splits a list so that each part fits a message. There is always a first part, and no item is split.
func inParts[T any](items []T) [][]T {
	if len(items) <= 1 {
		return [][]T{items}
	}
	var parts [][]T
	first, size := 0, 0
	for i, item := range items {
		encoded, _ := json.Marshal(item) // an error would show again when the message is encoded
		size += len(encoded)
		if size > maxListBytes && i > first {
			parts = append(parts, items[first:i])
			first = i
			size = len(encoded)
		}
	}
	return append(parts, items[first:])
}

// deadLetter is a rejected record as it came, with the reason and its origin. Only one too large for Kafka is cut.
func deadLetter(record ingest.Record, reason error, desk string) publish.Record {
	letter := publish.Record{Rejected: true, Key: record.Key, Value: record.Value}
	size := len(record.Key) + len(record.Value)
	ours := []string{
		publish.HeaderReason, publish.HeaderTopic, publish.HeaderPartition, publish.HeaderOffset,
		publish.HeaderDesk, publish.HeaderTruncated,
	}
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
		letter.Key = record.Key[:min(len(record.Key), maxReasonBytes)]
		letter.Value = record.Value[:min(len(record.Value), maxDeadLetterBytes)]
		letter.Headers = nil
		add(publish.HeaderTruncated, strconv.Itoa(size))
	}
	add(publish.HeaderReason, fmt.Sprintf("%.*s", maxReasonBytes, reason.Error()))
	add(publish.HeaderTopic, record.Partition.Topic)
	add(publish.HeaderPartition, strconv.Itoa(record.Partition.Number))
	add(publish.HeaderOffset, strconv.FormatInt(record.Offset, 10))
	add(publish.HeaderDesk, desk)
	return letter
}
