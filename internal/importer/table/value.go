package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	groupedOrDecimal = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	grouped          = regexp.MustCompile(`^([1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|` +
		`(?:[ '’\x{202f}]\d{3})+))([.,]0+)?$`)
	decimal  = regexp.MustCompile(`^[-+]?\d+([.,]\d*)?([eE][-+]?\d+)?$`)
	notDigit = regexp.MustCompile(`\D`)
)

// Whole reads a whole number, which may have a decimal point or comma, or its digits in groups.
func Whole(cell string) (int, error) {
	digits := strings.TrimPrefix(cell, "'")
	if groupedOrDecimal.MatchString(digits) {
		return 0, fmt.Errorf("%q may have a decimal mark or a thousands mark: write it with neither", cell)
	}
	if m := grouped.FindStringSubmatch(digits); m != nil {
		digits = notDigit.ReplaceAllString(m[1], "")
	}
	number, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	if err != nil || !decimal.MatchString(digits) || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		return 0, fmt.Errorf("%.40q is not a whole number", cell)
	}
	return int(number), nil
}

// Decimal writes a number that has an exponent without it, and leaves any other cell as it is.
func Decimal(cell string) string {
	number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	if err != nil || !decimal.MatchString(cell) || !strings.ContainsAny(cell, "eE") {
		return cell
	}
	return plain(number)
}

// YesNo reads a tick, or yes or no in English or German. An empty cell is no.
func YesNo(cell string) (bool, error) {
	switch word := strings.ToLower(cell); {
	case slices.Contains([]string{"yes", "y", "true", "t", "1", "1.0", "x", "ja", "j", "wahr", "✓", "✔", "✅"}, word):
		return true, nil
	case Blank(cell) || slices.Contains([]string{"no", "n", "false", "f", "0", "0.0", "nein", "falsch"}, word):
		return false, nil
	}
	return false, fmt.Errorf("%.40q is neither yes nor no", cell)
}

// Blank reports whether a cell is empty, or holds what people and exports write for nothing.
func Blank(cell string) bool {
	return slices.Contains([]string{"", "-", "--", "–", "—", "n/a", "na", "null", "nan", `\n`}, strings.ToLower(cell))
}

// IsNumber reports whether a cell is a whole number, or a percentage.
func IsNumber(cell string) bool {
	_, err := Whole(strings.TrimSuffix(cell, "%"))
	return err == nil
}
