package report

import (
	"fmt"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/roster"
)

// none stands where a figure does not apply.
const none = "-"

var english = message.NewPrinter(language.BritishEnglish)

func whole[N int | int64 | float64](n N) string { return english.Sprintf("%.0f", float64(n)) }

func percent(share float64) string { return english.Sprintf("%.1f%%", 100*share) }

func percentOf(part, all int) string {
	if all == 0 {
		return none
	}
	return percent(tally.Share(part, all))
}

func median(notice tally.Spread) string {
	if notice.Changes == 0 {
		return none
	}
	return duration(notice.Median)
}

// hours is to a tenth.
func hours(m roster.Minutes) string { return english.Sprintf("%.1f", float64(m)/60) }

func duration(m roster.Minutes) string {
	if m < 120 {
		return fmt.Sprintf("%d min", m)
	}
	return fmt.Sprintf("%d h", m/60)
}
