// Package console lets people talk to bots from a terminal.
//
// With [Console.Pretend] the bots live on a pretend server, whose members,
// roles and channels stand in for Discord's. Without it the console is the
// operator's way to bots that are connected elsewhere.
//
// On a terminal it has a prompt, history and tab completion. Otherwise it reads
// lines, finishes each before the next, and writes nothing but the answers.
//
// Package bot sets a console up for `usher run` and `usher console`. Only a
// program that makes its own [framework.Router] needs this package.
package console
