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

func (b *bench) peerBinary() string { return filepath.Join(b.dir, "peer") }

func (b *bench) build(ctx context.Context) error {
	log.Print("building")
	if err := goBuild(ctx, checkout, b.usherBinary()); err != nil {
		return err
	}
	return goBuild(ctx, "peer", b.peerBinary())
}

func goBuild(ctx context.Context, dir, binary string, flags ...string) error {
	cmd := exec.CommandContext(ctx, "go", append([]string{"build", "-o", binary}, flags...)...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("build %s: %w\n%s", filepath.Base(binary), err, out)
	}
	return nil
}
