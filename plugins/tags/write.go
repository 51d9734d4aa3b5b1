package tags

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

type writeArgs struct {
	Name    name                  `arg:"name" help:"The tag's name"`
	Text    string                `arg:"text,rest,optional" help:"What it says" max:"2000"`
	Picture *framework.Attachment `arg:"picture" help:"A picture to go with it"`
}

// content fetches the picture, which is done before the store is held.
func (a writeArgs) content(c *framework.Context) (write func(tx storage.Tx, tag name, owner string) error, err error) {
	blank := strings.TrimSpace(a.Text) == ""
	if blank && a.Picture == nil {
		return nil, framework.UserErrorf("A tag cannot be blank. Give some text after its name.")
	}
	picture, err := fetchPicture(c, a.Picture)
	isAdmin := c.IsAdmin()
	return func(tx storage.Tx, tag name, owner string) error {
		if picture != nil {
			info := pictureInfo{len(picture), owner, strings.HasPrefix(a.Picture.Name, spoilerMark)}
			if err := putPicture(tx, tag, picture, info, isAdmin); err != nil || blank {
				return err
			}
		}
		return storage.Put(tx, tag.key(textPrefix), a.Text)
	}, err
}

func add(c *framework.Context, a writeArgs) error {
	limit, err := memberLimit(c)
	if err != nil {
		return err
	}
	write, err := a.content(c)
	if err != nil {
		return err
	}
	owner := c.Message.Sender.ID
	err = c.GuildStorage().Update(c, func(tx storage.Tx) error {
		if err := cmp.Or(requireFree(tx, a.Name), checkRoom(tx, owner, limit)); err != nil {
			return err
		}
		return cmp.Or(storage.Put(tx, a.Name.key(ownerPrefix), owner), storage.Put(tx, a.Name.key(textPrefix), ""), write(tx, a.Name, owner))
	})
	if err != nil {
		return err
	}
	return c.Replyf("Saved tag %s.", a.Name.code())
}

// edit keeps the text or the picture, if it is not given anew.
func edit(c *framework.Context, a writeArgs) error {
	write, err := a.content(c)
	if err == nil {
		err = changeOwn(c, a.Name, write)
	}
	if err != nil {
		return err
	}
	return c.Replyf("Saved tag %s.", a.Name.code())
}

// changeOwn also asks for the node of tag add, so that a rule from before there were
// other ways to write still keeps a member from all of them.
func changeOwn(c *framework.Context, typed name, change func(tx storage.Tx, tag name, owner string) error) error {
	if !c.Check(addNode).Allowed {
		return framework.UserErrorf("You need %s to change a tag.", addNode)
	}
	mayManage := c.Check(manageNode).Allowed
	return c.GuildStorage().Update(c, func(tx storage.Tx) error {
		tag, owner, err := resolve(tx, typed)
		switch {
		case err != nil:
			return err
		case owner != c.Message.Sender.ID && !mayManage:
			return framework.UserErrorf("You need %s to change another member's tag.", manageNode)
		}
		return change(tx, tag, owner)
	})
}

// remove takes an alias by itself, and a tag with its aliases.
func remove(c *framework.Context, a nameArgs) error {
	mayManage := c.Check(manageNode).Allowed
	var tag name
	err := c.GuildStorage().Update(c, func(tx storage.Tx) (err error) {
		var owner string
		switch tag, owner, err = resolve(tx, a.Name); {
		case err != nil:
			return err
		case owner != c.Message.Sender.ID && !mayManage:
			return framework.UserErrorf("You need %s to remove another member's tag.", manageNode)
		case tag != a.Name:
			return tx.Delete(a.Name.key(aliasPrefix))
		}
		all, err := aliases(tx)
		for _, alias := range all[tag] {
			err = errors.Join(err, tx.Delete(alias.key(aliasPrefix)))
		}
		for _, prefix := range []string{ownerPrefix, textPrefix, picturePrefix, pictureInfoPrefix} {
			err = errors.Join(err, tx.Delete(tag.key(prefix)))
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case tag != a.Name:
		return c.Replyf("Removed the alias %s. The tag %s stays.", a.Name.code(), tag.code())
	}
	return c.Replyf("Removed tag %s.", tag.code())
}

// memberLimit returns how many tags the sender may own.
func memberLimit(c *framework.Context) (int, error) {
	// No rule decides for an admin, so none could raise their limit.
	if c.IsAdmin() {
		return guildLimit, nil
	}
	value, ok := c.Check(c.Command.Node).Meta("limit")
	if !ok {
		return defaultLimit, nil
	}
	limit, err := strconv.Atoi(value)
	if err != nil || limit < 0 {
		return 0, framework.UserErrorf("The rule that lets you add tags has the limit %s. Ask an admin to make it a whole number, 0 or more.",
			framework.Code(value))
	}
	return limit, nil
}

func checkRoom(r storage.Reader, owner string, limit int) error {
	all, err := index(r)
	if err != nil {
		return err
	}
	owned := 0
	for _, tag := range all {
		if tag.owner == owner {
			owned++
		}
	}
	switch {
	case len(all) >= guildLimit:
		return framework.UserErrorf("This server has reached its limit of %d tags. Remove one first.", guildLimit)
	case limit == 0:
		return framework.UserErrorf("Your limit is 0 tags here, so you cannot add one.")
	case owned >= limit:
		return framework.UserErrorf("Your tag limit is %d, and you own %d. Remove one to make room.", limit, owned)
	}
	return nil
}
