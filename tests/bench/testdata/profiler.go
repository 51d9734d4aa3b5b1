package main

// With -profile, the benchmark adds this file to Usher's main package through
// the -overlay flag of go build. No other build holds it.

import (
	"log"
	"os"
	"os/signal"
	"runtime/pprof"
	"syscall"
)

// init profiles the CPU from one SIGUSR1 to the next, and then the heap.
func init() {
	toggle := make(chan os.Signal, 2)
	signal.Notify(toggle, syscall.SIGUSR1)
	go func() {
		<-toggle
		cpu := createProfile(".cpu")
		if err := pprof.StartCPUProfile(cpu); err != nil {
			log.Fatal(err)
		}
		<-toggle
		pprof.StopCPUProfile()
		if err := pprof.WriteHeapProfile(createProfile(".heap")); err != nil {
			log.Fatal(err)
		}
	}()
}

func createProfile(suffix string) *os.File {
	file, err := os.Create(os.Getenv("BENCH_PROFILE") + suffix)
	if err != nil {
		log.Fatal(err)
	}
	return file
}
