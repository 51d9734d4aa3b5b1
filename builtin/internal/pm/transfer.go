package pm

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
)

const importHelp = "Attach a file made by `{{PREFIX}}pm export`, edited or not. Either all of it is taken, or none."

type exportArgs struct {
	Path *string `arg:"path" help:"On the console only: a new file to save it as"`
	scopeFlags
}

func export(c *call, a exportArgs) error {
	if a.Path != nil && !c.fromOperator() {
		return framework.UserErrorf("Only the console's operator may give a path. Leave out %s to get the file here.", framework.Code(*a.Path))
	}
	data, err := c.manager.ExportNamed(c, c.target.Scope, c.target.NamedLayout())
	if err != nil {
		return err
	}
	if a.Path != nil {
		if err := writeNew(*a.Path, data); err != nil {
			return fileError(phrase.Mark("I cannot save %s: %w."), *a.Path, err)
		}
		return c.say(c.T("Saved the rules and groups as %s.", framework.Code(*a.Path)))
	}
	_, err = c.Respond(framework.Reply{
		Text:  c.T("Here are the rules and groups. %s reads the file back.", c.hint("pm import")),
		Files: []framework.File{{Name: "permissions-" + cmp.Or(c.target.Scope.Guild, "global") + ".toml", Data: data}},
	})
	return err
}

// writeNew never replaces a file, as a slip could name the config or the store.
func writeNew(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = cmp.Or(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

type importArgs struct {
	File    *framework.Attachment `arg:"file" help:"The TOML file"`
	Path    *string               `arg:"path" help:"On the console only: where the file is"`
	Replace bool                  `arg:"replace,flag" help:"Also remove the rules and groups that the file lacks"`
	changeFlags
}

func importFile(c *call, a importArgs) error {
	data, err := c.readImport(a)
	if err != nil {
		return err
	}
	ch := change{Change: permissions.Import(data), dryRun: a.DryRun, ifNone: c.T("Nothing to change: all that the file says is already so, or has ended.")}
	ch.layout = c.target.NamedLayout()
	if a.Replace {
		ch.Change = permissions.ImportReplacing(data)
	}
	return c.apply(ch)
}

func (c *call) readImport(a importArgs) ([]byte, error) {
	switch {
	case a.Path != nil && a.File != nil && strings.EqualFold(*a.Path, "replace"):
		return nil, framework.UserErrorf("Write `--replace`, with two hyphens, and attach the file again.")
	case a.Path != nil && !c.fromOperator():
		return nil, framework.UserErrorf("Only the console's operator may give a path. Attach the file, and leave out %s.", framework.Code(*a.Path))
	case a.Path != nil && a.File != nil || len(c.Message.Attachments) > 1:
		return nil, framework.UserErrorf("Give one file at a time.")
	case a.Path != nil:
		data, err := readPath(*a.Path)
		return data, fileError(phrase.Mark("I cannot read %s: %w."), *a.Path, err)
	case a.File == nil && c.fromOperator():
		return nil, framework.UserErrorf("Give the file's path, as in %s.", c.hint("pm import permissions.toml"))
	case a.File == nil:
		return nil, framework.UserErrorf("Attach the file to the message. %s makes one to edit.", c.hint("pm export"))
	case a.File.Size > permissions.MaxImportSize:
		return nil, fileError(phrase.Mark("I cannot read %s: %w."), a.File.Name, tooLarge())
	}
	data, err := a.File.Read(c)
	if err != nil {
		c.Log.Warn().Err(err).Msg("cannot fetch the file of an import")
		return nil, framework.UserErrorf("I could not fetch %s. Attach it again.", framework.Code(a.File.Name))
	}
	return data, nil
}

func readPath(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, phrase.Errorf("it is not an ordinary file")
	case info.Size() > permissions.MaxImportSize:
		return nil, tooLarge()
	}
	return os.ReadFile(path)
}

func tooLarge() error {
	return phrase.Errorf("it is over the limit of %d MiB", permissions.MaxImportSize>>20)
}

func fileError(message, name string, err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, fs.ErrExist) {
		return framework.UserErrorf("%s exists already. Give a new name.", framework.Code(name))
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return framework.UserErrorf(message, framework.Code(name), err)
}
