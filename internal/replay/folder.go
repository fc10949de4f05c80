package replay

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// What a replay writes. Each column but ours has a folder of its own under policiesFolder.
const (
	rostersFile    = "rosters.jsonl"
	rejectedFile   = "rejected.jsonl"
	summaryFile    = "summary.json"
	reportFile     = "report.html"
	policiesFolder = "policies"
)

func (r *run) folder(column string) string {
	if column == nameOurs {
		return r.Out
	}
	return filepath.Join(r.Out, policiesFolder, column)
}

// clearResults removes the last replay's files, so that one that fails leaves no old summary beside its new messages.
func (r *run) clearResults() error {
	if err := os.MkdirAll(r.Out, 0o755); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	log, err := os.Stat(r.path)
	if err != nil {
		return err
	}
	results := []string{rostersFile, rejectedFile, summaryFile, reportFile}
	for _, name := range results {
		if old, err := os.Stat(filepath.Join(r.Out, name)); err == nil && os.SameFile(old, log) {
			return fmt.Errorf("--out: the results would overwrite the log, %s", r.name)
		}
	}
	for _, name := range results {
		if err := os.Remove(filepath.Join(r.Out, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
