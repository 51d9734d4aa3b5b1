// Package framework is what a plugin imports.
//
// A [Plugin] names itself in a [Manifest] and registers its parts with a [Host]:
// commands, made with [Typed] or [Group]; a [Listener] for messages; a [Timer];
// middleware. Each command is a typed command, a slash command and a console
// command at once, and its handler gets a [Context] to answer through. Package
// bot/bottest runs a plugin in a test.
//
// Every call takes one path, and stops at the first step that refuses it:
//
//	adapter → listeners → prefix → command look-up → plugin switch →
//	permission → arguments → cooldown → middleware → Execute → reply
//
// Handlers run concurrently, except that one sender's commands in one channel
// run in order. One that panics or hangs holds up nobody else.
//
// The rest of the package is for those who host plugins, as package bot does: a
// [Router] runs them, and an [Adapter] for each platform feeds an [Inbox].
package framework
