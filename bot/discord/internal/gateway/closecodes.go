package gateway

import (
	"errors"
	"fmt"

	"github.com/gorilla/websocket"
)

const (
	// closeToResume may be any code but 1000 and 1001, which end the session.
	closeToResume = 4000

	closeNotAuthenticated  = 4003
	closeBadToken          = 4004
	closeInvalidSequence   = 4007
	closeSessionTimedOut   = 4009
	closeInvalidShard      = 4010
	closeShardingRequired  = 4011
	closeInvalidVersion    = 4012
	closeInvalidIntents    = 4013
	closeDisallowedIntents = 4014
)

// closeCode returns the code with which Discord closed the connection, or 0.
func closeCode(err error) int {
	if closed, ok := errors.AsType[*websocket.CloseError](err); ok {
		return closed.Code
	}
	return 0
}

func endsSession(code int) bool {
	return code == closeNotAuthenticated || code == closeInvalidSequence || code == closeSessionTimedOut
}

// fatal returns the cause and the fix for a code that forbids reconnecting, or nil.
func fatal(code int) error {
	var advice string
	switch code {
	case closeBadToken:
		advice = "the token is wrong or was reset: get a new one with Reset Token on the Bot page of the developer portal"
	case closeInvalidShard:
		advice = "the shard is invalid: correct shard_count and shard_ids, or leave both out"
	case closeShardingRequired:
		advice = "the bot needs more shards: raise shard_count, or set it to 0 and restart"
	case closeInvalidVersion:
		advice = "this version of the gateway API is no longer served: update Usher"
	case closeInvalidIntents:
		advice = "the intents are invalid: update Usher"
	case closeDisallowedIntents:
		advice = "an intent is not allowed: turn it on under Privileged Gateway Intents on the Bot page of the developer portal"
	default:
		return nil
	}
	return fmt.Errorf("the gateway closed with code %d, as %s", code, advice)
}
