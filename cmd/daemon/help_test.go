package main

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

var (
	exampleCall = regexp.MustCompile(`(?:^|[\s(])rosterd ([^|>)#&\n]+)`)
	exampleWord = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)
)

func commandsUnder(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, child := range cmd.Commands() {
		all = append(all, commandsUnder(child)...)
	}
	return all
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	for _, cmd := range commandsUnder(newRoot()) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) || cmd.Short == "" {
			t.Errorf("%s needs a summary, and an example of itself", cmd.CommandPath())
		}
		for _, call := range exampleCall.FindAllStringSubmatch(strings.ReplaceAll(cmd.Example, "\\\n", ""), -1) {
			words := exampleWord.FindAllString(call[1], -1)
			for i, word := range words {
				words[i] = strings.Trim(word, `"'`)
			}
			called, args, err := newRoot().Find(words)
			if err == nil {
				err = called.ParseFlags(args)
			}
			if err == nil {
				err = called.ValidateArgs(called.Flags().Args())
			}
			if err != nil {
				t.Errorf("the help of %s has %q: %v", cmd.CommandPath(), call[0], err)
			}
		}
	}
}

func printed(t *testing.T, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(new(bytes.Buffer))
	if err := root.Execute(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestVersionPrefersTheLinkers(t *testing.T) {
	version = "v1.2.3"
	defer func() { version = "" }()
	if got := printed(t, "--version"); !strings.HasPrefix(got, "rosterd version v1.2.3 (go") {
		t.Error(got)
	}
}

func TestTheShellCompletesCommandsAndArguments(t *testing.T) {
	for typed, want := range map[string]string{"imp": "import", "import ": "availability",
		"import fixtures f.csv --time": "--timezone"} {
		offered := strings.Fields(printed(t,
			append([]string{cobra.ShellCompRequestCmd}, strings.Split(typed, " ")...)...))
		if !slices.Contains(offered, want) {
			t.Errorf("after %q: %q, want %s", typed, offered, want)
		}
	}
}
