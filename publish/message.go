// Package publish turns changes to a roster into messages, relays them to Kafka,
// and folds them back into a roster for consumers.
package publish

import (
	"bytes"
	"encoding/json"
	"fmt"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// The types of message on the rosters topic.
const (
	TypeRosterChanged  = "roster.changed"
	TypeShiftCompleted = "shift.completed"
	TypePlanPublished  = "plan.published"
)

// RosterChanged is what one revision changed for one operator. A very large one comes as several messages.
type RosterChanged struct {
	Operator string          `json:"operator"`
	Sequence int64           `json:"sequence"`
	Revision int64           `json:"revision"`
	Changes  []roster.Change `json:"changes"`
	// Name and Timezone are the operator's, and FixtureNames those of the fixtures in Changes, where the facts give
	// them.
	Name         string            `json:"name,omitempty"`
	Timezone     string            `json:"timezone,omitempty"`
	FixtureNames map[string]string `json:"fixture_names,omitempty"`
}

// ShiftCompleted is sent once for each shift, after it ends.
type ShiftCompleted struct {
	Operator string       `json:"operator"`
	Sequence int64        `json:"sequence"`
	Shift    roster.Shift `json:"shift"`
	// ShiftMinutes is the shift's whole length. What is paid is ShiftMinutes less BreakMinutes.
	ShiftMinutes roster.Minutes `json:"shift_minutes"`
	// BreakMinutes is all the unpaid time: breaks, and time away.
	BreakMinutes roster.Minutes `json:"break_minutes"`
	// AwayMinutes is the part of BreakMinutes that is time away.
	AwayMinutes roster.Minutes `json:"away_minutes"`
}

// PlanPublished closes a revision.
type PlanPublished struct {
	Revision int64        `json:"revision"`
	Window   Window       `json:"window"`
	Score    roster.Score `json:"score"`
	// Messages is how many roster.changed make the revision whole.
	Messages int            `json:"messages"`
	Unmet    []roster.Unmet `json:"unmet"`
	// Part counts from 1 to Parts where Unmet is too long for one message. The parts differ only in Unmet.
	Part  int `json:"part,omitempty"`
	Parts int `json:"parts,omitempty"`
}

// Window is the days that a revision planned, and the part of them that was open.
type Window struct {
	roster.Span
	Open     roster.Span `json:"open"`
	Timezone string      `json:"timezone"`
}

// Message is one CloudEvent from the rosters topic. The field that Type names is
// set; none is for a type that a later release adds, and consumers pass over those.
type Message struct {
	ID     string
	Source string
	Type   string
	Time   time.Time

	RosterChanged  *RosterChanged
	ShiftCompleted *ShiftCompleted
	PlanPublished  *PlanPublished
}

type envelope[Data any] struct {
	Specversion string    `json:"specversion"`
	ID          string    `json:"id"`
	Source      string    `json:"source"`
	Type        string    `json:"type"`
	Time        time.Time `json:"time"`
	ContentType string    `json:"datacontenttype"`
	Data        Data      `json:"data"`
}

// Encode writes a message as a structured CloudEvent, under its key.
func Encode(m Message) (Record, error) {
	var data any = m.PlanPublished
	key, _, _ := m.Sequence()
	switch m.Type {
	case TypeRosterChanged:
		data = m.RosterChanged
	case TypeShiftCompleted:
		data = m.ShiftCompleted
	default:
		key = "plan"
	}
	var value bytes.Buffer
	encoder := json.NewEncoder(&value)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(envelope[any]{"1.0", m.ID, m.Source, m.Type, m.Time.UTC(), "application/json", data})
	return Record{
		Key: []byte(key), Value: bytes.TrimSpace(value.Bytes()),
		Headers: []Header{{Key: "content-type", Value: []byte("application/cloudevents+json; charset=UTF-8")}},
	}, err
}

// Decode reads the value of a record from the rosters topic, or a line of rosters.jsonl.
func Decode(value []byte) (Message, error) {
	var e envelope[json.RawMessage]
	if err := json.Unmarshal(value, &e); err != nil {
		return Message{}, fmt.Errorf("not a roster message: %w", err)
	}
	m := Message{ID: e.ID, Source: e.Source, Type: e.Type, Time: e.Time}
	var err error
	switch e.Type {
	case TypeRosterChanged:
		m.RosterChanged = new(RosterChanged)
		err = json.Unmarshal(e.Data, m.RosterChanged)
		if err == nil {
			err = m.RosterChanged.validate()
		}
	case TypeShiftCompleted:
		m.ShiftCompleted = new(ShiftCompleted)
		err = json.Unmarshal(e.Data, m.ShiftCompleted)
	case TypePlanPublished:
		m.PlanPublished = new(PlanPublished)
		err = json.Unmarshal(e.Data, m.PlanPublished)
	}
	if err != nil {
		return Message{}, fmt.Errorf("message %q: data: %w", e.ID, err)
	}
	return m, nil
}

func (r *RosterChanged) validate() error {
	for i, change := range r.Changes {
		if change.Before == nil && change.After == nil {
			return fmt.Errorf("changes[%d] has neither before nor after", i)
		}
	}
	return nil
}

// Sequence gives the operator and sequence of a roster.changed or shift.completed, and false for other types.
func (m Message) Sequence() (operator string, sequence int64, ok bool) {
	switch {
	case m.RosterChanged != nil:
		return m.RosterChanged.Operator, m.RosterChanged.Sequence, true
	case m.ShiftCompleted != nil:
		return m.ShiftCompleted.Operator, m.ShiftCompleted.Sequence, true
	}
	return "", 0, false
}
