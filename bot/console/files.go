package console

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// As on Discord.
const (
	largestFile = 10 << 20
	mostFiles   = 10
)

func (c *Console) attach(path string) error {
	attached, err := withFile(c.attached, path)
	if err == nil {
		c.attached = attached
		c.screen.hint(attached[len(attached)-1].Name + " goes with your next line.")
	}
	return err
}

// withFile returns the attachments with one more, which it reads from a path.
func withFile(attached []framework.Attachment, path string) ([]framework.Attachment, error) {
	if len(attached) == mostFiles {
		return nil, fmt.Errorf("a message holds %d files at most", mostFiles)
	}
	path = asAShellWould(path)
	// Opening a named pipe would block.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot attach %s: it is not a file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot attach the file: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot attach the file: %w", err)
	case len(data) > largestFile:
		return nil, fmt.Errorf("cannot attach %s: it is larger than %d MiB", path, largestFile>>20)
	}
	return append(attached, pretend.Attach(framework.File{Name: filepath.Base(path), Data: data})), nil
}

func (c *Console) save(path string) error {
	c.mu.Lock()
	sent := c.lastFile
	c.mu.Unlock()
	if sent == nil {
		return errors.New("no bot has sent a file yet")
	}
	if path = asAShellWould(path); path == "" {
		path = filepath.Base(sent.Name)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return fmt.Errorf("cannot save the file: %w; give another name, as in :save FILE", err)
	}
	_, err = file.Write(sent.Data)
	if err := errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("cannot save the file: %w", err)
	}
	c.screen.note("Saved " + path + ".")
	return nil
}

// asAShellWould takes the quotes off a path, and puts the home folder for a leading ~.
func asAShellWould(path string) string {
	path = strings.Trim(path, `"'`)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	return path
}
