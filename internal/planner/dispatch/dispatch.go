// Package dispatch joins a planner's orders to a desk's input topics, for the commands and the board alike.
package dispatch

import (
	"context"
	"fmt"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/roster"
)

// Input is one desk's input topics.
type Input struct {
	Client    *kafkaconn.Client
	Topics    kafkaconn.Topics
	NewTopics kafkaconn.TopicSettings
}

// Send writes one order's events, so that they make one revision. Sending the same events again is safe.
func (in Input) Send(ctx context.Context, events []roster.Event) error {
	if err := in.Client.EnsureTopics(ctx, in.NewTopics, in.Topics.Input()...); err != nil {
		return fmt.Errorf("nothing was sent: %w", err)
	}
	return produce.New(in.Client, in.Topics).Together(ctx, events...)
}

// Read passes over the events that the daemon rejects as invalid.
func (in Input) Read(ctx context.Context, each func(roster.Event)) error {
	if err := in.Client.EnsureTopics(ctx, in.NewTopics, in.Topics.Input()...); err != nil {
		return err
	}
	decode := func(record ingest.Record, _ time.Time) error {
		if event, _, err := ingest.Decode(record); err == nil {
			each(event)
		}
		return nil
	}
	return kafkalog.Range(ctx, in.Client, in.Topics.Input(), time.Time{}, time.Time{}, decode)
}
