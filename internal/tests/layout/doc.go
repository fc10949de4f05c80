// Package layout holds only tests: they keep the tree to the shape that docs/architecture.md gives it.
package layout
