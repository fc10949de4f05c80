package preflight

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
)

// role is what a topic is for.
type role int

const (
	input role = iota
	rosters
	rejected
)

// needs are the rights that the daemon needs on each sort of topic, with what follows from the lack of each.
var needs = map[role][]struct {
	right   kafkaconn.Right
	without string
}{
	input: {{kafkaconn.Read, "no event can be read"}},
	rosters: {
		{kafkaconn.Write, "no roster can be published"},
		{kafkaconn.Read, "the store cannot be held to what was published, or rebuilt"},
	},
	rejected: {
		{kafkaconn.Write, "invalid events are not kept"},
		{kafkaconn.Read, "a rebuild cannot tell which events were rejected"},
	},
}

// Kafka checks each desk's topics and groups.
func Kafka(ctx context.Context, c *config.Config, client *kafkaconn.Client) (findings []Finding) {
	if err := client.Ping(ctx); err != nil {
		return []Finding{{Unreachable, "Kafka", err.Error()}}
	}
	roles := map[string]role{}
	for _, d := range c.Desks {
		roles[d.Topics.Rejected] = rejected
		roles[d.Topics.Fixtures] = input
		roles[d.Topics.Availability] = input
		roles[d.Topics.Rosters] = rosters
	}
	for _, name := range slices.Sorted(maps.Keys(roles)) {
		t := topic{report: report{subject: "topic " + name}, client: client, name: name, role: roles[name]}
		t.check(ctx, c.NewTopics)
		findings = append(findings, t.findings...)
	}
	if len(c.Kafka.Brokers) == 0 {
		return findings // the embedded broker denies nothing
	}
	findings = append(findings, checkGroup(ctx, client, c.Group, "no daemon can take a desk")...)
	for _, d := range c.Desks {
		findings = append(findings, checkGroup(ctx, client, c.Group+"."+d.Name, "lag monitors see nothing")...)
	}
	return findings
}

func checkGroup(ctx context.Context, client *kafkaconn.Client, name, without string) []Finding {
	r := report{subject: "group " + name}
	var rights kafkaconn.Rights
	err := client.Retry(ctx, func() (err error) {
		rights, err = client.GroupRights(ctx, name)
		return err
	})
	switch {
	case kafkaconn.Denied(err), rights.Known() && !rights.Has(kafkaconn.Read):
		r.lacks(kafkaconn.Read, without)
	case err != nil:
		r.add(Unchecked, "the rights on it: %v", err)
	case !rights.Known():
		r.add(Unchecked, "the rights on it: the broker does not tell them")
	}
	return r.findings
}

func (r *report) lacks(right kafkaconn.Right, without string) {
	r.add(Risk, "rosterd's Kafka user lacks the right %s on it, so %s. Grant it with an ACL", right, without)
}

// topic is the check of one topic.
type topic struct {
	report
	client *kafkaconn.Client
	name   string
	role   role
}

func (t *topic) check(ctx context.Context, settings kafkaconn.TopicSettings) {
	layout, err := t.client.Layout(ctx, t.name)
	switch {
	case errors.Is(err, kafka.UnknownTopicOrPartition), errors.Is(err, kafka.LeaderNotAvailable):
		t.checkMissing(ctx, settings)
		return
	case kafkaconn.Denied(err):
		t.lacks(kafkaconn.Describe, "the topic cannot be used or checked")
		return
	case err != nil:
		t.add(Unchecked, "%v", err)
		return
	}
	t.checkRights(layout.Rights)
	if t.role == rejected {
		return // its records are copies, which may be dropped once they have been looked at
	}
	t.checkConfigs(ctx, layout)
	t.checkStart(ctx)
}

func (t *topic) checkMissing(ctx context.Context, settings kafkaconn.TopicSettings) {
	err := t.client.CouldCreate(ctx, settings, t.name)
	switch {
	case err == nil:
		t.add(Pending, "it does not exist yet, and the daemon will create it")
	case kafkaconn.MayPass(err):
		t.add(Unchecked, "it does not exist, and whether it can be created is not known: %v", err)
	default:
		t.add(Risk, "it does not exist, and cannot be created: %v. Create it by hand", err)
	}
	if settings.Retention > 0 && t.role != rejected {
		t.add(Risk, "kafka.new_topics.retention would have its records deleted after %s. %s Leave that setting out",
			span(settings.Retention), noRebuild)
	}
}

func (t *topic) checkRights(rights kafkaconn.Rights) {
	if !rights.Known() {
		t.add(Unchecked, "the rights on it: the broker does not tell them")
		return
	}
	for _, need := range needs[t.role] {
		if !rights.Has(need.right) {
			t.lacks(need.right, need.without)
		}
	}
}

func (t *topic) checkStart(ctx context.Context) {
	extents, err := kafkalog.Extents(ctx, t.client, t.name)
	if err != nil {
		t.add(Unchecked, "where its log starts: %v", err)
		return
	}
	number := slices.IndexFunc(extents, func(extent kafkalog.Extent) bool { return extent.Start > 0 })
	if number >= 0 {
		t.add(Risk, "its log no longer starts at 0: partition %d starts at offset %d. %s Take regular backups with "+
			"rosterd backup", number, extents[number].Start, noRebuild)
	}
}
