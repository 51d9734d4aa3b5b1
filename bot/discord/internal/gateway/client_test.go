package gateway

import (
	"context"
	"fmt"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestASessionFromIdentifyToStop(t *testing.T) {
	bubble(t, func(r *rig) {
		p, identify := r.greet(opIdentify)
		equal(r.t, "address", p.url, "main.invalid/?encoding=json&v=10")
		holds(r.t, identify, `"token":"secret","intents":32769,"shard":[0,1]`)
		holds(r.t, identify, `"browser":"usher"`)
		equal(r.t, "user agent", p.agent, "agent")
		equal(r.t, "ready before READY", r.client.Ready(), false)
		p.ready()
		equal(r.t, "ready", r.client.Ready(), true)
		p.say(2, "one")
		p.send(`not JSON`)
		p.send(`{"op":99,"d":[1]}`)
		p.say(3, "two")
		equal(r.t, "events", r.heard(), "one two")
		r.stop()
		equal(r.t, "close code", <-p.closed, 1000)
		equal(r.t, "result", <-r.ended, nil)
	})
}

func TestResumeLosesAndDoublesNothing(t *testing.T) {
	faults := map[string]func(*peer){
		"reconnect request": func(p *peer) { p.send(`{"op":7,"d":null}`) },
		"resumable invalid": func(p *peer) { p.send(`{"op":9,"d":true}`) },
		"cut":               func(p *peer) { _ = p.socket.Close() },
		"close 1001":        func(p *peer) { p.closeWith(1001) },
		"close 4000":        func(p *peer) { p.closeWith(4000) },
		"close 4008":        func(p *peer) { p.closeWith(4008) },
	}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			bubble(t, func(r *rig) {
				first := r.live()
				first.say(2, "one")
				fault(first)
				if code := <-first.closed; code == 1000 {
					r.t.Errorf("closed with %d, which ends the session", code)
				}
				p, resume := r.greet(opResume)
				equal(r.t, "address", p.url, "resume.invalid/?encoding=json&v=10")
				holds(r.t, resume, `"session_id":"abc","seq":2`)
				equal(r.t, "ready while resuming", r.client.Ready(), false)
				p.say(2, "one")
				p.say(3, "two")
				p.send(`{"op":0,"t":"RESUMED","s":4,"d":null}`)
				equal(r.t, "events", r.heard(), "one two")
				equal(r.t, "ready", r.client.Ready(), true)
			})
		})
	}
}

func TestADeadSessionIsReplaced(t *testing.T) {
	for _, code := range []int{0, 4003, 4007, 4009} {
		bubble(t, func(r *rig) {
			first := r.live()
			first.say(50, "old")
			if code == 0 {
				first.send(`{"op":9,"d":false}`)
			} else {
				first.closeWith(code)
			}
			p := r.live()
			equal(r.t, "address", p.url, "main.invalid/?encoding=json&v=10")
			p.say(2, "new")
			p.send(`{"op":7}`)
			_, resume := r.greet(opResume)
			holds(r.t, resume, `"seq":2`)
			equal(r.t, "events", r.heard(), "old new")
		})
	}
}

func TestAHandshakeThatGoesWrongIsTriedAgain(t *testing.T) {
	faults := map[string]func(*peer){
		"reconnect for hello":   func(p *peer) { p.send(`{"op":7}`) },
		"invalid for hello":     func(p *peer) { p.send(`{"op":9,"d":true}`) },
		"no hello":              func(*peer) {},
		"no interval":           func(p *peer) { p.send(`{"op":10,"d":{"heartbeat_interval":0}}`) },
		"reconnect for ready":   func(p *peer) { p.hello(); p.expect(opIdentify); p.send(`{"op":7}`) },
		"answers, but no ready": func(p *peer) { p.send(`{"op":11}`); p.hello(); p.hello(); p.expect(opIdentify) },
	}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			bubble(t, func(r *rig) {
				fault(r.accept())
				r.live()
				equal(r.t, "ready", r.client.Ready(), true)
			})
		})
	}
}

