package matchday

import (
	"archive/zip"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
)

// buildReleased builds the payroll example from testdata/released-payroll.zip, which holds the first release's own
// roster, publish and examples. It borrows today's go.mod, whose modules are at hand, and so needs no network.
func buildReleased(t *testing.T) (program string) {
	folder := t.TempDir()
	archive, err := zip.OpenReader("testdata/released-payroll.zip")
	check(t, err)
	defer func() { _ = archive.Close() }()
	check(t, os.CopyFS(folder, archive))
	for _, name := range []string{"go.mod", "go.sum"} {
		content := read(t, filepath.Join(testkit.Root(t), name))
		check(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	program = filepath.Join(folder, "payroll.exe")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", program, "./examples/payroll")
	build.Dir = folder
	build.Env = append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

func TestTheReleasedPayrollPaysTheRightHours(t *testing.T) {
	program := buildReleased(t)
	cases := readCases(t)
	for name, field := range map[string]string{
		"running-late":        `"away":[`,
		"doctor-today":        `"away":[`,
		"handover-when-sick":  `"until":`,
		"handover-at-the-end": `"from":`,
	} {
		got := play(t, name, nil)
		if !strings.Contains(read(t, got.file), field) {
			t.Fatalf("%s: no message has %s", name, field)
		}
		worked := map[string]roster.Minutes{}
		for _, shift := range got.completed {
			worked[shift.Operator] += shift.WorkMinutes()
		}
		paid := runPayroll(t, program, got.file)
		for operator := range worked {
			right, known := cases[name].Worked[operator]
			if paid[operator] != worked[operator] || known && !right.has(paid[operator]) {
				t.Errorf("%s: %s is paid for %d minutes, and worked %d", name, operator, paid[operator],
					worked[operator])
			}
		}
		if len(paid) != len(worked) || len(paid) == 0 {
			t.Errorf("%s: it pays %v, for the work %v", name, paid, worked)
		}
	}
}

// runPayroll gives each operator's worked_hours, to the minute.
func runPayroll(t *testing.T, program, messages string) map[string]roster.Minutes {
	out, err := exec.Command(program, "-file", messages).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	rows, err := csv.NewReader(strings.NewReader(string(out))).ReadAll()
	check(t, err)
	paid := map[string]roster.Minutes{}
	for _, row := range rows[1:] {
		hours, err := strconv.ParseFloat(row[len(row)-1], 64)
		check(t, err)
		paid[row[0]] += roster.Minutes(60*hours + 0.5)
	}
	return paid
}
