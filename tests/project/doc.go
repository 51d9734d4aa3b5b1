// Package project tests the project as a whole: the direction of its imports,
// its manual, the ways to install and extend it, and the data of past releases.
package project
