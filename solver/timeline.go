package solver

// timeline finds places in a list that is in order of start.
type timeline struct {
	origin int32
	shift  uint8
	first  []int32 // the first item that starts in each bucket of 1<<shift minutes, or later
}

func newTimeline(items int, start func(int) int32) timeline {
	if items == 0 {
		return timeline{first: []int32{0}}
	}
	t := timeline{origin: start(0)}
	length := int(start(items-1) - t.origin)
	for length>>t.shift > items {
		t.shift++
	}
	t.first = make([]int32, 0, length>>t.shift+2)
	for i := range items {
		for bucket := int(start(i)-t.origin) >> t.shift; len(t.first) <= bucket; {
			t.first = append(t.first, int32(i))
		}
	}
	t.first = append(t.first, int32(items))
	return t
}

// starting is a range that has every item that starts from one instant to another, both included, and few others.
func (t *timeline) starting(from, to int32) (first, end int32) {
	last, shift := int32(len(t.first)-1), t.shift&31
	first = t.first[min(max((from-t.origin)>>shift, 0), last)]
	return first, max(first, t.first[min(max((to-t.origin)>>shift+1, 0), last)])
}