func TestAnOutageIsWaitedOutOnOneIdentify(t *testing.T) {
	bubble(t, func(r *rig) {
		p, _ := r.greet(opIdentify)
		time.Sleep(9 * time.Minute)
		p.ready()
		equal(r.t, "ready", r.client.Ready(), true)
		equal(r.t, "further connections", len(r.peers), 0)
	})
}

func TestAReplayMayBeLongButNotSilent(t *testing.T) {
	bubble(t, func(r *rig) {
		r.live().closeWith(4000)
		p, _ := r.greet(opResume)
		p.say(2, "x")
		for seq := 3; seq <= 4; seq++ {
			time.Sleep(replayTimeout - time.Second)
			p.say(seq, "x")
		}
		lastEvent := time.Now()
		equal(r.t, "close code", <-p.closed, closeToResume)
		equal(r.t, "silence", time.Since(lastEvent), replayTimeout)
		equal(r.t, "events", r.heard(), "x x x")
	})
}

func TestTheMainHostIsTriedWhenTheResumeHostSaysNothing(t *testing.T) {
	silentSocket := func(r *rig, cfg *Config) {
		cfg.Dial = func(ctx context.Context, network, address string) (net.Conn, error) {
			if strings.HasPrefix(address, "resume.") {
				silent, _ := net.Pipe()
				return silent, nil
			}
			return r.dial(ctx, network, address)
		}
	}
	for name, c := range map[string]struct {
		option func(*rig, *Config)
		greet  func(*peer)
	}{
		"no upgrade": {silentSocket, nil},
		"no hello":   {func(*rig, *Config) {}, func(*peer) {}},
		"no replay":  {func(*rig, *Config) {}, (*peer).hello},
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, func(r *rig) {
				r.live().closeWith(4000)
				lost := time.Now()
				p := r.accept()
				for ; strings.HasPrefix(p.url, "resume."); p = r.accept() {
					c.greet(p)
				}
				if offline := time.Since(lost); offline > 30*time.Second {
					r.t.Errorf("the main host was tried after %s", offline)
				}
				p.hello()
				holds(r.t, p.expect(opResume), `"session_id":"abc"`)
			}, c.option)
		})
	}
}

func TestAVeryLargeFrameArrivesWhole(t *testing.T) {
	bubble(t, func(r *rig) {
		p := r.live()
		members := strings.Repeat(`{"user":{"id":"123456789012345678"},"roles":[]},`, 75000)
		p.send(`{"op":0,"t":"MESSAGE_CREATE","s":2,"d":{"members":[%s{}],"content":"large"}}`, members)
		p.say(3, "small")
		equal(r.t, "events", r.heard(), "large small")
	})
}

func TestUnansweredResumesEndInANewSession(t *testing.T) {
	bubble(t, func(r *rig) {
		r.live().closeWith(4000)
		for range maxResumes {
			p, _ := r.greet(opResume)
			p.closeWith(4000)
		}
		r.greet(opIdentify)
	})
}

func TestFatalCloseCodesStopTheClientWithTheFix(t *testing.T) {
	for code, fix := range map[int]string{4004: "Reset Token", 4010: "shard_ids", 4011: "shard_count", 4012: "update", 4013: "update"} {
		bubble(t, func(r *rig) {
			r.live().closeWith(code)
			if err := <-r.ended; err == nil || !strings.Contains(err.Error(), fix) || !strings.Contains(err.Error(), fmt.Sprint(code)) {
				r.t.Errorf("code %d gave %v, want the code and %q", code, err, fix)
			}
		})
	}
}

