// Package progress shows long work as one line that rewrites itself.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	redrawEvery = 200 * time.Millisecond
	barWidth    = 20
)

// Line is a progress line. It draws only on a terminal, so pipes and logs stay clean. It is safe for concurrent use.
type Line struct {
	mu       sync.Mutex
	terminal *os.File
	started  time.Time
	drawn    time.Time
	width    int
}

// New starts a line on out.
func New(out io.Writer) *Line {
	line := &Line{started: time.Now(), drawn: time.Now()}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		line.terminal = file
	}
	return line
}

// Update shows the share that is done, from 0 to 1, with the time left and a note. A share below 0 is unknown.
func (l *Line) Update(share float64, format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.terminal == nil || time.Since(l.drawn) < redrawEvery {
		return
	}
	l.drawn = time.Now()
	text := []rune(bar(share, time.Since(l.started)) + fmt.Sprintf(format, args...))
	if columns, _, err := term.GetSize(int(l.terminal.Fd())); err == nil && columns > 1 {
		text = text[:min(len(text), columns-1)]
	}
	fmt.Fprintf(l.terminal, "\r%-*s", l.width, string(text))
	l.width = len(text)
}

// Clear wipes the line, so that other output can follow.
func (l *Line) Clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.width > 0 {
		fmt.Fprintf(l.terminal, "\r%*s\r", l.width, "")
		l.width = 0
	}
}

func bar(share float64, elapsed time.Duration) string {
	if !(share > 0) {
		return fmt.Sprintf("%s  ", elapsed.Round(time.Second))
	}
	share = min(share, 1)
	left := time.Duration(float64(elapsed) * (1 - share) / share).Round(time.Second)
	return fmt.Sprintf("[%-*s] %3.0f%%  %s left  ", barWidth, strings.Repeat("#", int(share*barWidth)), 100*share, left)
}
