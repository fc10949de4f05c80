package overrule

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

// Action is what a planner asks for, in the words of a command's arguments and flags.
type Action struct {
	// Verb is the command's name.
	Verb     string `json:"action"`
	Operator string `json:"operator,omitempty"`
	// With is the one who covers, or the other half of a swap.
	With    string `json:"with,omitempty"`
	Fixture string `json:"fixture,omitempty"`
	Shift   string `json:"shift,omitempty"`
	Day     string `json:"day,omitempty"`
	From    string `json:"from,omitempty"`
	Until   string `json:"until,omitempty"`
	Reason  string `json:"reason,omitempty"`
	By      string `json:"by,omitempty"`
	Match
	Undo      bool `json:"undo,omitempty"`
	KeepCover bool `json:"keep_cover,omitempty"`
	Force     bool `json:"force,omitempty"`

	// Dates says how to read From and Until of a sick call. Its zone is the planner's, unless it names one.
	Dates dates.Options `json:"-"`
}

// verb is how one kind of action is written as an order, and as a command. Fields go by their names in JSON.
type verb struct {
	// arguments must be given, and flags may be.
	arguments, flags []string
	write            func(Planner, Action) (Order, error)
}

var verbs = map[string]verb{
	"sick": {[]string{"operator"}, []string{"from", "until", "reason", "undo", "keep_cover"}, writeSick},
	"cover": {[]string{"operator"}, []string{"with", "day", "from", "undo"}, func(p Planner, a Action) (Order, error) {
		if a.Undo {
			return p.UndoCover(a.Operator, a.With, a.Day)
		}
		return p.Cover(a.Operator, a.With, a.Day, a.From)
	}},
	"swap": {[]string{"operator", "with"}, []string{"day", "force"}, func(p Planner, a Action) (Order, error) {
		return p.Swap(a.Operator, a.With, a.Day)
	}},
	"overrun": {[]string{"fixture", "by"}, []string{"undo"}, func(p Planner, a Action) (Order, error) {
		return p.Overrun(a.Fixture, a.By, a.Undo)
	}},
	"delay": {[]string{"fixture", "by"}, []string{"undo"}, func(p Planner, a Action) (Order, error) {
		return p.Delay(a.Fixture, a.By, a.Undo)
	}},
	"add": {
		[]string{"name"},
		[]string{"group", "start", "end", "length", "priority", "skill", "parallel", "mandatory", "operator"},
		func(p Planner, a Action) (Order, error) { return p.Add(a.Match, a.Operator) },
	},
	"pin": {[]string{"fixture", "operator"}, []string{"force"}, func(p Planner, a Action) (Order, error) {
		return p.Pin(a.Fixture, a.Operator)
	}},
	"unpin": {[]string{"fixture"}, nil, func(p Planner, a Action) (Order, error) {
		return p.Unpin([]string{a.Fixture})
	}},
	"avoid": {[]string{"fixture", "operator"}, []string{"undo"}, func(p Planner, a Action) (Order, error) {
		if a.Undo {
			return p.UndoAvoid(a.Fixture, a.Operator)
		}
		return p.Avoid(a.Fixture, a.Operator)
	}},
	"lock": {[]string{"shift"}, []string{"day"}, func(p Planner, a Action) (Order, error) {
		return p.OnShifts(Planner.Lock, []string{a.Shift}, a.Day)
	}},
	"unlock": {[]string{"shift"}, []string{"day"}, func(p Planner, a Action) (Order, error) {
		return p.OnShifts(Planner.Unlock, []string{a.Shift}, a.Day)
	}},
	"cancel": {[]string{"fixture"}, []string{"undo"}, func(p Planner, a Action) (Order, error) {
		if a.Undo {
			return p.UndoCancel([]string{a.Fixture})
		}
		return p.Cancel([]string{a.Fixture})
	}},
}

func writeSick(p Planner, a Action) (Order, error) {
	if a.Undo && a.From == "" && a.Until == "" {
		return p.UndoSick(a.Operator, nil, a.KeepCover)
	}
	a.Dates.Zone.Location = cmp.Or(a.Dates.Zone.Location, p.zone())
	period, err := ParsePeriod(a.From, a.Until, p.Now, a.Dates)
	switch {
	case err != nil:
		return Order{}, err
	case a.Undo:
		return p.UndoSick(a.Operator, &period, a.KeepCover)
	}
	return p.Sick(a.Operator, period, a.Reason)
}

// given has each field that is set, as a command would take it.
func (a Action) given() map[string]string {
	fields := map[string]string{
		"operator": a.Operator, "with": a.With, "fixture": a.Fixture, "shift": a.Shift, "day": a.Day, "from": a.From,
		"until": a.Until, "reason": a.Reason, "by": a.By, "name": a.Name, "group": a.Group, "start": a.Start,
		"end": a.End, "length": a.Length,
	}
	for name, set := range a.switches() {
		if set {
			fields[name] = "true"
		}
	}
	for name, number := range map[string]int{"skill": a.Skill, "parallel": a.Parallel} {
		if number != 0 {
			fields[name] = strconv.Itoa(number)
		}
	}
	if a.Priority != nil {
		fields["priority"] = strconv.Itoa(*a.Priority)
	}
	maps.DeleteFunc(fields, func(_, value string) bool { return value == "" })
	return fields
}

// switches are the flags that take no value.
func (a Action) switches() map[string]bool {
	return map[string]bool{"undo": a.Undo, "keep_cover": a.KeepCover, "force": a.Force, "mandatory": a.Mandatory}
}

// Check refuses an action that lacks a field, or has one that would be passed over in silence.
func (a Action) Check() error {
	v, known := verbs[a.Verb]
	if !known {
		return fmt.Errorf("action: %.40q is not one of %s", a.Verb, strings.Join(slices.Sorted(maps.Keys(verbs)), ", "))
	}
	given, needed := a.given(), v.arguments
	if a.Verb == "cover" && !a.Undo {
		needed = append(slices.Clip(needed), "with")
	}
	for _, name := range needed {
		if given[name] == "" {
			return fmt.Errorf("%s: missing", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(v.arguments, name) && !slices.Contains(v.flags, name) {
			return fmt.Errorf("%s: %s takes no such field", name, a.Verb)
		}
	}
	return nil
}

// Write turns an action into its order.
func (p Planner) Write(a Action) (Order, error) {
	if err := a.Check(); err != nil {
		return Order{}, err
	}
	order, err := verbs[a.Verb].write(p, a)
	if err != nil {
		return Order{}, err
	}
	if a.Force {
		order.Blocked = ""
	}
	return order, order.Validate()
}
