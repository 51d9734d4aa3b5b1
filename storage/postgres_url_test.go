package storage

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

func wantBadOption(t *testing.T, url string, phrases ...string) {
	t.Helper()
	_, err := OpenPostgres(t.Context(), url, Options{})
	wantError(t, err, nil, phrases...)
	if strings.Contains(err.Error(), "s3cret") || errors.Is(err, ErrUnavailable) {
		t.Errorf("%q holds the password, or passes for an outage", err)
	}
}

func testBadOptionsAreNamed(t *testing.T, _ *pgtest.Server, url string) {
	base, _, _ := strings.Cut(url, "?")
	junk := filepath.Join(t.TempDir(), "junk.pem")
	must(t, os.WriteFile(junk, []byte("junk"), 0o600))
	for options, want := range map[string][]string{
		"pgbouncer=true":                               {`"pgbouncer"`, "remove it"},
		"application_name=a&schema=public":             {`"schema"`, "remove it"},
		"statement_timeout=soon":                       {`"statement_timeout"`, "value"},
		"options=-c%20absent%3D1":                      {`"options"`},
		"sslmode=verify-full&sslrootcert=/absent.pem":  {`"sslrootcert"`, "/absent.pem", "PEM file"},
		"sslmode=verify-full&sslrootcert=" + junk:      {`"sslrootcert"`, "PEM form"},
		"sslcert=" + junk:                              {`"sslcert"`, "both"},
		"sslmode=yes":                                  {`"sslmode"`, "verify-full"},
		"pool_max_conns=0":                             {`"pool_max_conns"`, "above zero"},
		"connect_timeout=soon&password=s3cret":         {`"connect_timeout"`},
		"password=" + pgtest.Password + "&s3cret=tail": {"not valid"},
	} {
		wantBadOption(t, base+"?"+options, want...)
	}
}

func FuzzOptionsAfterAPasswordAreNeverNamed(f *testing.F) {
	f.Add("a&sslmode=x")
	f.Add("%zz&&=?&b")
	f.Fuzz(func(t *testing.T, password string) {
		if got := nameableOptions("postgres://host/db?sslmode=require&password=" + password); len(got) != 1 {
			t.Errorf("options = %q", got)
		}
	})
}
