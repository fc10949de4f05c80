package config

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit"
)

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// load takes a file's text, then flags and NAME=value variables.
func load(t *testing.T, file string, more ...string) (*Config, error) {
	t.Helper()
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	AddFlags(flags)
	if err := flags.Parse(more); err != nil {
		return nil, err
	}
	for _, variable := range flags.Args() {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	return Load(write(t, "rosterd.yaml", file), flags)
}

func mustLoad(t *testing.T, file string, more ...string) *Config {
	t.Helper()
	c, err := load(t, file, more...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestTheDefaultsAreTheContracts(t *testing.T) {
	c := mustLoad(t, "# nothing\n")
	if len(c.Desks) != 1 || !reflect.DeepEqual(c.Desks[0].Settings, desk.DefaultSettings()) {
		t.Errorf("the desks are %+v", c.Desks)
	}
	for _, line := range []string{
		`embedded.listen: "127.0.0.1:9092"`, `http.listen: "127.0.0.1:8080"`, `kafka.brokers: ""`, `redis.url: ""`,
		`horizon.timezone: "UTC"`, "horizon.notice: 2h", "horizon.memory: 720h", "replay.max_gap: 720h",
		`replan.cron: "*/15 * * * *"`, "replan.quiet: 1s", "replan.max_wait: 10s",
		`topics.rejected: "rosterd.rejected"`,
	} {
		if !strings.Contains(c.String(), line+"\n") {
			t.Errorf("no line %s", line)
		}
	}
	if again := mustLoad(t, c.String()); !reflect.DeepEqual(again.Desks, c.Desks) {
		t.Errorf("what is printed reads back as %+v", again.Desks)
	}
}

func TestAFlagOutranksAVariableWhichOutranksTheFile(t *testing.T) {
	c := mustLoad(t, "\ufeffhorizon:\r\n  notice: 1h\r\n  memory: 1h\r\n  lookahead: 1h\r\nkafka: {brokers: [a:1, "+
		"b:2]}\r\n",
		"ROSTERD_HORIZON_NOTICE=", "ROSTERD_HORIZON_MEMORY=2h", "ROSTERD_HORIZON_LOOKAHEAD=2h",
		"--horizon.lookahead=3h", "--accept-loss")
	d := c.Desks[0]
	if h := d.Horizon; h.Notice != time.Hour || h.Memory != 2*time.Hour || h.Lookahead != 3*time.Hour || !d.AcceptLoss {
		t.Errorf("got %+v", d.Settings)
	}
	if !slices.Equal(c.Kafka.Brokers, []string{"a:1", "b:2"}) {
		t.Errorf("the brokers are %v", c.Kafka.Brokers)
	}
	for _, origin := range []string{"rosterd.yaml:2", "# ROSTERD_HORIZON_MEMORY", "# --horizon-lookahead"} {
		if !strings.Contains(c.String(), origin) {
			t.Errorf("the origin %s is not shown", origin)
		}
	}
}

func TestEveryFieldOfADeskHasASetting(t *testing.T) {
	_, d := defaults()
	other := map[string][]string{
		"number": {"7", "11"}, "duration": {"7m"}, "bool": {"true"}, "zone": {"Asia/Tokyo"}, "cron": {"@every 7m"},
		"weights": {"2,3,4,5,6"}, "text": {"paper"}, "name": {"other"},
	}
	for _, s := range d.settings() {
		before := s.value.show()
		for _, text := range other[s.value.kind] {
			if text != before {
				t.Setenv(variableOf(s.key), text)
			}
		}
	}
	changed := mustLoad(t, "desks: [emea]", "ROSTERD_HORIZON_DAYS=30", "--horizon-rescue=all", "--topics-rosters=a",
		"--topics-rejected=b").Desks[0].Settings
	var compare func(path string, a, b reflect.Value)
	compare = func(path string, a, b reflect.Value) {
		if a.Kind() == reflect.Struct {
			for i := range a.NumField() {
				compare(path+"."+a.Type().Field(i).Name, a.Field(i), b.Field(i))
			}
		} else if reflect.DeepEqual(a.Interface(), b.Interface()) {
			t.Errorf("no setting in settings.go changes %s", path)
		}
	}
	compare("desk.Settings", reflect.ValueOf(changed), reflect.ValueOf(desk.DefaultSettings()))
}

func TestDesksShareSettingsAndHaveTheirOwnTopics(t *testing.T) {
	c := mustLoad(t, `
horizon: {notice: 3h}
desks:
  - default
  - &asia {name: apac, horizon: {timezone: Asia/Tokyo}, topics.rosters: tokyo}
  - {<<: *asia, name: korea, topics.rosters: seoul}
`)
	var got []string
	for _, d := range c.Desks {
		got = append(got,
			fmt.Sprintln(d.KeyPrefix, d.Topics.Fixtures, d.Topics.Rosters, d.Horizon.Location, d.Horizon.Notice))
	}
	want := []string{
		"rosterd:default fixtures rosters UTC 3h0m0s\n",
		"rosterd:apac apac.fixtures tokyo Asia/Tokyo 3h0m0s\n",
		"rosterd:korea korea.fixtures seoul Asia/Tokyo 3h0m0s\n",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if _, err := c.Desk(""); err == nil {
		t.Error("one of three desks was picked without a name")
	}
	d, err := mustLoad(t, "desks: [x]", "ROSTERD_DESKS=a, b").Desk("b")
	if err != nil || d.Topics.Rejected != "b.rosterd.rejected" {
		t.Errorf("got %v, %v", d.Topics, err)
	}
}

func TestAnErrorNamesTheKeyAndNoSecret(t *testing.T) {
	for _, c := range [][3]string{
		{"replan:\n  quite: 1s", "", "rosterd.yaml:2: replan.quite: no such setting here; did you mean replan.quiet?"},
		{"horizn: {days: 5}", "", "did you mean horizon.days?"},
		{"nonsense: {}", "", "nonsense: no such setting"},
		{"", "ROSTERD_KAFKA_BROKER=s3cret",
			"ROSTERD_KAFKA_BROKER: no such setting here; did you mean ROSTERD_KAFKA_BROKERS?"},
		{"replan: {quiet: 30}", "", `replan.quiet: "30" is not a duration with a unit`},
		{"", "ROSTERD_HORIZON_MEMORY=30d", "ROSTERD_HORIZON_MEMORY: horizon.memory: "},
		{"", "--replan-max-wait=-1s", "--replan-max-wait: replan.max_wait: -1s is not from 0s to 24h"},
		{"replan.cron: 0 0 30 2 *", "", "replan.cron: the cron spec"},
		{"replan.cron: CRON_TZ=UTC", "", "replan.cron: "},
		{"replan.cron: */5 * * * *", "", "needs quotes"},
		{"horizon: {days: 2}", "", "horizon.days: 2 leaves no open day"},
		{"horizon: {days: 5.5}", "", "horizon.days: "},
		{"horizon: {timezone: Local}", "", "horizon.timezone: "},
		{"horizon: 5", "", "horizon.KEY: value"},
		{"horizon: {days: 5}\nhorizon.days: 6", "", "horizon.days: is given twice"},
		{"data_dir: a\ndata_dir: b", "", `"data_dir" already defined`},
		{"data_dir: a\n---\ndata_dir: b", "", "a second YAML document"},
		{"log: {}\ndata_dir: Z\xfcrich", "", "line 2: the text is not UTF-8"},
		{"data_dir: [a]", "", "data_dir: expected a plain value"},
		{"stability: {hours: NaN}\nlog: {level: loud}", "", "stability.hours: "},
		{"solver: {weights: [1, 2]}", "", "solver.weights: "},
		{"solver: {method: best}", "", `solver.method: "best" is not one of tuned, paper, priority-first`},
		{"http: {listen: 8080}", "", "http.listen: "},
		{"topics: {rosters: fixtures}", "", `topics.rosters: "fixtures" is already topics.fixtures`},
		{"desks: [a, a]", "", "desks: two have this name"},
		{"desks: []", "", "desks: expected a list"},
		{"desks: [{name: ../a}]", "", "desks: name: "},
		{"desks: [{name: a, data_dir: b}]", "", "data_dir: no such setting here"},
		{"desks: [a, {name: b, topics: {rosters: a.rosters}}]", "", "desk b: topics.rosters: "},
		{"kafka: {brokers: 'sasl://u:s3cret@a:1'}", "", "kafka.brokers: "},
		{"kafka: {brokers: a:1, sasl: {password: s3cret}}", "", "kafka.sasl.mechanism: "},
		{"kafka: {sasl: {mechanism: plain, username: u, password: s3cret}}", "", "kafka.brokers: is needed"},
		{"kafka: {brokers: a:1, tls: {enabled: true, ca_file: absent.pem}}", "", "kafka.tls.ca_file: "},
		{"kafka: {brokers: a:1, tls: {enabled: true, key_file: '-----BEGIN s3cret'}}", "", "kafka.tls.key_file: "},
		{"redis: {url: 'redis://:s3cret/x@a'}", "", "redis.url: "},
		{"redis: {password: s3cret}", "", "redis.url: is needed with redis.password"},
		{"redis: {url: 'redis://:s3cret@a', tls: {server_name: b}}", "", "redis.url: must start with rediss://"},
		{"redis: {url: 'redis://:s3cret@a/1', cluster: true}", "", "redis.url: names a database"},
		{"redis: redis://:s3cret@a", "", "redis.KEY: value"},
		{"http: {token: *s3cret}", "", "needs quotes"},
		{"http:\n  token: !s3cret", "", "http.token: expected a plain value"},
		{"http: {token:s3cret}", "", "http.token"},
		{"http: {token_file: s3cret}", "", "http.token_file: cannot read the file"},
		{"http: {token_file: a}", "ROSTERD_HTTP_TOKEN=s3cret", "keep one"},
		{"", "--http-token=s3cret", "unknown flag"},
	} {
		t.Run(c[2], func(t *testing.T) {
			_, err := load(t, c[0], strings.Fields(c[1])...)
			if err == nil || !strings.Contains(err.Error(), c[2]) || strings.Contains(err.Error(), "s3cret") {
				t.Errorf("%q %s gave: %v", c[0], c[1], err)
			}
		})
	}
}

func TestSecretsComeAsWrittenAndAreNeverShown(t *testing.T) {
	certificate := testkit.NewCertificate(t)
	c := mustLoad(t, fmt.Sprintf(`
kafka: {brokers: a:1, sasl: {mechanism: SCRAM-SHA-512, username: u, password: 0123450}}
redis:
  url: rediss://u:s3cret@a:1/2
  sentinel: {master: m, password: " s3cret "}
  tls: {ca_file: %[1]q, cert_file: %[1]q, key_file: %q}
`, certificate.CertFile, certificate.KeyFile), "ROSTERD_HTTP_TOKEN_FILE="+write(t, "token", "s3cret token\r\n"))
	if c.Kafka.SASL.Password != "0123450" || c.HTTP.Token != "s3cret token" || c.Redis.SentinelPassword != " s3cret " {
		t.Errorf("got %q, %q and %q", c.Kafka.SASL.Password, c.HTTP.Token, c.Redis.SentinelPassword)
	}
	if c.Redis.TLS == nil || !c.Redis.TLS.RootCAs.Equal(certificate.Config.RootCAs) {
		t.Error("the authority is not trusted")
	}
	shown := fmt.Sprintf("%v %+v", c, *c)
	if strings.Contains(shown, "s3cret") || strings.Contains(shown, `"0123450`) ||
		!strings.Contains(shown, "rediss://(hidden)@a:1/2") {
		t.Errorf("shown as %s", shown)
	}
}

func TestTheVariablesOfAKubernetesServiceAreNoSettings(t *testing.T) {
	mustLoad(t, "", "ROSTERD_SERVICE_HOST=a", "ROSTERD_PORT=tcp://a:8080", "ROSTERD_REDIS_PORT_6379_TCP_PORT=6379")
	if _, err := load(t, "", "ROSTERD_PORT=8080"); err == nil {
		t.Error("ROSTERD_PORT=8080 was ignored")
	}
}
