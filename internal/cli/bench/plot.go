package bench

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
)

const (
	plotWidth, plotHeight    = 760, 400
	left, right, top, bottom = 56.0, 600.0, 48.0, 348.0
	// lowestShare keeps a very poor start from squashing the rest of the picture.
	lowestShare = 50
)

// Colours that people with any common colour blindness can tell apart.
var colours = [...]string{"#0072b2", "#d55e00", "#009e73"}

// axes map seconds, on a logarithmic scale, and shares of the reference to the page.
type axes struct{ firstDecade, lastDecade, low, high float64 }

func (a axes) x(seconds float64) float64 {
	return left + (right-left)*(max(math.Log10(seconds), a.firstDecade)-a.firstDecade)/(a.lastDecade-a.firstDecade)
}

func (a axes) y(share float64) float64 {
	return bottom - (bottom-top)*(max(share, a.low)-a.low)/(a.high-a.low)
}

func axesFor(rows []Row) axes {
	first, last, low, high := math.Inf(1), 0.01, 100.0, 100.0
	for _, row := range rows {
		for _, runs := range row.Runs {
			for _, run := range runs {
				for _, p := range run.Trace {
					share := 100 - row.gap(p.Objective)
					first, last, low, high = min(first, p.Elapsed.Seconds()), max(last, p.Elapsed.Seconds()), min(low, share), max(high, share)
				}
			}
		}
	}
	return axes{math.Floor(math.Log10(min(max(first, 0.001), last/2))), math.Log10(last), max(lowestShare, 5*math.Ceil(low/5)-5), high + 1}
}

// Plot draws the best value so far against time as SVG, with a line for each run.
func (c Comparison) Plot(rows []Row) []byte {
	var svg bytes.Buffer
	a, subject := axesFor(rows), describe.Count(len(rows), "problem")
	if len(rows) == 1 {
		subject = html.EscapeString(describe.Text(rows[0].Name))
	}
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="13" fill="#222">
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="%g" y="26" font-size="15" font-weight="bold">Best value so far, as a share of the reference: %s</text>
<text x="%g" y="390" text-anchor="middle">time since the start, on a logarithmic scale</text>
`, plotWidth, plotHeight, left, subject, (left+right)/2)
	a.drawGrid(&svg)
	for i, method := range c.Methods {
		colour, mean := colours[i%len(colours)], 0.0
		for _, row := range rows {
			for _, run := range row.Runs[i] {
				fmt.Fprintf(&svg, "<path d=%q fill=\"none\" stroke=%q stroke-width=\"2\"/>\n", a.steps(row, run), colour)
			}
			_, gap, _ := row.means(i)
			mean += (100 - gap) / float64(len(rows))
		}
		fmt.Fprintf(&svg, "<text x=\"%g\" y=\"%g\" fill=%q font-weight=\"bold\">%s: %.1f%%</text>\n", right+10, top+14+20*float64(i), colour, html.EscapeString(string(method)), mean)
	}
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}

func (a axes) drawGrid(svg *bytes.Buffer) {
	for share := a.low; share <= a.high; share += 5 * math.Ceil((a.high-a.low)/60) {
		stroke := "#e2e2e2"
		if share == 100 {
			stroke = "#777"
		}
		fmt.Fprintf(svg, "<path d=\"M%g %.1fH%g\" stroke=%q/><text x=\"%g\" y=\"%.1f\" text-anchor=\"end\">%g%%</text>\n", left, a.y(share), right, stroke, left-8, a.y(share)+4, share)
	}
	for decade := a.firstDecade; decade <= a.lastDecade+0.01; decade++ {
		seconds := math.Pow10(int(decade))
		fmt.Fprintf(svg, "<path d=\"M%.1f %gV%g\" stroke=\"#e2e2e2\"/><text x=\"%.1f\" y=\"%g\" text-anchor=\"middle\">%g s</text>\n", a.x(seconds), top, bottom, a.x(seconds), bottom+20, seconds)
	}
}

func (a axes) steps(row Row, run Run) string {
	var path strings.Builder
	for i, p := range run.Trace {
		format := "H%.1fV%.1f"
		if i == 0 {
			format = "M%.1f %.1f"
		}
		fmt.Fprintf(&path, format, a.x(p.Elapsed.Seconds()), a.y(100-row.gap(p.Objective)))
	}
	return path.String()
}
