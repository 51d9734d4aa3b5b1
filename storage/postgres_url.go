package storage

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// The SQLSTATE codes of the mistakes that have advice of their own.
const (
	codeWrongPassword = "28P01"
	codeNotAllowed    = "28000"
	codeNoDatabase    = "3D000"
	codeNoPrivilege   = "42501"
	codeUnknownOption = "42704"
	codeBadValue      = "22023"
	codeFixedOption   = "55P02"
	codePoolerRefusal = "08P01"
)

// errBadURL stands in for the driver's errors, which quote the URL.
var errBadURL = errors.New("the URL is not valid: write postgres://user:<its password>@host:5432/database, " +
	"percent-encode any @ : / ? # % & or space in the password (@ is %40), and check the options and files named after the ?")

func parsePostgresURL(address string) (*pgxpool.Config, error) {
	address = strings.TrimSpace(address)
	scheme, rest, _ := strings.Cut(address, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		return nil, errBadURL
	}
	// With one of these in it, part of a password would be read as the host or
	// the database, and so be sent elsewhere and shown in errors.
	if at := strings.LastIndex(rest, "@"); at >= 0 && strings.ContainsAny(rest[:at], "@/?#") {
		return nil, errBadURL
	}
	config, err := pgxpool.ParseConfig(address)
	if err != nil {
		return nil, findBadOption(address)
	}
	if !strings.Contains(rest, "pool_max_conns=") {
		config.MaxConns = defaultPoolSize
	}
	if config.ConnConfig.RuntimeParams["application_name"] == "" {
		config.ConnConfig.RuntimeParams["application_name"] = "usher"
	}
	return config, nil
}

// urlOption is one name=value after the ? of a URL.
type urlOption struct{ name, value, text string }

// nameableOptions returns the options before any password: what follows one may
// be the rest of it.
func nameableOptions(address string) (options []urlOption) {
	_, query, _ := strings.Cut(strings.TrimSpace(address), "?")
	for text := range strings.SplitSeq(query, "&") {
		name, value, _ := strings.Cut(text, "=")
		if plain, err := url.PathUnescape(name); err != nil || strings.Contains(strings.ToLower(plain), "pass") && plain != "passfile" {
			break
		}
		if plain, err := url.PathUnescape(value); err == nil {
			value = plain
		}
		if name != "" {
			options = append(options, urlOption{name, value, text})
		}
	}
	return options
}

func badOption(name, advice string) error {
	return fmt.Errorf("the URL's option %q is not valid: %s", name, advice)
}

// findBadOption explains why the driver refused address, by trying each option alone.
func findBadOption(address string) error {
	base, _, _ := strings.Cut(address, "?")
	if _, err := pgxpool.ParseConfig(base); err != nil {
		return errBadURL
	}
	var refused error
	for _, option := range nameableOptions(address) {
		if slices.Contains([]string{"sslrootcert", "sslcert", "sslkey"}, option.name) && option.value != "system" {
			if _, err := os.ReadFile(option.value); err != nil {
				if cause, ok := errors.AsType[*fs.PathError](err); ok {
					err = cause.Err
				}
				return badOption(option.name, fmt.Sprintf("cannot read %q (%v); give the path of a PEM file that the bot's user can read", option.value, err))
			}
		}
		// Half of a client certificate fails alone, so it is blamed only if nothing else is.
		if _, err := pgxpool.ParseConfig(base + "?" + option.text); err != nil {
			refused = badOption(option.name, optionAdvice(option.name))
			if option.name != "sslcert" && option.name != "sslkey" {
				break
			}
		}
	}
	return cmp.Or(refused, errBadURL)
}

func optionAdvice(name string) string {
	switch name {
	case "pgbouncer":
		return "remove it; Usher finds out by itself whether there is a pooler"
	case "ssl":
		return "write sslmode=verify-full or sslmode=require instead"
	case "sslmode":
		return "use disable, allow, prefer, require, verify-ca or verify-full"
	case "sslrootcert":
		return "the file must hold the certificate of the server's authority, in PEM form"
	case "sslcert", "sslkey":
		return "give both sslcert and sslkey, as PEM files that belong together"
	case "connect_timeout", "pool_max_conns":
		return "give a whole number above zero"
	}
	return "correct its name or its value, or remove it"
}

// explainConnectError adds the fix to a failure to connect to address. It wraps
// ErrUnavailable only if waiting may help.
func explainConnectError(ctx context.Context, address string, err error) error {
	if refusal, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("%w; check the host in the URL, and set its option sslrootcert to the certificate of the server's authority", refusal)
	}
	// The refusal alone is shown, as a failed try at TLS before it is not the cause.
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch meaning(refusal) {
		case codeUnknownOption, codeBadValue, codeFixedOption:
			return findRefusedOption(address, refusal.Message)
		case codeWrongPassword:
			return fmt.Errorf("%w; check the user and the password in the URL", refusal)
		case codeNotAllowed, codeNoPrivilege:
			return fmt.Errorf("%w; check the user and sslmode in the URL, and that the server lets that user in", refusal)
		case codeNoDatabase:
			return fmt.Errorf("%w; create it with createdb, or mend its name in the URL", refusal)
		}
	}
	return fmt.Errorf("%w; check the URL, and that the server is running", unavailable(ctx, err))
}

// meaning is the code of a refusal. PgBouncer has one for all, so its text decides.
func meaning(refusal *pgconn.PgError) string {
	switch text := refusal.Message; {
	case refusal.Code != codePoolerRefusal:
	case strings.Contains(text, "startup parameter"):
		return codeUnknownOption
	case strings.Contains(text, "authentication failed"), strings.Contains(text, "no such user"):
		return codeWrongPassword
	case strings.Contains(text, "no such database"):
		return codeNoDatabase
	}
	return refusal.Code
}

// findRefusedOption names the option that the server's message speaks of. The
// message itself may quote the end of a password that holds an &.
func findRefusedOption(address, message string) error {
	var refused string
	for _, option := range nameableOptions(address) {
		if strings.Contains(message, `"`+option.name+`"`) || strings.HasSuffix(message, ": "+option.name) {
			refused = option.name
			break
		}
		if option.name == "options" { // holds settings under names of their own
			refused = option.name
		}
	}
	if refused == "" {
		return errBadURL
	}
	return badOption(refused, "the server refuses it; "+optionAdvice(refused))
}