func TestRefusedIntentsAreGivenUpOnce(t *testing.T) {
	bubble(t, func(r *rig) {
		p, _ := r.greet(opIdentify)
		p.closeWith(4014)
		p, identify := r.greet(opIdentify)
		holds(r.t, identify, `"intents":1,`)
		p.closeWith(4014)
		if err := <-r.ended; err == nil || !strings.Contains(err.Error(), "Privileged Gateway Intents") {
			r.t.Errorf("got %v", err)
		}
	})
}

func TestHeartbeats(t *testing.T) {
	bubble(t, func(r *rig) {
		p := r.live()
		p.say(7, "one")
		time.Sleep(3 * beatEvery)
		beats := p.heartbeats()
		if len(beats) != 3 {
			r.t.Fatalf("%d heartbeats in three intervals", len(beats))
		}
		equal(r.t, "interval", beats[2].at.Sub(beats[1].at), beatEvery)
		equal(r.t, "sequence", string(beats[2].Data), "7")

		p.mu.Lock()
		p.deaf = true
		p.mu.Unlock()
		equal(r.t, "close code", <-p.closed, closeToResume)
		equal(r.t, "time to notice", time.Since(p.heartbeats()[3].at), beatEvery)
		r.greet(opResume)
	})
}

func TestSendsStayWithinTheLimit(t *testing.T) {
	bubble(t, func(r *rig) {
		p := r.live()
		p.send(`{"op":1}`)
		equal(r.t, "heartbeats on request", len(p.heartbeats()), 1)
		for i := range 600 {
			p.send(`{"op":1}`)
			r.client.SetPresence(Presence{Status: fmt.Sprint(i)})
			time.Sleep(100 * time.Millisecond)
		}
		if sent := len(p.heartbeats()) + len(p.frames); sent > 100 {
			r.t.Errorf("%d frames in a minute", sent)
		}
		time.Sleep(presenceEvery)
		synctest.Wait()
		var last frame
		for len(p.frames) > 0 {
			last = p.expect(opPresence)
		}
		holds(r.t, last, `"activities":[],"status":"599"`)
	})
}

func TestPresenceOutlivesTheSession(t *testing.T) {
	bubble(t, func(r *rig) {
		p := r.live()
		r.client.SetPresence(Presence{Status: "idle"})
		p.expect(opPresence)
		p.closeWith(4009)
		_, identify := r.greet(opIdentify)
		holds(r.t, identify, `"status":"idle"`)
	})
}

func TestBackoffGrowsAndKeepsTheSession(t *testing.T) {
	bubble(t, func(r *rig) {
		p := r.live()
		r.set(func() { r.offline = true })
		_ = p.socket.Close()
		time.Sleep(10 * time.Minute)
		r.set(func() {
			r.offline = false
			n := len(r.dials)
			last, before := r.dials[n-1].Sub(r.dials[n-2]), r.dials[n-2].Sub(r.dials[n-3])
			if n > 32 || last < maxBackoff/2 || last > maxBackoff || last == before {
				r.t.Errorf("%d dials, the last after %s and %s", n, before, last)
			}
		})
		r.greet(opResume)
	})
}

func TestStopIsPromptAtAnyMoment(t *testing.T) {
	moments := map[string]func(*rig, *Config){
		"before hello": func(*rig, *Config) {},
		"in back-off":  func(r *rig, _ *Config) { r.offline = true },
		"in discovery": func(_ *rig, cfg *Config) {
			cfg.Discover = func(context.Context) (Info, error) { return Info{}, net.ErrClosed }
		},
		"in the upgrade": func(_ *rig, cfg *Config) {
			cfg.Dial = func(context.Context, string, string) (net.Conn, error) {
				silent, _ := net.Pipe()
				return silent, nil
			}
		},
	}
	for name, moment := range moments {
		bubble(t, func(r *rig) {
			time.Sleep(3 * time.Second)
			stopped := time.Now()
			r.stop()
			equal(r.t, name+": result", <-r.ended, nil)
			equal(r.t, name+": time to stop", time.Since(stopped), 0)
		}, moment)
	}
}
