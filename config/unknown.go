package config

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/spelling"
)

const (
	variablePrefix = "ROSTERD_"
	fileVariable   = variablePrefix + "CONFIG"
)

func variableOf(key string) string {
	return variablePrefix + strings.ToUpper(strings.ReplaceAll(key, ".", "_"))
}

// serviceLink matches what Kubernetes sets in every pod for a service whose name starts with rosterd.
var serviceLink = regexp.MustCompile(`^\w+_(SERVICE_(HOST|PORT\w*)=|PORT=(tcp|udp)://|PORT_\d+_(TCP|UDP)\w*=)`)

func checkVariables(keys []string) error {
	known := []string{fileVariable}
	for _, key := range keys {
		known = append(known, variableOf(key))
	}
	var errs []error
	for _, entry := range os.Environ() {
		variable, _, _ := strings.Cut(entry, "=")
		if strings.HasPrefix(variable, variablePrefix) && !slices.Contains(known, variable) &&
			!serviceLink.MatchString(entry) {
			errs = append(errs, unknown(variable, known))
		}
	}
	return errors.Join(errs...)
}

var plainKey = regexp.MustCompile(`^[\pL\pN_.-]{0,80}`)

// unknown suggests the nearest name. It shows a key only as far as it looks like one: "{password:x}" is all key to
// YAML.
func unknown(key string, known []string) error {
	key = plainKey.FindString(key)
	nearest, least := "", 4
	for _, candidate := range known {
		if d := spelling.Distance(key, candidate); d < least {
			nearest, least = candidate, d
		} else if nearest == "" && strings.HasSuffix(candidate, "."+key) {
			nearest = candidate
		}
	}
	if nearest == "" {
		return fmt.Errorf("%s: no such setting here; rosterd config check lists them", key)
	}
	return fmt.Errorf("%s: no such setting here; did you mean %s?", key, nearest)
}
