package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestNoTwoTokensAreTheSame(t *testing.T) {
	for _, pair := range [][2]string{
		{"TOKEN", "PLANNER_TOKEN"}, {"TOKEN", "METRICS_TOKEN"}, {"PLANNER_TOKEN", "METRICS_TOKEN"},
	} {
		t.Run(fmt.Sprint(pair), func(t *testing.T) {
			t.Setenv("ROSTERD_HTTP_"+pair[0], "s3cret")
			t.Setenv("ROSTERD_HTTP_"+pair[1], "s3cret")
			_, err := Load("", nil)
			if got := fmt.Sprint(err); !strings.Contains(got, "the same as") || strings.Contains(got, "s3cret") {
				t.Errorf("got %v", err)
			}
			t.Setenv("ROSTERD_HTTP_"+pair[1], "s3cret too")
			if c, err := Load("", nil); err != nil || strings.Contains(c.String(), "s3cret") {
				t.Errorf("got %v, or a token is shown", err)
			}
		})
	}
}
