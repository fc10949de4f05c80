package config

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/settings.md from the code")

const page = "../docs/settings.md"

func readPage(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestTheDocsListEverySetting(t *testing.T) {
	const header = "| Key | Default | Meaning |\n|---|---|---|\n"
	c, d := defaults()
	tables, text := [][]setting{c.settings(), d.settings()}, readPage(t, page)
	want := regexp.MustCompile(regexp.QuoteMeta(header)+`(\|.*\n)*`).ReplaceAllStringFunc(text, func(string) string {
		table := header
		for _, s := range tables[0] {
			keys, initial := "`"+s.key+"`", s.value.show()
			if s.value.secret {
				keys += ", `" + s.key + fromFile + "`"
			}
			if initial != "" {
				initial = "`" + initial + "`"
			}
			table += fmt.Sprintf("| %s | %s | %s |\n", keys, initial, s.doc)
		}
		tables = tables[1:]
		return table
	})
	if *update {
		if err := os.WriteFile(page, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if text != want || len(tables) > 0 {
		t.Errorf("%s is out of date: run go test ./config -update", page)
	}
}

func TestTheExamplesInTheDocsLoad(t *testing.T) {
	pages := readPage(t, page) + readPage(t, "../docs/kafka.md")
	examples := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(pages, -1)
	if len(examples) == 0 {
		t.Fatal("no examples")
	}
	secret := write(t, "secret", "s3cret")
	for _, example := range examples {
		mustLoad(t, regexp.MustCompile(`/run/secrets/\w+`).ReplaceAllLiteralString(example[1], secret))
	}
}
