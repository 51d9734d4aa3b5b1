package tests

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

var toggles = flag.Int("toggles", 250, "how often to toggle one rule of 4,990; the full measure is 3000") //nolint:gochecknoglobals // a flag

// peakResident returns the most memory that the process has held, in bytes.
func (p *process) peakResident() int {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		p.site.t.Fatal(err)
	}
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kib int
	if _, err := fmt.Sscan(peak, &kib); err != nil {
		p.site.t.Fatal(err)
	}
	return kib << 10
}

// blocksUsed returns the bytes of disk under dir. Badger's open files are sparse.
func blocksUsed(dir string) (total int64) {
	// A file may go while the store runs, and then takes no room.
	_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		var stat syscall.Stat_t
		if syscall.Stat(path, &stat) == nil {
			total += stat.Blocks * 512
		}
		return nil
	})
	return total
}

func skipUnderRace(t *testing.T) {
	if raceEnabled() {
		t.Skip("the race detector multiplies the memory of a process")
	}
}

func TestTogglingOneRuleKeepsTheProcessAndTheStoreSmall(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	s := newSite(t)
	var file strings.Builder
	for n := range 4990 {
		fmt.Fprintf(&file, "[[rule]]\nnode = 'plugin.command.name%d'\nplace = '%d'\nwho = 'role:%d'\nvalue = 'deny'\n", n%50, int64(2e17)+int64(n/50%10), int64(3e17)+int64(n/500))
	}
	s.write("rules.toml", file.String())
	p := s.launch("console")
	wantContains(t, p.ask("pm import rules.toml"), "pm undo 1`")
	var disk int64
	for n := range *toggles {
		wantContains(t, p.ask("pm add basics.command.ping * @alice "+[]string{"deny", "allow"}[n%2]), []string{"rule 4991: deny", "Updated rule 4991: allow"}[n%2])
		disk = max(disk, blocksUsed(s.path("data")))
	}
	resident := p.peakResident()
	t.Logf("%d toggles took at most %.1f MiB of disk and %d MB of memory", *toggles, float64(disk)/(1<<20), resident/1e6)
	if disk == 0 || disk >= 40<<20 || resident >= 100e6 {
		t.Error("want under 40 MiB of disk and 100 MB of memory")
	}
}

func TestAHostileImportKeepsTheProcessSmall(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	var keys strings.Builder
	for n := range 1_000_000 {
		fmt.Fprintf(&keys, "k%d=1\n", n)
	}
	for limit, file := range map[string]string{"limit of 20000 items": "rule=[" + strings.Repeat("{},", 3_400_000) + "]", "limit of 64 keys": keys.String()} {
		s := newSite(t)
		s.write("hostile.toml", file)
		p := s.launch("console")
		wantContains(t, p.ask("pm import hostile.toml"), limit)
		resident := p.peakResident()
		if t.Logf("the %s was named within %d MB", limit, resident/1e6); resident >= 200e6 {
			t.Error("want under 200 MB")
		}
	}
}
