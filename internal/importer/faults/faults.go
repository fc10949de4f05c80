// Package faults gathers the errors of many rows, so that one run shows a planner all that there is to correct.
package faults

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

// List shows each cause once, and of those that one flag settles, only the first.
type List struct {
	shown  []error
	causes map[string]bool
	flags  []string
	more   int
}

// Faults that a flag settles have more room, since a rota may have many codes.
const mostShown, mostWithFlags = 10, 40

// Add takes one error, or the errors of another list. It ignores nil.
func (l *List) Add(err error) {
	if err == nil {
		return
	}
	if other, ok := errors.AsType[*List](err); ok {
		for _, one := range other.shown {
			l.Add(one)
		}
		l.more += other.more
		return
	}
	_, cause, _ := strings.Cut(err.Error(), ": ")
	room := mostShown
	flag := FlagOf(err)
	if flag != "" {
		cause, room = flag, mostWithFlags
	}
	if l.causes[cause] || len(l.shown) >= room {
		l.more++
		return
	}
	if l.causes == nil {
		l.causes = map[string]bool{}
	}
	l.causes[cause] = true
	l.shown = append(l.shown, err)
	if flag != "" {
		l.flags = append(l.flags, flag)
	}
}

// AddNewFlags takes those of another list's errors that name a flag which none so far does.
func (l *List) AddNewFlags(err error) {
	var other List
	other.Add(err)
	for _, one := range other.shown {
		if flag := FlagOf(one); flag != "" && !l.causes[flag] {
			l.Add(one)
		}
	}
}

// Flags lists the flags that the errors ask for.
func (l *List) Flags() []string { return l.flags }

// FlagOf is the flag that an error asks for, if any.
func FlagOf(err error) string {
	if open, ok := errors.AsType[*dates.Unsettled](err); ok {
		return open.Flag
	}
	return ""
}

// Err is the list as an error, and nil where it is empty.
func (l *List) Err() error {
	if len(l.shown) == 0 {
		return nil
	}
	return l
}

func (l *List) Error() string {
	text := errors.Join(l.shown...).Error()
	if l.more > 0 {
		text += fmt.Sprintf("\nfurther faults: %d", l.more)
	}
	return text
}

// Complete adds to a refusal the flags that would be asked for next. It has the file read again and again, with a
// guess for each flag that is missing. assume makes such a guess, and reports whether it could.
func Complete(err error, assume func(flag string) bool, read func() error) error {
	var all List
	all.Add(err)
	for done := 0; done < len(all.flags); {
		assumed := false
		for _, flag := range all.flags[done:] {
			assumed = assume(flag) || assumed
		}
		done = len(all.flags)
		if assumed {
			all.AddNewFlags(read())
		}
	}
	return all.Err()
}
