package overrule

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Command is the action for a POSIX shell, with some more flags and their values.
func (a Action) Command(more ...string) string {
	v, given := verbs[a.Verb], a.given()
	var arguments, flags []string
	for _, name := range v.arguments {
		arguments = append(arguments, given[name])
	}
	for _, name := range v.flags {
		flag := "--" + strings.ReplaceAll(name, "_", "-")
		if a.switches()[name] {
			flags = append(flags, flag)
		} else if given[name] != "" {
			flags = append(flags, flag, given[name])
		}
	}
	words := slices.Concat([]string{"rosterd", a.Verb}, arguments, flags, more)
	if slices.ContainsFunc(arguments, func(text string) bool { return strings.HasPrefix(text, "-") }) {
		words = slices.Concat([]string{"rosterd", a.Verb}, flags, more, []string{"--"}, arguments)
	}
	for i, word := range words {
		words[i] = Quoted(word)
	}
	return strings.Join(words, " ")
}

var (
	plainWord = regexp.MustCompile(`^[A-Za-z0-9_./:+-]+$`)
	// controls would act in a terminal before its shell saw the quotes.
	controls = regexp.MustCompile(`[\x00-\x1f\x7f-\x9f]`)
)

// Quoted is one word for a shell, whatever the text holds.
func Quoted(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	text = strings.ReplaceAll(text, "'", `'\''`)
	return "'" + controls.ReplaceAllStringFunc(text, func(control string) string {
		var escaped strings.Builder
		for _, b := range []byte(control) {
			fmt.Fprintf(&escaped, `\%03o`, b)
		}
		return "'$'" + escaped.String() + "''"
	}) + "'"
}

// NamesATime reports whether what the action means depends on a time zone.
func (a Action) NamesATime() bool { return a.Day+a.From+a.Until+a.Start+a.End != "" }
