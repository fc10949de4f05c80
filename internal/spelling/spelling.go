// Package spelling finds what somebody who mistyped a name may have meant.
package spelling

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longest bounds the work for a text that nobody typed.
const longest = 100

// Fold is the text in lower case, with no accents and with single spaces.
func Fold(text string) string {
	bare := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
	return strings.Join(strings.Fields(bare), " ")
}

// Distance is the number of letters to insert, delete or replace, or of neighbours to exchange.
func Distance(first, second string) int {
	a, b := []rune(first), []rune(second)
	rows := [3][]int{make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)}
	for j := range rows[0] {
		rows[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		row, above, twoAbove := rows[i%3], rows[(i+2)%3], rows[(i+1)%3]
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := above[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, above[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], twoAbove[j-2]+1)
			}
		}
	}
	return rows[len(a)%3][len(b)]
}

// Gap says how far a name, or one word of it, is from what was typed. It is 0 for a name that holds the text, or that
// differs only in the zeros before a number. It reports false where they are not alike.
func Gap(typed, name string) (int, bool) {
	typed = Fold(typed)
	name = Fold(name)
	switch {
	case typed == "" || name == "" || len(typed) > longest:
		return 0, false
	case strings.Contains(name, typed) || unpadded(name) == unpadded(typed):
		return 0, true
	}
	gap := Distance(typed, name)
	for word := range strings.FieldsSeq(name) {
		gap = min(gap, Distance(typed, word))
	}
	return gap, gap <= min(3, (len(typed)+2)/4)
}

func unpadded(text string) string {
	stem := strings.TrimRight(text, "0123456789")
	return strings.TrimRight(stem, "-_ ") + strings.TrimLeft(text[len(stem):], "0")
}

// Nearest gives at most so many of the names that are closest to what was typed.
func Nearest(typed string, names []string, most int) []string {
	gaps := map[string]int{}
	near := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		gap, alike := Gap(typed, name)
		gaps[name] = gap
		return !alike
	})
	slices.SortStableFunc(near, func(a, b string) int { return cmp.Compare(gaps[a], gaps[b]) })
	return near[:min(len(near), most)]
}
