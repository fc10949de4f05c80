package main

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestAMistakeInUsageSaysWhatIsWanted(t *testing.T) {
	p := planner{t, t.TempDir()}
	for typed, want := range map[string]string{
		"sick":                          `sick needs OPERATOR\n.*example: rosterd sick op-0007`,
		"sick Early desk":               `you gave "Early" and "desk". Put quotes around`,
		"sik op-1":                      `no command "sik". Did you mean sick\?`,
		"config chek":                   `Did you mean check\?`,
		"status now":                    `status takes only flags`,
		"sick op-1 --untl 3":            `no flag --untl. Did you mean --until\?`,
		"sick op-1 --until":             `--until needs a value: its last day`,
		"sick op-1 --wait 3":            `--wait takes a length of time such as 30s`,
		"sick op-1 --timezone Mars":     `--timezone: "Mars" is not a time zone`,
		"pin a b --force --dry-run":     `give --dry-run or --force, and not both`,
		"overrun a -5m":                 `no flag -5`,
		"hours":                         `hours needs --month: the month, such as 2027-03`,
		"hours --month March":           `"March" is not a month such as 2027-03`,
		"run --http-planner-token=word": `^[^=]*$`,
	} {
		p.says(2, want, strings.Fields(typed)...)
	}
}

func TestAskingForHelpOnSomethingUnknownExitsZero(t *testing.T) {
	p := planner{t, t.TempDir()}
	p.says(0, `no command "sik". Did you mean sick\?`, "help", "sik")
	p.says(0, `Did you mean check\?`, "help", "config", "chek")
	p.says(0, `Sick takes an operator off`, "help", "sick")
	p.says(0, `powershell`, "completion", "ksh")
}

func TestNoCommandPassesOnAnErrorOfItsLibraries(t *testing.T) {
	raw := regexp.MustCompile(`arg\(s\)|unknown (command|flag|shorthand)|invalid argument|strconv\.|time: |required flag`)
	for _, cmd := range commandsUnder(newRoot()) {
		for count := range 7 {
			if err := cmd.ValidateArgs(make([]string, count)); err != nil && raw.MatchString(err.Error()) {
				t.Errorf("%s: %v", cmd.CommandPath(), err)
			}
		}
		cmd.SetErr(io.Discard)
		for _, flag := range append(flagsOf(cmd), "--nothing-like-it", "-Z", "---") {
			err := cmd.ParseFlags([]string{flag})
			if err != nil && raw.MatchString(cmd.FlagErrorFunc()(cmd, err).Error()) {
				t.Errorf("%s %s: %v", cmd.CommandPath(), flag, cmd.FlagErrorFunc()(cmd, err))
			}
		}
	}
}

// flagsOf gives each flag a value that few can take.
func flagsOf(cmd *cobra.Command) []string {
	var flags []string
	for _, line := range linesOfCommand(cmd) {
		if _, flag, isFlag := strings.Cut(line, " --"); isFlag {
			flags = append(flags, "--"+strings.Fields(flag)[0]+"=?")
		}
	}
	return flags
}

func TestHelpHasEachCommandInAGroup(t *testing.T) {
	_, rest, _ := strings.Cut(printed(t, "--help"), "Additional Commands:")
	if listed := regexp.MustCompile(`(?m)^  [a-z]+`).FindAllString(rest, -1); len(listed) != 2 {
		t.Errorf("beside help and completion, these have no group: %q", listed)
	}
}

func TestSendPointsATableToImport(t *testing.T) {
	p := planner{t, t.TempDir()}
	for name, content := range map[string]string{
		"my season.csv": "Match\nFinal\n", "export.txt": "Date;Home;Away\r\n1.3.;A;B\r\n",
		"rota.xlsx": "PK\x03\x04", "rota.dat": "BEGIN:VCALENDAR\r\n",
	} {
		p.says(2, `nothing was sent.*rosterd import fixtures .*`+name+`'? \| rosterd send -`, "send", p.file(name, content))
	}
	for _, log := range []string{"a, b\nc, d\n{\"id\": 1}\n", "not JSON, at all\n", ""} {
		if kind := kindOfTable("log.jsonl", []byte(log)); kind != "" {
			t.Errorf("%q is taken for %s", log, kind)
		}
	}
}
