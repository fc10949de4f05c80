package config

import (
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/solver"
)

// setting ties a key to the place that it fills. The file, variables, flags and docs/settings.md all come from these
// tables.
type setting struct {
	key   string
	value value
	doc   string
}

const (
	day  = 24 * time.Hour
	ages = 36500 * day
)

func (c *Config) settings() []setting {
	return []setting{
		{"data_dir", required(&c.DataDir), "The folder of the embedded broker and store."},
		{"embedded.listen", address(&c.Embedded.Listen),
			"Where the embedded broker listens. It has no authentication."},
		{"embedded.advertise", address(&c.Embedded.Advertise),
			"The address that the embedded broker gives clients, where they reach it by another."},
		{"http.listen", address(&c.HTTP.Listen),
			"Where the board, the API, health and metrics are served, and where commands look for them."},
		{"http.token", secret(&c.HTTP.Token),
			"Allows reading, and is then demanded for all but the health checks. Beyond loopback, some token is needed."},
		{"http.planner_token", secret(&c.PlannerToken), "Allows reading, and the board's actions."},
		{"http.metrics_token", secret(&c.MetricsToken), "Opens /metrics, and nothing else."},
		{"log.level", level(&c.Log.Level), "debug, info, warn or error."},
		{"log.format", oneOf(&c.Log.Format, "text", "json"), "text or json."},

		{"kafka.brokers", addresses(&c.Kafka.Brokers),
			"Kafka's brokers, each as host:port. With none, the daemon embeds one."},
		{"kafka.client_id", required(&c.Kafka.ClientID), "The name that brokers see."},
		{"kafka.group", name(&c.Group),
			"The consumer group that spreads desks over daemons. A desk's lag shows under this name, a dot and the " +
				"desk's."},
		{"kafka.instance", text(&c.Instance),
			"This daemon's name in the group: the same after a restart, and no other daemon's. By default, the " +
				"host's name and http.listen."},
		{"kafka.request_timeout", duration(&c.Kafka.RequestTimeout, time.Second, 10*time.Minute),
			"The longest wait for a broker's answer. A failed request is retried for twice as long."},
		{"kafka.session_timeout", duration(&c.Kafka.SessionTimeout, 2*time.Second, 30*time.Minute),
			"How long a daemon that has died keeps its desks."},
		{"kafka.tls.enabled", boolean(&c.Kafka.TLS.Enabled), "Connect with TLS."},
		{"kafka.tls.ca_file", text(&c.Kafka.TLS.CAFile), "The authorities to trust, as PEM, in place of the system's."},
		{"kafka.tls.cert_file", text(&c.Kafka.TLS.CertFile), "A client certificate, as PEM."},
		{"kafka.tls.key_file", text(&c.Kafka.TLS.KeyFile), "Its key, as PEM."},
		{"kafka.tls.server_name", text(&c.Kafka.TLS.ServerName),
			"The name in the brokers' certificates, where it is not the one dialled."},
		{"kafka.sasl.mechanism",
			oneOf(&c.Kafka.SASL.Mechanism, "plain", "scram-sha-256", "scram-sha-512", "oauthbearer"),
			"plain, scram-sha-256, scram-sha-512 or oauthbearer."},
		{"kafka.sasl.username", text(&c.Kafka.SASL.Username), "The SASL user."},
		{"kafka.sasl.password", secret(&c.Kafka.SASL.Password), "The SASL password."},
		{"kafka.sasl.oauth.token_url", tokenURL(&c.Kafka.SASL.OAuth.TokenURL), "Where oauthbearer gets its tokens."},
		{"kafka.sasl.oauth.client_id", text(&c.Kafka.SASL.OAuth.ClientID), "The OAuth client."},
		{"kafka.sasl.oauth.client_secret", secret(&c.Kafka.SASL.OAuth.ClientSecret), "Its secret."},
		{"kafka.sasl.oauth.scopes", textList(&c.Kafka.SASL.OAuth.Scopes), "The scopes to ask for."},
		{"kafka.sasl.oauth.extensions", textList(&c.Kafka.SASL.OAuth.Extensions),
			"SASL extensions for the broker, each as name=value."},
		{"kafka.sasl.oauth.ca_file", text(&c.Kafka.SASL.OAuth.CAFile),
			"The authorities to trust for the token server, as PEM."},
		{"kafka.new_topics.partitions", whole(&c.NewTopics.Partitions, 1, 10_000),
			"The partitions of a topic that rosterd creates."},
		{"kafka.new_topics.replication", whole(&c.NewTopics.Replication, 0, 100),
			"Its copies. 0 is one on each broker, up to three."},
		{"kafka.new_topics.retention", duration(&c.NewTopics.Retention, 0, ages),
			"How long it keeps records. 0s is for ever, which a rebuild of the store relies on."},

		{"redis.url", redisURL(&c.Redis.URL),
			"redis://user:password@host:port/db, or rediss:// for TLS. With none, the daemon embeds a store."},
		{"redis.addresses", addresses(&c.Redis.Addresses),
			"More sentinels or cluster nodes than the one in the URL, each as host:port."},
		{"redis.username", text(&c.Redis.Username), "The ACL user, in place of the URL's."},
		{"redis.password", secret(&c.Redis.Password), "The password, in place of the URL's."},
		{"redis.timeout", duration(&c.Redis.Timeout, 100*time.Millisecond, time.Hour),
			"The longest wait for one request."},
		{"redis.cluster", boolean(&c.Redis.Cluster), "The URL names a node of a cluster."},
		{"redis.sentinel.master", text(&c.Redis.SentinelMaster),
			"The master's name. With it, the URL names a sentinel, and its user and database are the master's."},
		{"redis.sentinel.username", text(&c.Redis.SentinelUsername), "The ACL user for the sentinels."},
		{"redis.sentinel.password", secret(&c.Redis.SentinelPassword), "The password for the sentinels."},
		{"redis.tls.ca_file", text(&c.redisTLS.CAFile), "The authorities to trust, as PEM, in place of the system's."},
		{"redis.tls.cert_file", text(&c.redisTLS.CertFile), "A client certificate, as PEM."},
		{"redis.tls.key_file", text(&c.redisTLS.KeyFile), "Its key, as PEM."},
		{"redis.tls.server_name", text(&c.redisTLS.ServerName),
			"The name in the servers' certificates, where it is not the one dialled."},

		{"replay.max_gap", duration(&c.ReplayMaxGap, time.Minute, ages),
			"Replay rejects an event that is further ahead of its clock."},
	}
}

