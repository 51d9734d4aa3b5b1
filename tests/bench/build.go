package main

import (
	"context"
	"fmt"
	"log"
	"os/exec"
	"path/filepath"
)

// checkout is the root of Usher's module.
const checkout = "../.."

func (b *bench) usherBinary() string { return filepath.Join(b.dir, "usher") }

func (b *bench) build(ctx context.Context) error {
	log.Print("building")
	if err := goBuild(ctx, checkout, b.usherBinary()); err != nil {
		return err
	}
	for _, peer := range []string{"discordgo", "disgo"} {
		if err := goBuild(ctx, filepath.Join("peers", peer), b.peer(peer).binary); err != nil {
			return err
		}
	}
	return nil
}

func goBuild(ctx context.Context, dir, binary string, flags ...string) error {
	cmd := exec.CommandContext(ctx, "go", append([]string{"build", "-trimpath", "-o", binary}, flags...)...)
	cmd.Dir, cmd.Env = dir, append(cmd.Environ(), "CGO_ENABLED=0") // as a release is built
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("build %s: %w\n%s", filepath.Base(binary), err, out)
	}
	return nil
}
