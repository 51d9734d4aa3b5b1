package editor

import (
	"context"
	"errors"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/usher-bot/usher/framework"
)

const mostPeople = 10_000

// people remembers what the platform said about members, as each answer takes a request.
type people struct {
	now   func() time.Time
	known *lru.Cache[personKey, person]
}

type personKey struct{ platform, guildID, userID string }

type person struct {
	member framework.Member
	err    error // nil, or one that wraps framework.ErrNotFound
	asked  time.Time
}

func newPeople(now func() time.Time) *people {
	known, _ := lru.New[personKey, person](mostPeople) // it fails only for a size below 1
	return &people{now, known}
}

// member returns a member as they were less than oldest ago. Once ctx has ended, it
// answers only from memory.
func (p *people) member(ctx context.Context, bot *framework.Bot, guildID, userID string, oldest time.Duration) (framework.Member, error) {
	key, now := personKey{bot.Platform(), guildID, userID}, p.now()
	if known, ok := p.known.Get(key); ok && now.Sub(known.asked).Abs() < oldest {
		return known.member, known.err
	}
	if err := ctx.Err(); err != nil {
		return framework.Member{}, err
	}
	member, err := bot.Adapter().Member(ctx, guildID, userID)
	if err == nil || errors.Is(err, framework.ErrNotFound) {
		p.known.Add(key, person{member, err, now})
	}
	return member, err
}
