package fakediscord

// Fault is something that goes wrong on a gateway connection. Events that
// follow a fault wait for the bot to resume.
type Fault func(*conn)

// Reconnect asks the bot to reconnect and resume.
func Reconnect() Fault {
	return func(c *conn) {
		c.send(opReconnect, nil)
		Silence()(c)
	}
}

// InvalidSession tells the bot that its session is invalid.
func InvalidSession(resumable bool) Fault {
	return func(c *conn) {
		c.send(opInvalidSession, resumable)
		Silence()(c)
		if c.session != nil && !resumable {
			c.session.over = true
		}
	}
}

// CloseWith closes the connection with a close code.
func CloseWith(code int) Fault {
	return func(c *conn) {
		c.queue(frame{closeCode: code})
		Silence()(c)
		if c.session != nil && (code == 4007 || code == 4009) {
			c.session.over = true
		}
	}
}

// Drop cuts the connection without a close code.
func Drop() Fault { return CloseWith(0) }

// Silence leaves the connection open but dead: no events, no heartbeat answers.
func Silence() Fault {
	return func(c *conn) {
		c.deaf = true
		c.detach()
	}
}

// Frame sends text as it is, and leaves the connection alive.
func Frame(text string) Fault {
	return func(c *conn) { c.queue(frame{data: []byte(text)}) }
}

// HeartbeatRequest asks for a heartbeat at once, and leaves the connection alive.
func HeartbeatRequest() Fault {
	return func(c *conn) { c.send(opHeartbeat, nil) }
}

// Moment is a step of the handshake.
type Moment int

// The moments at which a handshake can fail.
const (
	// AtDial answers the WebSocket upgrade with 503, whatever the fault.
	AtDial Moment = iota
	// AtHello puts the fault in place of Hello.
	AtHello
	// AtReady puts the fault in place of READY or RESUMED.
	AtReady
)

// Inject applies a fault to each of the bot's live connections.
func (b *Bot) Inject(fault Fault) {
	defer b.server.lock()()
	for c := range b.conns {
		if !c.deaf {
			fault(c)
		}
	}
}

// DropConnections cuts each of the bot's connections, also those that are silent.
func (b *Bot) DropConnections() {
	defer b.server.lock()()
	for c := range b.conns {
		Drop()(c)
	}
}

// InjectAt queues faults for the bot's next handshakes, one for each.
func (b *Bot) InjectAt(moment Moment, faults ...Fault) {
	defer b.server.lock()()
	b.staged[moment] = append(b.staged[moment], faults...)
}

func (b *Bot) nextFault(moment Moment) Fault {
	queued := b.staged[moment]
	if len(queued) == 0 {
		return nil
	}
	b.staged[moment] = queued[1:]
	return queued[0]
}

func (c *conn) failAt(moment Moment) bool {
	fault := c.bot.nextFault(moment)
	if fault != nil {
		fault(c)
	}
	return fault != nil
}
