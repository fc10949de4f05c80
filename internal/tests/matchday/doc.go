// Package matchday holds only tests. They replay small logs of what happens around kick-off, and hold the outcome, the
// messages and the pay that a released consumer makes of them to what is right.
package matchday
