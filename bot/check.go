package bot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/bot/internal/monitor"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// checkTimeout is how long the store, and Discord for each bot, may take.
const checkTimeout = 20 * time.Second

// checklist prints a line for each thing that the check command looks at.
type checklist struct {
	out      io.Writer
	problems int
}

func (l *checklist) print(mark, topic, text string) {
	fmt.Fprintf(l.out, "%-8s%s: %s\n", mark, topic, strings.ReplaceAll(text, "\n", "\n        "))
}

func (l *checklist) pass(topic, text string) { l.print("ok", topic, text) }

func (l *checklist) skip(topic, text string) { l.print("skipped", topic, text) }

func (l *checklist) fail(topic, text string) {
	l.problems++
	l.print("FIX", topic, text)
}

// check is the check command. It goes on after a problem, to report them all.
func (p *process) check(ctx context.Context) error {
	list, log := &checklist{out: p.redactor.Writer(p.stdout)}, p.quietLog(p.stderr)
	list.pass("config", cmp.Or(p.config.Path, "no file, so the defaults"))
	for _, warning := range p.warnings() {
		list.print("note", "config", warning)
	}
	p.checkStore(ctx, list, log)
	p.checkListen(list)
	if err := p.checkBots(ctx, list, log); err != nil {
		list.fail("plugins", err.Error())
	}
	switch list.problems {
	case 0:
		fmt.Fprintln(p.stdout, "\nAll is well.")
		return nil
	case 1:
		return errors.New("there is 1 problem to fix")
	}
	return fmt.Errorf("there are %d problems to fix", list.problems)
}

func (p *process) checkStore(ctx context.Context, list *checklist, log zerolog.Logger) {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	if err := p.checkCurrent(); err != nil {
		list.print("note", "store", err.Error())
	}
	var polls bool
	examine := func(store storage.Store) (err error) {
		if err := monitor.TryWriting(ctx, store); err != nil {
			return err
		}
		polls, err = storage.Polls(ctx, store)
		return err
	}
	switch err := p.withStore(ctx, log, examine); {
	case errors.Is(err, storage.ErrLocked):
		list.skip("store", p.storeName()+" is locked by another process, such as the running bot; a second cannot start on it")
	case err != nil:
		list.fail("store", err.Error())
	default:
		list.pass("store", p.storeName())
	}
	if polls {
		list.print("note", "store", "notifications do not arrive, as behind a pooler in transaction mode, "+
			"so changes by other processes are found by polling")
	}
}

func (p *process) checkListen(list *checklist) {
	address := p.config.HTTP.Listen
	if address == "" {
		return
	}
	switch taken, err := monitor.Try(address); {
	case err != nil:
		list.fail("http", err.Error())
	case taken:
		list.skip("http", address+" is taken by another process, such as the running bot; a second cannot start on it")
	default:
		list.pass("http", address+" is free")
	}
}

// checkBots sets the plugins up, on a scratch store so that nothing changes, and
// asks Discord about each bot.
func (p *process) checkBots(ctx context.Context, list *checklist, log zerolog.Logger) error {
	tokenErr := p.requireTokens()
	if tokenErr != nil {
		list.fail("token", tokenErr.Error())
	}
	parts := parts{
		store: storage.NewMemory(), log: log, metrics: monitor.NewMetrics(),
		console: console.New(p.stdin, io.Discard), pretend: tokenErr != nil,
	}
	defer parts.store.Close()
	router, err := p.newRouter(ctx, parts)
	if err != nil {
		return err
	}
	defer newService(router, log).close()
	for i, inbox := range router.Inboxes() {
		topic := "bot " + inbox.Bot().Name()
		list.pass(topic, "loads "+cmp.Or(strings.Join(p.config.Bots[i].Plugins, ", "), "the built-in commands alone"))
		if tokenErr == nil {
			checkAccount(ctx, list, topic, inbox)
		}
	}
	return nil
}

func checkAccount(ctx context.Context, list *checklist, topic string, inbox *framework.Inbox) {
	adapter, onDiscord := inbox.Bot().Adapter().(*discord.Adapter)
	if !onDiscord {
		list.skip(topic, "there are no checks for the platform "+inbox.Bot().Platform())
		return
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	report, err := adapter.Check(ctx, inbox)
	if err != nil {
		list.fail(topic, err.Error())
		return
	}
	list.pass(topic, "the token is that of "+report.Name)
	for _, problem := range report.Problems {
		list.fail(topic, problem)
	}
	for _, warning := range report.Warnings {
		list.print("note", topic, warning)
	}
	if len(report.Problems) == 0 {
		list.pass(topic, "the intents that it needs are on")
	}
	if needed := inbox.Bot().NeededPermissions(); needed != 0 {
		list.pass(topic, "the invite link asks for what its plugins need: "+needed.String())
	}
	list.print("invite", topic, report.InviteURL)
}
