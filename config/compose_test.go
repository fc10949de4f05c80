package config

import (
	"encoding/xml"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

type service struct {
	Image                   string
	Ports, Volumes, Command []string
	Environment             map[string]string
	Healthcheck             struct{ Test []string }
}

func composeServices(t *testing.T) map[string]service {
	var compose struct{ Services map[string]service }
	text, err := os.ReadFile("../docker-compose.yml")
	if err == nil {
		err = yaml.Unmarshal(text, &compose)
	}
	if err != nil {
		t.Fatal(err)
	}
	return compose.Services
}

// No container runs in the tests. This holds the files to the settings, and their parts to each other.
func TestTheComposeFileLoads(t *testing.T) {
	services := composeServices(t)
	image, err := os.ReadFile("../Dockerfile")
	if err != nil {
		t.Fatal(err)
	}
	for _, variable := range regexp.MustCompile(`(?m)^ENV (\w+)=(\S+)`).FindAllStringSubmatch(string(image), -1) {
		t.Setenv(variable[1], variable[2])
	}
	kafka := services["kafka"]
	redis := services["redis"]
	daemon := services["rosterd"]
	for name, value := range daemon.Environment {
		t.Setenv(name, regexp.MustCompile(`\$\{\w+:-(.*)\}`).ReplaceAllString(value, "$1"))
	}
	c := mustLoad(t, "")

	_, port, _ := strings.Cut(c.HTTP.Listen, ":")
	for claim, holds := range map[string]bool{
		"the broker is one that Kafka advertises": len(c.Kafka.Brokers) == 1 &&
			strings.Contains(kafka.Environment["KAFKA_ADVERTISED_LISTENERS"], "://"+c.Kafka.Brokers[0]),
		"the store is the service redis": c.Redis.URL == "redis://redis:6379",
		"HTTP is on the published port": c.HTTP.Listen == "0.0.0.0:"+port &&
			strings.HasSuffix(daemon.Ports[0], ":"+port),
		"the health check asks that port": slices.Contains(daemon.Healthcheck.Test,
			"http://127.0.0.1:"+port+"/readyz"),
		"Kafka's log is on its volume": slices.Contains(kafka.Volumes,
			"kafka:"+kafka.Environment["KAFKA_LOG_DIRS"]),
		"Redis has its append-only file on": strings.Contains(strings.Join(redis.Command, " "),
			"--appendonly yes") && len(redis.Volumes) == 1,
	} {
		if !holds {
			t.Errorf("it is not so that %s", claim)
		}
	}
	for name, s := range services {
		if len(s.Healthcheck.Test) == 0 || slices.ContainsFunc(s.Ports, func(p string) bool {
			return !strings.HasPrefix(p, "127.0.0.1:")
		}) {
			t.Errorf("%s needs a health check, and its ports on loopback", name)
		}
	}
}

// The end-to-end tests run the version that scripts/kafka fetches, and so speak for the image only if it is the same.
func TestTheComposeFileNamesTheKafkaThatIsTested(t *testing.T) {
	var pom struct {
		Version string `xml:"properties>kafka.version"`
	}
	text, err := os.ReadFile("../scripts/kafka.pom.xml")
	if err == nil {
		err = xml.Unmarshal(text, &pom)
	}
	if err != nil {
		t.Fatal(err)
	}
	if image := composeServices(t)["kafka"].Image; image != "apache/kafka:"+pom.Version {
		t.Errorf("the image is %s, and the tests run Kafka %s", image, pom.Version)
	}
}
