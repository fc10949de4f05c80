package testkit

// NoProgress stands in for a command's progress line, and shows nothing.
type NoProgress struct{}

// Update does nothing.
func (NoProgress) Update(float64, string, ...any) {}

// Clear does nothing.
func (NoProgress) Clear() {}
