package kafkaconn_test

import (
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestADenialNamesTheRight(t *testing.T) {
	client, _ := kafkatest.StartWithRights(t, []string{"rosters", "hidden"},
		kafkatest.OnTopic("rosters", kmsg.ACLOperationDescribe), kafkatest.OnTopic("new", kmsg.ACLOperationDescribe))
	ctx := t.Context()
	wantCause(t, client.EnsureTopics(ctx, kafkaconn.TopicSettings{}, "new"), "lacks the right Create on topic new")
	wantCause(t, client.EnsureTopics(ctx, kafkaconn.TopicSettings{}, "hidden"), "right Describe on topic hidden")
	wantCause(t, write(ctx, client, "a"), "lacks the right Write on topic rosters")
	_, err := client.Coordinator(ctx, "rosterd")
	wantCause(t, err, "lacks the right Read on group rosterd")

	tail := kafkalog.NewTail(client, []string{"rosters"}, time.Now, func(loss error) error { return loss })
	defer tail.Close()
	kafkatest.Must(t, tail.Seek(ctx, nil, true))
	for err = nil; err == nil; {
		_, err = tail.Poll(ctx, time.Minute)
	}
	wantCause(t, err, "lacks the right Read on topic rosters")
}
