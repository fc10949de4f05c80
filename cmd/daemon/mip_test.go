package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
)

func TestASolvedModelComesBackAsAPlanThatNamesWhatIsUnmet(t *testing.T) {
	dir := t.TempDir()
	save := func(name, content string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	problem := save("problem.json", `{
		"operators": [{"id": "op", "skills": {"g": {"level": 50}}}],
		"availabilities": [{"id": "av", "operator": "op",
			"start": "2026-03-02T08:00:00Z", "end": "2026-03-02T13:00:00Z"}],
		"fixtures": [
			{"id": "pinned", "group": "g", "start": "2026-03-02T09:00:00Z", "end": "2026-03-02T10:01:00Z",
				"priority": 1},
			{"id": "mandatory", "group": "g", "start": "2026-03-02T10:00:00Z", "end": "2026-03-02T11:00:00Z",
				"priority": 90, "mandatory": true}],
		"pins": [{"id": "pinned", "operator": "op"}]}`)
	solution := filepath.Join(dir, "model.sol")
	model := save("model.lp", printed(t, "mip", problem))
	cbc := exec.CommandContext(t.Context(), testkit.Program(t, "cbc"), model, "solve", "solution", solution)
	if log, err := cbc.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	var plan roster.Plan
	err := json.Unmarshal([]byte(printed(t, "mip", problem, "--solution", solution)), &plan)
	if err != nil || plan.Score.Objective != 1 || len(plan.Unmet) != 1 || plan.Unmet[0].Fixture != "mandatory" {
		t.Errorf("%+v, %v", plan, err)
	}
}
