package produce

import (
	"context"

	"github.com/rosterd/rosterd/roster"
)

// Together is Events for those that must make one revision. They go as one batch to the partition of the first, so
// the daemon gets all of them or none. Their times order them among the other events of their facts.
func (p *Producer) Together(ctx context.Context, events ...roster.Event) error {
	apart, err := p.loadOf(events)
	if err != nil || len(events) == 0 {
		return err
	}
	topic := p.topics.Availability
	if len(apart[topic]) == 0 {
		topic = p.topics.Fixtures
	}
	batch := apart[topic]
	if topic != p.topics.Fixtures {
		batch = append(batch, apart[p.topics.Fixtures]...)
	}
	for i := range batch {
		batch[i].Beside = batch[0].Key
	}
	return p.flush(ctx, load{topic: batch})
}
