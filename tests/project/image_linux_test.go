package project

import (
	"encoding/json"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
)

// instruction returns what follows start on the last such line of the Dockerfile.
func instruction(t *testing.T, start string) string {
	t.Helper()
	match := regexp.MustCompile(`(?m)^`+regexp.QuoteMeta(start)+` (.+)$`).FindAllStringSubmatch(readFile(t, repoRoot, "Dockerfile"), -1)
	if match == nil {
		t.Fatalf("the Dockerfile has no %s", start)
	}
	return match[len(match)-1][1]
}

func TestTheContainerFilesAgree(t *testing.T) {
	compose, ignored := readFile(t, repoRoot, "compose.yaml"), readFile(t, repoRoot, ".dockerignore")
	goVersion := regexp.MustCompile(`FROM golang:(\S+)`).FindStringSubmatch(readFile(t, repoRoot, "Dockerfile"))[1]
	uid, _, _ := strings.Cut(instruction(t, "USER"), ":")
	for what, holds := range map[string]bool{
		"the image's Go is that of go.mod":   strings.Contains(readFile(t, repoRoot, "go.mod"), "\ngo "+goVersion+"."),
		"the user is not root":               uid != "0" && uid != "root",
		"the volume is the default data_dir": instruction(t, "VOLUME") == instruction(t, "WORKDIR")+"/data",
		"compose keeps the volume":           strings.Contains(compose, "- data:"+instruction(t, "VOLUME")+"\n"),
		"compose offers the config's place":  strings.Contains(compose, ":"+instruction(t, "WORKDIR")+"/config.toml"),
		"secrets stay out of the build":      strings.Contains(ignored, "/.env\n") && strings.Contains(ignored, "\nconfig.toml\n"),
	} {
		if !holds {
			t.Errorf("it is not so that %s", what)
		}
	}
}

// image is a folder that holds what the Dockerfile's last stage does.
type image struct {
	root, workdir, program string
	uid                    int
}

func buildImage(t *testing.T) image {
	t.Helper()
	im := image{root: t.TempDir(), workdir: instruction(t, "WORKDIR"), program: instruction(t, "COPY --from=build /out/usher")}
	var entrypoint []string
	if err := json.Unmarshal([]byte(instruction(t, "ENTRYPOINT")), &entrypoint); err != nil || entrypoint[0] != im.program {
		t.Fatalf("the entry point is %q: %v", entrypoint, err)
	}
	user, _, _ := strings.Cut(instruction(t, "USER"), ":")
	im.uid, _ = strconv.Atoi(user)
	build := strings.Replace(instruction(t, "RUN CGO_ENABLED=0 go"), "/out/usher", im.root+im.program, 1)
	command{dir: repoRoot, env: []string{"CGO_ENABLED=0"}}.run(t, "go", strings.Fields(build)...)
	if err := os.MkdirAll(im.root+instruction(t, "VOLUME"), 0o755); err != nil {
		t.Fatal(err)
	}
	return im
}

// run returns all output. A user namespace lets anyone change the root, and
// become the image's user.
func (im image) run(t *testing.T, stdin string, env []string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), im.program, args...)
	cmd.Dir, cmd.Env, cmd.Stdin = im.workdir, append([]string{"HOME=/"}, env...), strings.NewReader(stdin)
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Chroot: im.root, Cloneflags: syscall.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: im.uid, HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: im.uid, HostID: os.Getgid(), Size: 1}},
	}
	out, err := cmd.CombinedOutput()
	if os.IsPermission(err) {
		t.Skipf("user namespaces are not allowed here: %v", err)
	}
	if cmd.ProcessState == nil {
		t.Fatalf("the binary does not start in an empty root: %v", err)
	}
	return string(out)
}

func TestTheImagesBinaryNeedsNothingElse(t *testing.T) {
	slowBuild(t)
	t.Parallel()
	im := buildImage(t)
	want := func(got, part string) {
		t.Helper()
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from:\n%s", part, got)
		}
	}
	want(im.run(t, "tag add kept between runs\nbackup\n", nil, "console"), "Backup written to `"+instruction(t, "VOLUME"))
	want(im.run(t, "tag show kept\n", nil, "console"), "between runs")

	var reached atomic.Bool
	api := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		reached.Store(true)
		w.WriteHeader(http.StatusUnauthorized)
	}))
	api.Config.ErrorLog = log.New(io.Discard, "", 0)
	api.StartTLS()
	defer api.Close()
	writeFile(t, filepath.Join(im.root, im.workdir, "config.toml"), "bots = [{api_url = '"+api.URL+"'}]")
	writeFile(t, filepath.Join(im.root, "run/secrets/token"), "a-token\n")
	env := []string{"DISCORD_TOKEN_FILE=/run/secrets/token", "TZ=Asia/Kathmandu"}
	want(im.run(t, "", env, "check"), "certificate")

	certificates := instruction(t, "COPY --from=build /etc/ssl/certs/ca-certificates.crt")
	writeFile(t, im.root+certificates, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: api.Certificate().Raw})))
	const zones, zone = "/usr/share/zoneinfo", "/Asia/Kathmandu"
	rules, err := os.ReadFile(zones + zone)
	if err != nil {
		t.Skipf("this machine has no time zones to copy: %v", err)
	}
	writeFile(t, im.root+instruction(t, "COPY --from=build "+zones)+zone, string(rules))
	want(im.run(t, "", env, "run"), "+05:45")
	if !reached.Load() {
		t.Errorf("the certificates in %s were not trusted", certificates)
	}
}
