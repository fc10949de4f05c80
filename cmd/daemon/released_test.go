package main

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/testkit/embedded"
	"github.com/rosterd/rosterd/internal/testkit/exported"
)

var release = flag.Bool("release", false, "add today's names, commands, flags, settings and routes to the record")

// Each file of the record has one promise a line. Renewing it only adds lines, so it cannot hide a loss.
func TestNothingThatWasReleasedIsGoneOrChanged(t *testing.T) {
	for name, offered := range map[string]func(*testing.T) []string{
		"go": goNames, "commands": commandsAndFlags, "settings": settingKeys, "routes": servedRoutes,
	} {
		t.Run(name, func(t *testing.T) {
			path := "testdata/released/" + name + ".txt"
			record, err := os.ReadFile(path)
			orStop(t, err)
			today := slices.Compact(slices.Sorted(slices.Values(offered(t))))
			for line := range strings.Lines(string(record)) {
				if _, kept := slices.BinarySearch(today, strings.TrimSpace(line)); !kept {
					t.Errorf("released, and now gone or changed: %s", line)
				}
			}
			if *release && !t.Failed() {
				orStop(t, os.WriteFile(path, []byte(strings.Join(today, "\n")+"\n"), 0o644))
			} else if len(record) == 0 {
				t.Errorf("%s is empty", path)
			}
		})
	}
}

func orStop(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func goNames(t *testing.T) []string {
	lines, err := exported.InModule("../..")
	orStop(t, err)
	return lines
}

func commandsAndFlags(*testing.T) []string {
	var lines []string
	for _, cmd := range commandsUnder(newRoot()) {
		lines = append(lines, linesOfCommand(cmd)...)
	}
	return lines
}

func linesOfCommand(cmd *cobra.Command) []string {
	path := cmd.CommandPath()
	lines := []string{path}
	for _, alias := range cmd.Aliases {
		lines = append(lines, path+" is also "+alias)
	}
	// A command that comes to need another argument breaks a script as much as one that goes.
	for count := range 4 {
		if cmd.Runnable() && cmd.ValidateArgs(slices.Repeat([]string{"x"}, count)) == nil {
			lines = append(lines, fmt.Sprintf("%s takes %d arguments", path, count))
		}
	}
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		lines = append(lines, fmt.Sprintf("%s --%s %s", path, f.Name, f.Value.Type()))
		if f.Shorthand != "" {
			lines = append(lines, fmt.Sprintf("%s -%s is --%s", path, f.Shorthand, f.Name))
		}
	})
	return lines
}

func settingKeys(t *testing.T) []string {
	settings, err := config.Load("", nil)
	orStop(t, err)
	var keys []string
	for _, found := range regexp.MustCompile(`(?m)^[# ]*([a-z_.]+):`).FindAllStringSubmatch(settings.String(), -1) {
		keys = append(keys, found[1])
	}
	return keys
}

// servedRoutes lists the routes that a running daemon answers, with the parameters that it says they take.
func servedRoutes(t *testing.T) []string {
	address := embedded.Start(t).Address()
	get := func(path string) *http.Response {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+address+path, nil)
		orStop(t, err)
		response, err := http.DefaultClient.Do(request)
		orStop(t, err)
		return response
	}
	description := get("/api/v1/openapi.yaml")
	defer func() { _ = description.Body.Close() }()
	api, err := openapi3.NewLoader().LoadFromIoReader(description.Body)
	orStop(t, err)

	var lines []string
	for _, path := range append(api.Paths.InMatchingOrder(), "/", "/healthz", "/readyz", "/metrics", "/status") {
		response := get(path)
		_ = response.Body.Close()
		if response.StatusCode == http.StatusMethodNotAllowed || response.StatusCode == http.StatusNotFound {
			continue
		}
		lines = append(lines, "GET "+path)
		if item := api.Paths.Value(path); item != nil && item.Get != nil {
			for _, parameter := range slices.Concat(item.Parameters, item.Get.Parameters) {
				lines = append(lines, "GET "+path+" takes "+parameter.Value.Name)
			}
		}
	}
	return lines
}
