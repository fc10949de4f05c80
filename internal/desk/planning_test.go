package desk

import (
	"encoding/json"
	"reflect"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

func throughJSON(t *testing.T, view *View) *View {
	t.Helper()
	text, err := json.Marshal(view)
	if err != nil {
		t.Fatal(err)
	}
	var read View
	if err := json.Unmarshal(text, &read); err != nil {
		t.Fatal(err)
	}
	return &read
}

// raise moves every number and text in a struct away from its value, so that a setting added later is covered too.
func raise(v reflect.Value) {
	switch {
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			raise(v.Field(i))
		}
	case v.CanInt():
		v.SetInt(v.Int() + 1)
	case v.CanUint():
		v.SetUint(v.Uint() + 1<<63)
	case v.CanFloat():
		v.SetFloat(v.Float() + 1)
	case v.Kind() == reflect.String:
		v.SetString(v.String() + "x")
	}
}

func TestAViewCarriesEverySettingThatDecidesAPlan(t *testing.T) {
	shell, daemon := DefaultSettings(), DefaultSettings()
	raise(reflect.ValueOf(&daemon).Elem())
	daemon.Timing = shell.Timing // it decides when to plan, and not what
	got, err := throughJSON(t, newDesk(daemon, Ports{}).view(morning)).Settings(shell)
	if err != nil || !reflect.DeepEqual(got, daemon) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, daemon)
	}
}

func TestPreviewKeepsTheDaemonsFrozenDays(t *testing.T) {
	r := newRig(t)
	r.settings.Horizon.FrozenFirst = 2
	r.staff()
	r.upsert(r.now, tomorrow(50))
	r.runFor(time.Minute)
	free := roster.Availability{ID: "next", Operator: "darts", Span: hours(34, 40)}
	events := []roster.Event{{Source: "/test", ID: "free", Time: r.now, Key: free.Key(), Fact: free}}
	older := throughJSON(t, r.view)
	older.Planning = nil
	for name, view := range map[string]*View{"this release": throughJSON(t, r.view), "an older one": older} {
		preview, err := Preview(t.Context(), DefaultSettings(), view, events, r.now)
		if err != nil || len(preview.Changes) != 0 {
			t.Errorf("%s: tomorrow is frozen for the daemon, yet the preview has %+v, %v", name, preview.Changes, err)
		}
	}
	r.view.Planning.FrozenFirst = 1
	preview, err := Preview(t.Context(), r.settings, r.view, events, r.now)
	if err != nil || len(preview.Changes) != 1 {
		t.Errorf("with tomorrow open the preview has %+v, %v", preview.Changes, err)
	}
}
