package schemas

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

const docs = "../../../docs"

// schemaSet holds each schema by its file's name, less .json.
type schemaSet map[string]*jsonschema.Schema

// compile forbids the fields that a schema does not name, so that an undocumented one fails a test.
func compile(t *testing.T) schemaSet {
	paths, _ := filepath.Glob(docs + "/schemas/*.json")
	compiler, set := jsonschema.NewCompiler(), schemaSet{}
	compiler.AssertFormat()
	for _, path := range paths {
		content, err := os.ReadFile(path)
		check(t, err)
		document := parse(t, content)
		forbidOthers(document)
		check(t, compiler.AddResource(path, document))
	}
	for _, path := range paths {
		schema, err := compiler.Compile(path)
		check(t, err)
		set[strings.TrimSuffix(filepath.Base(path), ".json")] = schema
	}
	return set
}

func forbidOthers(node any) {
	switch node := node.(type) {
	case []any:
		for _, item := range node {
			forbidOthers(item)
		}
	case map[string]any:
		for _, child := range node {
			forbidOthers(child)
		}
		if node["properties"] != nil {
			node["additionalProperties"] = false
		}
	}
}

func parse(t *testing.T, text []byte) any {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	check(t, err)
	return value
}

func encode(t *testing.T, value any) []byte {
	t.Helper()
	text, err := json.Marshal(value)
	check(t, err)
	return text
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type reference struct {
	Ref string `yaml:"$ref"`
}

// channels gives the schemas of the messages that the AsyncAPI document allows on each topic.
func channels(t *testing.T) map[string][]string {
	var document struct {
		Channels map[string]struct {
			Address  string
			Messages map[string]reference
		}
		Components struct {
			Messages map[string]struct{ Payload, Headers reference }
		}
	}
	content, err := os.ReadFile(docs + "/asyncapi.yaml")
	check(t, err)
	check(t, yaml.Unmarshal(content, &document))
	allowed := map[string][]string{}
	for _, channel := range document.Channels {
		for _, pointer := range channel.Messages {
			message := document.Components.Messages[strings.TrimPrefix(pointer.Ref, "#/components/messages/")]
			file := strings.TrimPrefix(message.Payload.Ref+message.Headers.Ref, "./schemas/")
			allowed[channel.Address] = append(allowed[channel.Address], strings.TrimSuffix(file, ".json"))
		}
	}
	return allowed
}

func TestTheAsyncAPIDocumentNamesEveryTopicAndSchema(t *testing.T) {
	allowed, named := channels(t), []string{"definitions", "plan", "problem"}
	if got, want := slices.Sorted(maps.Keys(allowed)),
		slices.Sorted(slices.Values(kafkaconn.DefaultTopics().All())); !slices.Equal(got, want) {
		t.Errorf("it has the topics %q, want %q", got, want)
	}
	for _, names := range allowed {
		named = append(named, names...)
	}
	slices.Sort(named)
	if got, want := slices.Compact(named), slices.Sorted(maps.Keys(compile(t))); !slices.Equal(got, want) {
		t.Errorf("it leads to %q, and the folder holds %q", got, want)
	}
}
