// Package roster is the vocabulary of rosterd: facts, events, shifts and plans,
// the rules that a plan must keep, and its score.
//
// The checker and the score are written to be plainly right rather than fast.
// Everything else is held to them.
package roster
