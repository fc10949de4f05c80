// Package shiftfit is the one home of what a shift may be: the break that it owes, the room that its operator's other
// shifts leave, its hours and breaks around given fixtures, and which fixtures must go where not all fit.
//
// The search calls Arranger and Room, which count minutes in int32 and allocate nothing once warm. The repair and the
// explanations describe a shift with a Frame and call Arrange and Fit, which run the same code. The checker in roster
// and the exact model in solver/mip state the rules again without this package, so that each can test the other.
package shiftfit