// settings are those that each desk may have for itself.
func (d *Desk) settings() []setting {
	const most = 1e9
	h := &d.Horizon
	all := []setting{
		{"topics.fixtures", name(&d.Topics.Fixtures), "An input topic. Any event may come on either."},
		{"topics.availability", name(&d.Topics.Availability), "The other input topic. It may be the same one."},
		{"topics.rosters", name(&d.Topics.Rosters), "The topic of the messages out."},
		{"topics.rejected", name(&d.Topics.Rejected), "The topic of invalid events."},
		{"redis.prefix", required(&d.KeyPrefix), "A desk is the one Redis key PREFIX:DESK:state."},

		{"horizon.timezone", timezone(&h.Location), "The IANA time zone of the window's days and of replan.cron."},
		{"horizon.days", whole(&h.Days, 1, 62), "The calendar days in the window, today first."},
		{"horizon.frozen_first", whole(&h.FrozenFirst, 0, 61), "The frozen days at its start."},
		{"horizon.frozen_last", whole(&h.FrozenLast, 0, 61), "The frozen days at its end."},
		{"horizon.notice", duration(&h.Notice, 0, 62*day), "The time after now that is frozen, whatever the day."},
		{"horizon.grace", duration(&h.Grace, 0, day),
			"How long after its end a shift is completed. Until then a fixture may still be said to run on."},
		{"horizon.rescue", rescue(&h.Rescue),
			"What may change in frozen time to cover a fixture: spare, mandatory or all. See docs/window.md."},
		{"horizon.lookahead", duration(&h.Lookahead, 0, 7*day),
			"How far past the open days the search plans without publishing."},
		{"horizon.memory", duration(&h.Memory, time.Minute, ages),
			"How long removals, repeats, completed shifts and past facts are remembered."},
		{"horizon.adoption_wait", duration(&h.AdoptionWait, 0, 7*day),
			"How long after the last new fact an adopted roster waits for those that it lacks."},
		{"horizon.max_facts", whole(&h.MaxFacts, 1, most),
			"The facts and removals held at once. An event for one more is rejected."},

		{"replan.cron", cronSpec(&d.cron, &d.Timing),
			"The ticks: five fields, six with seconds first, or such as @every 5m."},
		{"replan.quiet", duration(&d.Timing.Quiet, 0, day), "A burst of changes ends this long after its last event."},
		{"replan.max_wait", duration(&d.Timing.MaxWait, 0, day),
			"A burst ends this long after its first event at the latest."},
	}
	budget := func(trigger string, b *desk.Budget, doc string) []setting {
		return []setting{
			{"replan." + trigger + ".iterations", whole(&b.Iterations, 0, 1_000_000), doc},
			{"replan." + trigger + ".time_limit", duration(&b.TimeLimit, 0, time.Hour),
				"Cuts that search short. 0s is no limit, as in replay."},
		}
	}
	all = append(all, budget("burst", &d.Burst, "The search's iterations after a burst, for each fixture near the "+
		"changes.")...)
	all = append(all, budget("tick", &d.Tick, "The search's iterations on a tick, for each open fixture.")...)
	all = append(all, budget("roll", &d.Roll, "The search's iterations when the day rolls and for a first plan, for "+
		"each open fixture.")...)
	return append(all, []setting{
		{"stability.assignment", number(&d.Stability.Assignment, 0, most),
			"The cost of taking a fixture from a published shift, in points of the objective."},
		{"stability.hours", number(&d.Stability.Hours, 0, most),
			"The cost of changing a published shift's hours, or of removing it."},
		{"stability.shift", number(&d.Stability.Shift, 0, most), "The cost of changing a published shift in any way."},

		{"solver.weights", weights(&d.Weights),
			"The objective: control, priority, penalty, groups, workload, all, or five numbers."},
		{"solver.fairness", number(&h.Fairness, 0, most),
			"The points that each unit of imbalance between operators' weekly hours costs. See docs/working-time.md."},
		{"solver.method", oneOf(&d.Method, solver.MethodTuned, solver.MethodPaper, solver.MethodPriorityFirst),
			"tuned, paper or priority-first."},
		{"solver.threads", whole(&d.Threads, 1, 256), "The threads of one search."},
		{"solver.seed", whole(&d.Seed, 0, 1<<64-1), "The seed of the search."},

		{"accept_loss", boolean(&d.AcceptLoss),
			"Start from what is left where retention has deleted records that are needed. Read docs/recovery.md first."},
	}...)
}
