package pretend

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/duration"
)

// Seat is a person in a channel.
type Seat struct {
	UserID string
	// GuildID is empty in a DM.
	GuildID, ChannelID string
}

// FirstSeat is the operator in #general.
func FirstSeat() Seat { return Seat{UserID: OperatorID, GuildID: GuildID, ChannelID: GeneralID} }

// As returns the seat with the named person in it.
func (s *Server) As(seat Seat, name string) (Seat, error) {
	member, err := s.FindMember("", name)
	if err != nil {
		return seat, err
	}
	seat.UserID = member.ID
	if seat.GuildID == "" {
		seat.ChannelID = dmPrefix + member.ID
	}
	return seat, nil
}

// In returns the seat moved to a channel or thread, or to the person's DMs for "dm".
func (s *Server) In(seat Seat, place string) (Seat, error) {
	if strings.EqualFold(place, "dm") {
		return Seat{UserID: seat.UserID, ChannelID: dmPrefix + seat.UserID}, nil
	}
	channel, guildID, err := s.FindChannel(place)
	if err != nil {
		return seat, err
	}
	if channel.Kind == framework.KindCategory {
		return seat, fmt.Errorf("%s is a category, which has no chat; choose a channel in it", channel.Name)
	}
	return Seat{UserID: seat.UserID, GuildID: guildID, ChannelID: channel.ID}, nil
}

// Message returns a new message from a seat, with the mentions that a picker
// would have made in the text.
func (s *Server) Message(seat Seat, text string, now time.Time) framework.Message {
	sender, err := s.FindMember(seat.GuildID, seat.UserID)
	if err != nil {
		sender, _ = s.FindMember("", seat.UserID) // only As puts people in seats
	}
	return framework.Message{
		ID: s.NextID(), GuildID: seat.GuildID, ChannelID: seat.ChannelID, Sender: sender,
		Text: s.Names().Pick(text), Sent: now, Operator: seat.UserID == OperatorID,
	}
}

// CanAct returns why Discord would not let the person in a seat write, react or use
// a command there, if it would not.
func (s *Server) CanAct(seat Seat) error {
	if seat.GuildID == "" {
		return nil
	}
	if _, _, err := s.FindChannel(seat.ChannelID); err != nil {
		return errors.New("this thread has been deleted")
	}
	name := s.Names()["<@"+seat.UserID+">"]
	switch standing := s.Standing(seat.GuildID, seat.UserID); {
	case standing.Absent:
		return fmt.Errorf("%s is not in this server", name)
	case standing.Pending:
		return fmt.Errorf("%s has not yet accepted the server's rules", name)
	case !standing.TimedOutUntil.IsZero():
		return fmt.Errorf("%s is timed out for another %s", name, duration.Format(standing.TimedOutUntil.Sub(s.watcher.Now()).Round(time.Second)))
	}
	return nil
}

// ChannelName returns "#general" for a channel, and "dm with alice" for a DM.
func (s *Server) ChannelName(id string) string {
	if member, ok := s.dmPartner(id); ok {
		return "dm with " + member.Name
	}
	if name, ok := s.Names()["<#"+id+">"]; ok {
		return name
	}
	return id
}

func (s *Server) dmPartner(channelID string) (framework.Member, bool) {
	userID, isDM := strings.CutPrefix(channelID, dmPrefix)
	member, err := s.FindMember("", userID)
	return member, isDM && err == nil
}

// Attach returns a file as a message carries it.
func Attach(file framework.File) framework.Attachment {
	return framework.Attachment{
		Name: file.Name, Size: int64(len(file.Data)),
		Read: func(context.Context) ([]byte, error) { return file.Data, nil },
	}
}
