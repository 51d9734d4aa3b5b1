// Package tests runs the built binary as its operator would, against the fake
// Discord in internal/fakediscord and real stores. It has no code but tests.
package tests
