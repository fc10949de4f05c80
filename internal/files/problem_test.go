package files

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

func read(t *testing.T, content string) (*roster.Problem, string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	var warnings strings.Builder
	problem, err := ReadProblem(path, latest.DefaultMaxGap, slog.New(slog.NewTextHandler(&warnings, nil)))
	return problem, warnings.String(), err
}

func operatorEvent(id, verb, clock, name string) string {
	return fmt.Sprintf(`{"specversion":"1.0","id":%q,"source":"/s","type":"operator.%s",`+
		`"time":"2026-03-02T%s:00Z","data":{"id":"op","skills":{},"name":%q}}`+"\r\n", id, verb, clock, name)
}

func TestFilesAsTheyAreSaved(t *testing.T) {
	problem := "\r\n" + `{"operators": [{"id": "op", "skills": {}, "name": "Köln"}],` + "\r\n" +
		`"availabilities": [], "fixtures": []}`
	for _, text := range []string{problem, "\r\n" + operatorEvent("e1", "upserted", "10:00", "Köln")} {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = packer.Write([]byte(text))
		_ = packer.Close()
		little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
		for form, content := range map[string]string{"plain": text, "marked": "\ufeff" + text, "gzip": packed.String(),
			"UTF-16": little, "unmarked UTF-16": big} {
			if p, _, err := read(t, content); err != nil || p.Operators["op"].Name != "Köln" {
				t.Errorf("%s: got %v, %v", form, p, err)
			}
		}
	}
}

func TestALogStandsForItsFinalFacts(t *testing.T) {
	p, warnings, err := read(t, "not an event\n"+
		operatorEvent("e1", "upserted", "10:00", "first")+
		operatorEvent("e2", "upserted", "10:00", "read later")+
		operatorEvent("e1", "upserted", "11:00", "a repeat")+
		operatorEvent("e3", "removed", "09:00", "stale"))
	if err != nil || p.Operators["op"].Name != "read later" || !strings.Contains(warnings, "line=1") {
		t.Errorf("got %v, %v, with the warnings %s", p, err, warnings)
	}
}

func TestAnEventWithAWildDateIsPassedOverWithAWarning(t *testing.T) {
	wild := strings.Replace(operatorEvent("wild", "removed", "10:00", ""), "2026", "2062", 1)
	sound := operatorEvent("e1", "upserted", "10:00", "first") + operatorEvent("e2", "upserted", "11:00", "second")
	for line, log := range map[string]string{"line=1": wild + sound, "line=3": sound + wild} {
		p, warnings, err := read(t, log)
		if err != nil || p.Operators["op"].Name != "second" {
			t.Errorf("%s: got %v, %v", line, p, err)
		}
		if !strings.Contains(warnings, line) || !strings.Contains(warnings, "replay.max_gap") {
			t.Errorf("%s: the warnings are %s", line, warnings)
		}
	}
}

func TestFactsThatMissTheirPurposeGetAWarning(t *testing.T) {
	_, warnings, err := read(t, `{"operators": [{"id": "op", "skills": {"soccer": {"level": 50}}}],
		"availabilities": [{"id": "av", "operator": "op",
			"start": "2026-03-02T00:00:00Z", "end": "2026-03-05T00:00:00Z"}],
		"fixtures": [{"id": "fx", "group": "Soccer", "priority": 1,
			"start": "2026-03-02T10:00:00Z", "end": "2026-03-02T12:00:00Z"}]}`)
	if err != nil || !strings.Contains(warnings, "only one shift") || !strings.Contains(warnings, "only in case") {
		t.Errorf("got %v, with the warnings %s", err, warnings)
	}
}

func TestAFileWithNothingValidIsRefusedByName(t *testing.T) {
	for content, want := range map[string]string{
		" \n":                   "input: the file is empty",
		`{"specversion":"1.0"}`: "input: line 1: id: missing",
		"\x1f\x8bxxxxxxxxxx":    "input: not valid gzip",
	} {
		if _, _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
