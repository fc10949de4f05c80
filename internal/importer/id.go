package importer

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// These leave room for a prefix, and a suffix where one follows, within the limit on an id.
const longestStem, longestUID = 160, 200

// slug reduces a name to words with hyphens between, so that an id outlasts a correction of case, spacing or
// punctuation.
func slug(name string) string {
	words := strings.FieldsFunc(strings.ToLower(norm.NFC.String(name)), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	})
	for i, word := range words {
		if word == "vs" {
			words[i] = "v"
		}
	}
	if len(words) == 0 {
		return "fixture"
	}
	return shorten(strings.Join(words, "-"), longestStem)
}

// shorten cuts text that is over the limit, and keeps it unique with a hash. Exchange writes very long UIDs.
func shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%s-%x", strings.ToValidUTF8(text[:limit-17], ""), sum[:8])
}

// spellings finds ids that differ only in case. They stay apart, which is seldom what a planner means.
type spellings map[string][]string

func (s spellings) note(id, place string, options Options) {
	key := strings.ToLower(id)
	if slices.Contains(s[key], id) {
		return
	}
	s[key] = append(s[key], id)
	if len(s[key]) > 1 {
		options.Log.Warn("two spellings count as different", "place", place, "this", id, "earlier", s[key][0])
	}
}
