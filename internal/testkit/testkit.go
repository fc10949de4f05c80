// Package testkit finds what tests need from outside the module: programs, and the shared data.
package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Program returns the path of an installed program. Where it is missing the test is skipped, except under CI=true.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("%s must be installed for CI: %v", name, err)
	} else if err != nil {
		t.Skipf("%s is not installed", name)
	}
	return path
}

// Root is the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the test's folder")
	return ""
}

// Shared returns the path of a file in the folder named shared beside the checkout, which holds data that is not
// ours to distribute. It reports false where there is no such folder, so a test must have data of its own too.
// Under CI=true, a folder that lacks the file fails the test.
func Shared(t testing.TB, name string) (string, bool) {
	t.Helper()
	folder := filepath.Join(Root(t), "..", "shared")
	if _, err := os.Stat(folder); err != nil {
		return "", false
	}
	path := filepath.Join(folder, filepath.FromSlash(name))
	_, err := os.Stat(path)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("the shared folder is beside the checkout, but lacks a file: %v", err)
	}
	return path, err == nil
}
