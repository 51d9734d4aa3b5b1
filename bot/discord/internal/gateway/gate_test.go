package gateway

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/usher-bot/usher/storage"
)

func TestShardsStartInOrderWithinTheConcurrency(t *testing.T) {
	bubble(t, func(r *rig) {
		began := time.Now()
		for round := range 3 {
			var shards string
			for range 2 {
				p, identify := r.greet(opIdentify)
				p.ready()
				shards += string(identify.Data)
				equal(r.t, "time of identify", identify.at.Sub(began), time.Duration(round)*identifyEvery)
			}
			holds(r.t, frame{Data: []byte(shards)}, fmt.Sprintf("[%d,6]", 2*round))
			holds(r.t, frame{Data: []byte(shards)}, fmt.Sprintf("[%d,6]", 2*round+1))
			equal(r.t, "ready", r.client.Ready(), round == 2)
		}
	}, func(r *rig, _ *Config) { r.info.Shards, r.info.Limit.MaxConcurrency = 6, 2 })
}

func TestAShardOutOfRangeIsNamed(t *testing.T) {
	bubble(t, func(r *rig) {
		if err := <-r.ended; err == nil || !strings.Contains(err.Error(), "shard_ids has 2") {
			r.t.Errorf("got %v", err)
		}
	}, func(_ *rig, cfg *Config) { cfg.ShardCount, cfg.ShardIDs = 2, []int{0, 2} })
}

func TestRefusalsNeverSpendTheDailyBudget(t *testing.T) {
	bubble(t, func(r *rig) {
		began := time.Now()
		var last time.Time
		count := 0
		for {
			p, identify := r.greet(opIdentify)
			if identify.at.Sub(began) >= budgetPeriod {
				break
			}
			if identify.at.Sub(last) < 5*time.Second {
				r.t.Fatalf("identifies %s apart", identify.at.Sub(last))
			}
			last, count = identify.at, count+1
			p.send(`{"op":9,"d":false}`)
		}
		equal(r.t, "identifies in a day", count, 19)
	}, func(r *rig, _ *Config) { r.info.Limit.Total, r.info.Limit.Remaining = 20, 20 })
}

func TestASpentBudgetIsWaitedOutWithNoConnection(t *testing.T) {
	bubble(t, func(r *rig) {
		began := time.Now()
		time.Sleep(time.Minute)
		r.set(func() { r.info.Limit.Remaining = 1000 })
		r.accept()
		equal(r.t, "wait", time.Since(began), time.Hour)
	}, func(r *rig, _ *Config) { r.info.Limit.Remaining, r.info.Limit.ResetAfter = 0, time.Hour.Milliseconds() })
}

func TestProcessesShareTheRateAndTheBudget(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := storage.NewMemory()
		process := func(shard int) *rig {
			return start(t, func(r *rig, cfg *Config) {
				cfg.Store, cfg.ShardCount, cfg.ShardIDs = store, 3, []int{shard}
				r.info.Limit.Remaining, r.info.Limit.ResetAfter = 3, time.Hour.Milliseconds()
			})
		}
		_, first := process(0).greet(opIdentify)
		_, second := process(1).greet(opIdentify)
		equal(t, "gap", second.at.Sub(first.at), identifyEvery)

		third := process(2).accept()
		third.hello()
		equal(t, "close code", <-third.closed, closeToResume)
		equal(t, "identifies beyond the budget", len(third.frames), 0)
	})
}

type downStore struct{ storage.Store }

func (downStore) Update(ctx context.Context, _ string, _ func(storage.Tx) error) error {
	<-ctx.Done()
	return storage.ErrUnavailable
}

func TestLocalLimitsHoldWhileTheStoreIsDown(t *testing.T) {
	bubble(t, func(r *rig) {
		_, first := r.greet(opIdentify)
		_, second := r.greet(opIdentify)
		if gap := second.at.Sub(first.at); gap < identifyEvery {
			r.t.Errorf("identifies %s apart", gap)
		}
	}, func(_ *rig, cfg *Config) { cfg.Store, cfg.ShardCount = downStore{}, 2 })
}

func TestAnOddRecordHoldsNobodyUpForLong(t *testing.T) {
	for _, record := range []string{`{"free_at":{"0":"2999-01-01T00:00:00Z"}}`, `damaged`} {
		bubble(t, func(r *rig) {
			began := time.Now()
			if _, identify := r.greet(opIdentify); identify.at.Sub(began) > identifyEvery {
				r.t.Errorf("%s: waited %s", record, identify.at.Sub(began))
			}
		}, func(r *rig, cfg *Config) {
			cfg.Store = storage.NewMemory()
			equal(r.t, "write", cfg.Store.Update(r.t.Context(), cfg.Bucket, func(tx storage.Tx) error { return tx.Put(ledgerKey, []byte(record)) }), nil)
		})
	}
}
