package levels

import (
	"errors"
	"fmt"
	"slices"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/internal/handout"
	"github.com/usher-bot/usher/storage"
)

const (
	mostRewards  = 50
	rewardPrefix = "reward/"
)

type reward struct {
	Level int    `json:"level"`
	Role  string `json:"role"`
	Maker string `json:"maker,omitempty"`
}

func rewardKey(level int) string { return fmt.Sprintf("%s%04d", rewardPrefix, level) }

func readRewards(r storage.Reader) (all []reward, err error) {
	err = storage.Scan(r, rewardPrefix, func(_ string, found reward) error {
		all = append(all, found)
		return nil
	})
	return all, err
}

func rewardsOf(c *framework.Context) (all []reward, err error) {
	err = c.GuildStorage().View(c, func(r storage.Reader) (err error) {
		all, err = readRewards(r)
		return err
	})
	return all, err
}

// giveRewards gives the sender all that they lack, and so also those that were added
// since they passed the level.
func (k *keeper) giveRewards(c *framework.Context, t *tally, level int) error {
	if level == 0 {
		return nil
	}
	due := func(r reward) bool {
		return r.Level <= level && !slices.Contains(c.Message.Sender.Roles, r.Role) && !t.rewards.isResting(r.Role, k.host.Now())
	}
	if known, err := t.rewards.recall(func() ([]reward, error) { return rewardsOf(c) }); !slices.ContainsFunc(known, due) {
		return err
	}
	// A role is given only on the store's word, as the reward may have been removed.
	all, err := rewardsOf(c)
	for _, r := range all {
		if !due(r) {
			continue
		}
		err := handout.Check(&c.Scope, k.host.Permissions(), r.Maker, r.Role)
		if err == nil {
			err = c.GiveRole(c.Message.Sender.ID, r.Role, c.For("").T("The reward for level %d", r.Level))
		}
		if err != nil {
			// The member asked for nothing, so a refusal is not for them.
			c.Log.Warn().Err(err).Str("guild", c.GuildID).Str("role", r.Role).Msg("cannot give a reward")
			t.rewards.rest(r.Role, k.host.Now())
		}
	}
	return err
}

type addRewardArgs struct {
	Level int            `arg:"level" help:"The level" min:"1" max:"1000"`
	Role  framework.Role `arg:"role" help:"The role to give"`
}

func (k *keeper) addReward(c *framework.Context, a addRewardArgs) error {
	maker, err := handout.Offer(c, k.host.Permissions(), a.Role.ID)
	if err != nil {
		return err
	}
	err = c.GuildStorage().Update(c, func(tx storage.Tx) error {
		all, err := readRewards(tx)
		switch at := slices.IndexFunc(all, func(r reward) bool { return r.Level == a.Level }); {
		case err != nil:
			return err
		case at >= 0 && all[at].Role != a.Role.ID:
			return framework.UserErrorf("Level %d gives <@&%s> already. Remove that reward first.", a.Level, all[at].Role)
		case at < 0 && len(all) >= mostRewards:
			return framework.UserErrorf("This server has reached its limit of %d rewards. Remove one first.", mostRewards)
		}
		return storage.Put(tx, rewardKey(a.Level), reward{a.Level, a.Role.ID, maker})
	})
	if k.tallies.of(&c.Scope).rewards.forget(k.host.Now()); err != nil {
		return err
	}
	return c.Replyf("Members get <@&%s> from level %d on, as they chat.", a.Role.ID, a.Level)
}

type removeRewardArgs struct {
	Level int `arg:"level" help:"The level" min:"1" max:"1000"`
}

func removeReward(c *framework.Context, a removeRewardArgs) error {
	err := c.GuildStorage().Update(c, func(tx storage.Tx) error {
		if _, err := tx.Get(rewardKey(a.Level)); err != nil {
			return err
		}
		return tx.Delete(rewardKey(a.Level))
	})
	if errors.Is(err, storage.ErrNotFound) {
		return framework.UserErrorf("Level %d has no reward.", a.Level)
	} else if err != nil {
		return err
	}
	return c.Replyf("Level %d no longer has a reward.", a.Level)
}

func (k *keeper) listRewards(c *framework.Context, a pageArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		all, err := rewardsOf(c)
		if len(all) == 0 {
			return framework.List{Title: c.T("This server has no rewards.")}, err
		}
		list := framework.List{Title: c.T("Rewards")}
		for _, r := range all {
			line := c.T("Level %d: <@&%s>", r.Level, r.Role)
			if refusal := handout.Check(&c.Scope, k.host.Permissions(), r.Maker, r.Role); refusal != nil {
				line += "\n" + c.T("Not given now: %s", refusal)
			}
			list.Lines = append(list.Lines, line)
		}
		return list, err
	})
}
