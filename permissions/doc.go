// Package permissions decides who may do what, and where. It knows nothing of
// Discord or of commands: IDs are plain strings, and any program with a
// [storage.Store] can use it.
//
// A [Node] names something that can be permitted. A [Rule] allows or denies a
// node to a [Subject] in a place. Rules and groups belong to a [Scope]: one
// guild, or all of one platform.
//
// [Manager.Check] answers from memory, and [Manager.Explain] says why.
// [Manager.Apply] is the only way to alter a scope. It takes a [Change], keeps
// a delegate from gaining by it, writes it with its journal entry in one
// transaction, and can instead preview who would gain and lose what.
//
// The order in which rules win, the guard and the file formats are described
// in docs/permissions.md.
package permissions
