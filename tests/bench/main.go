// Bench measures Usher's built binary beside bare discordgo and disgo, and its
// permission check beside Casbin, and prints the figures. It needs Linux,
// and runs from its own folder:
//
//	go run -C tests/bench .
//
// The method and the results are in docs/performance.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime"
	"time"
)

// size is how much is measured.
type size struct {
	// guilds is the number in the comparison. A hundredth and ten times as many show how
	// Usher scales, with the same number of senders.
	guilds, senders int
	// messages are sent in bursts in each run, and a tenth as many in a trickle.
	messages int
	// samples is how often a reply is timed in each run.
	samples int
	runs    int
	// checking is how long checks are timed in each run.
	checking time.Duration
}

func fullSize() size {
	return size{guilds: 1000, senders: 20_000, messages: 100_000, samples: 2000, runs: 3, checking: time.Second}
}

func smallSize() size {
	return size{guilds: 10, senders: 200, messages: 2000, samples: 40, runs: 1, checking: 20 * time.Millisecond}
}

// options are what the command line asks for.
type options struct {
	size
	only        string
	oldBinary   string
	postgresURL string
	profileDir  string
}

// bench is one run of the program.
type bench struct {
	options
	dir string // holds the binaries and the stores
	report
}

func main() {
	var opts options
	small := flag.Bool("small", false, "try the benchmark at a size that takes seconds and proves nothing")
	flag.StringVar(&opts.only, "only", "", "measure one `part`: messages, few, many, replies, checks or admin")
	flag.StringVar(&opts.oldBinary, "old", "", "also measure this `binary` of an older Usher, idle")
	flag.StringVar(&opts.postgresURL, "postgres", "", "measure only the sizing on PostgreSQL, filling the empty database at this `URL`")
	flag.StringVar(&opts.profileDir, "profile", "", "measure nothing, and write Usher's profiles to this `folder`")
	flag.Parse()
	if opts.size = fullSize(); *small {
		opts.size = smallSize()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	result, err := run(ctx, opts)
	stop()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, %d cores\n%s", runtime.Version(), runtime.NumCPU(), result)
}

func run(ctx context.Context, opts options) (string, error) {
	parts, err := opts.parts()
	if err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp("", "usher-bench-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	b := &bench{options: opts, dir: dir}
	if err := b.build(ctx); err != nil {
		return "", err
	}
	for _, measure := range parts {
		if err := measure(b, ctx); err != nil {
			return "", err
		}
	}
	return b.String(), nil
}

type part func(*bench, context.Context) error

func (o options) parts() ([]part, error) {
	switch {
	case o.postgresURL != "":
		return []part{(*bench).measurePostgres}, nil
	case o.profileDir != "":
		return []part{(*bench).profile}, nil
	case o.only == "":
		return []part{
			(*bench).measureChecks, (*bench).measureAdmin, (*bench).measureReplies,
			(*bench).measureFewGuilds, (*bench).measureMessages, (*bench).measureManyGuilds,
		}, nil
	case o.only == "few":
		return []part{(*bench).measureFewGuilds}, nil
	case o.only == "many":
		return []part{(*bench).measureManyGuilds}, nil
	case o.only == "messages":
		return []part{(*bench).measureMessages}, nil
	case o.only == "replies":
		return []part{(*bench).measureReplies}, nil
	case o.only == "checks":
		return []part{(*bench).measureChecks}, nil
	case o.only == "admin":
		return []part{(*bench).measureAdmin}, nil
	}
	return nil, fmt.Errorf("there is no part %q: give -only one of messages, few, many, replies, checks and admin", o.only)
}
