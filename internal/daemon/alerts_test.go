package daemon

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
)

func TestPrometheusTakesTheAlertRulesAndTheyFireWhenTheyShould(t *testing.T) {
	t.Parallel()
	promtool := testkit.Program(t, "promtool")
	for _, args := range [][]string{{"check", "rules", "alerts.yaml"}, {"test", "rules", "alerts_test.yaml"}} {
		cmd := exec.CommandContext(t.Context(), promtool, args...)
		cmd.Dir = filepath.Join(testkit.Root(t), "examples")
		if said, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("promtool %v: %v\n%s", args, err, said)
		}
	}
}
