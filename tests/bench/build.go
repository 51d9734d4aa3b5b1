package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

// checkout is the root of Usher's module.
const checkout = "../.."

func (b *bench) usherBinary() string { return filepath.Join(cmp.Or(b.profileDir, b.dir), "usher") }

func (b *bench) peerBinary() string { return filepath.Join(b.dir, "peer") }

func (b *bench) build(ctx context.Context) error {
	log.Print("building")
	var flags []string
	if b.profileDir != "" {
		overlay, err := b.prepareProfiles()
		if err != nil {
			return err
		}
		flags = []string{"-overlay", overlay}
	}
	if err := goBuild(ctx, checkout, b.usherBinary(), flags...); err != nil {
		return err
	}
	return goBuild(ctx, "peer", b.peerBinary())
}

// prepareProfiles returns the path of an overlay that adds the profiler to Usher.
func (b *bench) prepareProfiles() (overlay string, err error) {
	if b.profileDir, err = filepath.Abs(b.profileDir); err != nil {
		return "", err
	}
	data, err := json.Marshal(map[string]map[string]string{"Replace": {"profile.go": "tests/bench/testdata/profile.go"}})
	if err != nil {
		return "", err
	}
	overlay = filepath.Join(b.dir, "overlay.json")
	return overlay, os.WriteFile(overlay, data, 0o600)
}

func goBuild(ctx context.Context, dir, binary string, flags ...string) error {
	cmd := exec.CommandContext(ctx, "go", append([]string{"build", "-o", binary}, flags...)...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("build %s: %w\n%s", filepath.Base(binary), err, out)
	}
	return nil
}
