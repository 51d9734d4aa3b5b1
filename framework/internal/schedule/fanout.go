package schedule

import (
	"slices"
	"sync"
)

// targetsAtOnce is how many guilds one timer serves at the same time.
const targetsAtOnce = 32

// FanOut runs one timer for many targets, a few at a time.
type FanOut[Target comparable] struct {
	// busy holds each target whose run is due or under way.
	busy sync.Map
	// slots has room for targetsAtOnce runs, of however many due times.
	slots chan struct{}
}

// NewFanOut returns a FanOut with nothing running.
func NewFanOut[Target comparable]() *FanOut[Target] {
	return &FanOut[Target]{slots: make(chan struct{}, targetsAtOnce)}
}

// Run calls run for each target that an earlier Run is not still busy with, and waits.
func (f *FanOut[Target]) Run(targets []Target, run func(Target)) {
	due := slices.DeleteFunc(targets, func(target Target) bool {
		_, busy := f.busy.LoadOrStore(target, true)
		return busy
	})
	var runs sync.WaitGroup
	for _, target := range due {
		f.slots <- struct{}{}
		runs.Go(func() {
			run(target)
			f.busy.Delete(target)
			<-f.slots
		})
	}
	runs.Wait()
}
