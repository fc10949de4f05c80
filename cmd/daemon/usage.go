package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/spelling"
)

// speakPlainly gives every command errors of usage that say what is wanted, in place of those of cobra and pflag.
func speakPlainly(root *cobra.Command) {
	root.SetFlagErrorFunc(flagError)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { return checkFlagGroups(cmd) }
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		switch accept := cmd.Args; {
		case cmd.HasSubCommands() && cmd.Name() != "completion": // that one has always shown its help, and exited 0
			cmd.Args = noSuchCommand
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		case cmd.Name() == "help":
			suggestTopics(cmd)
		case accept != nil:
			cmd.Args = func(cmd *cobra.Command, args []string) error { return argumentError(cmd, args, accept(cmd, args)) }
		}
		for _, child := range cmd.Commands() {
			visit(child)
		}
	}
	visit(root)
}

// suggestTopics makes help name the nearest commands to an unknown one. That is help too, so it exits 0.
func suggestTopics(help *cobra.Command) {
	show := help.Run
	help.Run = func(cmd *cobra.Command, args []string) {
		topic, rest, _ := cmd.Root().Find(args) // it fails only for a root with no Args
		if topic.HasSubCommands() && len(rest) > 0 {
			cmd.PrintErrln("rosterd:", noSuchCommand(topic, rest))
			return
		}
		show(cmd, args)
	}
}

// usageError follows what is wrong with the command's form, and an example.
func usageError(cmd *cobra.Command, format string, args ...any) error {
	example := ""
	for line := range strings.Lines(strings.ReplaceAll(cmd.Example, "\\\n", "")) {
		if example == "" && strings.Contains(line, cmd.CommandPath()) {
			example = strings.Join(strings.Fields(line), " ")
		}
	}
	form := strings.TrimSuffix(cmd.UseLine(), " [flags]")
	if cmd.HasSubCommands() {
		form += " COMMAND"
	}
	return fmt.Errorf("%s\n  usage: %s\n  example: %s\n  more: %s --help",
		fmt.Sprintf(format, args...), form, example, cmd.CommandPath())
}

func noSuchCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, child := range cmd.Commands() {
		if child.IsAvailableCommand() {
			names = append(names, child.Name())
		}
	}
	return fmt.Errorf("there is no command %.40q%s `%s --help` lists them", args[0], didYouMean(args[0], names, ""),
		cmd.CommandPath())
}

// didYouMean ends a sentence, and adds a question where some names are close.
func didYouMean(typed string, names []string, prefix string) string {
	near := spelling.Nearest(typed, names, 3)
	if len(near) == 0 {
		return "."
	}
	return ". Did you mean " + prefix + strings.Join(near, " or "+prefix) + "?"
}

// argumentError keeps a command's own error where the number of arguments is not the fault.
func argumentError(cmd *cobra.Command, args []string, err error) error {
	if err == nil {
		return nil
	}
	isOfCount := strings.Contains(err.Error(), "arg(s)") || strings.HasPrefix(err.Error(), "unknown command") ||
		strings.HasPrefix(err.Error(), "usage: ")
	_, wanted, _ := strings.Cut(cmd.Use, " ")
	switch {
	case strings.HasPrefix(err.Error(), "invalid argument"):
		return usageError(cmd, "%s takes one of %s, and not %.40q", cmd.Name(), strings.Join(cmd.ValidArgs, ", "), args[0])
	case !isOfCount:
		return err
	case len(args) == 0:
		return usageError(cmd, "%s needs %s", cmd.Name(), wanted)
	}
	given := make([]string, len(args))
	for i, arg := range args {
		given[i] = fmt.Sprintf("%.40q", arg)
	}
	got := describe.Words{Most: 4}.List(given)
	if wanted == "" {
		return usageError(cmd, "%s takes only flags, and you gave %s", cmd.Name(), got)
	}
	if len(args) > len(strings.Fields(wanted)) {
		got += ". Put quotes around a name with a space in it"
	}
	return usageError(cmd, "%s needs %s, and you gave %s", cmd.Name(), wanted, got)
}

// wantedValues says what pflag's own types take. Its errors for them are those of the Go library.
var wantedValues = map[string]string{
	"bool": "no value, or true or false", "duration": "a length of time such as 30s, 10m or 2h",
	"int": "a whole number", "int64": "a whole number", "float64": "a number such as 0.5",
	"uint": "a whole number from 0", "uint64": "a whole number from 0",
	"intSlice": "whole numbers with commas between them", "stringSlice": "words with commas between them",
	"durationSlice": "lengths of time such as 1s,10s", "float64Slice": "numbers with commas between them",
	"stringToString": "pairs such as name=value, with commas between them",
}

func flagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if short := unknown.GetSpecifiedShortnames(); short != "" {
			return usageError(cmd, "%s has no flag -%.1s. A long flag has two dashes, and text that starts with a dash "+
				"goes after --", cmd.Name(), describe.Text(short))
		}
		var names []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		name := describe.Text(unknown.GetSpecifiedName())
		return usageError(cmd, "%s has no flag --%s%s", cmd.Name(), name, didYouMean(name, names, "--"))
	}
	if missing, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		_, meaning := pflag.UnquoteUsage(missing.GetFlag())
		return usageError(cmd, "--%s needs a value: %s", missing.GetFlag().Name, meaning)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		flag := invalid.GetFlag()
		if wanted, builtIn := wantedValues[flag.Value.Type()]; builtIn {
			return usageError(cmd, "--%s takes %s, and not %.40q", flag.Name, wanted, invalid.GetValue())
		}
		return usageError(cmd, "--%s: %v", flag.Name, invalid.Unwrap())
	}
	return usageError(cmd, "a flag is written as --name or --name VALUE")
}

// checkFlagGroups reads cobra's annotations, before cobra does.
func checkFlagGroups(cmd *cobra.Command) error {
	var err error
	flags := cmd.Flags()
	flags.VisitAll(func(flag *pflag.Flag) {
		if len(flag.Annotations[cobra.BashCompOneRequiredFlag]) > 0 && !flag.Changed && err == nil {
			_, meaning := pflag.UnquoteUsage(flag)
			err = usageError(cmd, "%s needs --%s: %s", cmd.Name(), flag.Name, meaning)
		}
		for _, group := range flag.Annotations["cobra_annotation_mutually_exclusive"] {
			for other := range strings.FieldsSeq(group) {
				if flag.Changed && other != flag.Name && flags.Changed(other) && err == nil {
					err = usageError(cmd, "give --%s or --%s, and not both", flag.Name, other)
				}
			}
		}
	})
	return err
}
