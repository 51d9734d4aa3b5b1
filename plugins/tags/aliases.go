package tags

import (
	"cmp"
	"errors"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const aliasesPerTag = 10

// resolve returns the tag that a name or alias stands for, and its owner.
func resolve(r storage.Reader, typed name) (tag name, owner string, err error) {
	if tag, err = storage.Get[name](r, typed.key(aliasPrefix)); errors.Is(err, storage.ErrNotFound) {
		tag, err = typed, nil
	}
	if err == nil {
		owner, err = storage.Get[string](r, tag.key(ownerPrefix))
	}
	if errors.Is(err, storage.ErrNotFound) {
		err = missing{framework.UserErrorf("There is no tag %s here.", typed.code())}
	}
	return tag, owner, err
}

// missing is the refusal of a name that nothing has.
type missing struct{ error }

func (m missing) Unwrap() error { return m.error }

func requireFree(r storage.Reader, wanted name) error {
	_, _, err := resolve(r, wanted)
	if _, free := errors.AsType[missing](err); free {
		return nil
	}
	return cmp.Or(err, framework.UserErrorf("There is already a tag %s. Choose another name.", wanted.code()))
}

// aliases returns the aliases of each tag.
func aliases(r storage.Reader) (map[name][]name, error) {
	all := map[name][]name{}
	err := storage.Scan(r, aliasPrefix, func(key string, tag name) error {
		all[tag] = append(all[tag], name(strings.TrimPrefix(key, aliasPrefix)))
		return nil
	})
	return all, err
}

type aliasArgs struct {
	Alias name `arg:"alias" help:"The further name"`
	Name  name `arg:"name" help:"The tag's name"`
}

func addAlias(c *framework.Context, a aliasArgs) error {
	var tag name
	err := changeOwn(c, a.Name, func(tx storage.Tx, own name, _ string) error {
		tag = own
		all, err := aliases(tx)
		switch {
		case err != nil:
			return err
		case len(all[tag]) >= aliasesPerTag:
			return framework.UserErrorf("A tag has %d aliases at most. Remove one first.", aliasesPerTag)
		}
		if err := requireFree(tx, a.Alias); err != nil {
			return err
		}
		return storage.Put(tx, a.Alias.key(aliasPrefix), tag)
	})
	if err != nil {
		return err
	}
	return c.Replyf("%s now shows the tag %s.", a.Alias.code(), tag.code())
}
