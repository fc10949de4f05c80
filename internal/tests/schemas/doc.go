// Package schemas holds only tests: they keep docs/schemas and docs/asyncapi.yaml true to what is read and sent.
package schemas
