package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestConfigCheckConnectsOnlyWhenAsked(t *testing.T) {
	expiring := kafkatest.Start(t, kfake.SeedTopics(1, "rosters")).Addrs[0]
	absent := testkit.FreeAddress(t)
	for flags, want := range map[string]struct {
		exit int
		says string
	}{
		absent:                  {0, ""},
		absent + " --connect":   {1, "unreachable: Kafka: broker " + absent},
		expiring + " --connect": {0, "warning: topic rosters: retention.ms"},
	} {
		var log bytes.Buffer
		root := newRoot()
		root.SetArgs(strings.Fields("config check --kafka-brokers " + flags))
		root.SetOut(new(bytes.Buffer))
		root.SetErr(&log)
		exit := exitCode(root.ExecuteContext(t.Context()))
		if exit != want.exit || !strings.Contains(log.String(), want.says) {
			t.Errorf("%s: exit %d, and it said: %s", flags, exit, &log)
		}
	}
}
