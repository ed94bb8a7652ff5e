//go:build unix

package main

import (
	"errors"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"invfast.invalid/invfast.git/invariants"
)

// checkFinishedDegrees compares a stopped run with one that is capped where it stopped.
func checkFinishedDegrees(t *testing.T, p *process, line string) {
	t.Helper()
	got := p.extent(t)
	if got.Complete || !regexp.MustCompile(`is estimated to need .* [KMG]B and .*\dm?s`).Match(p.log.Bytes()) {
		t.Fatalf("%+v\n%s", got, &p.log)
	}
	if got.UpTo > 0 {
		if want := finish(t, 0, line, "--counts", "--max-degree", strconv.Itoa(got.UpTo)).extent(t); !slices.Equal(got.Counts, want.Counts) {
			t.Fatalf("the counts are %v, not %v", got.Counts, want.Counts)
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	const megabytes = 48
	for _, line := range []string{"--method quotient graphs 6", "--method points --max-degree 14 graphs 6", "cyclic 30", "--max-degree 7 graphs 9", "--char 2 cyclic 16"} {
		line = "--format json " + line
		p := finish(t, 3, line, "--memory", strconv.Itoa(megabytes)+"M").says(t, "memory limit")
		if p.extent(t).UpTo < 2 {
			t.Fatalf("%s: no degrees were kept\n%s", line, &p.log)
		}
		checkFinishedDegrees(t, p, line)
		if peak := int64(p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10; runtime.GOOS == "linux" && peak > megabytes<<20*11/10 && !hasRace() {
			t.Errorf("%s: the peak is %d MB", line, peak>>20)
		}
	}
}

func TestDefaultMemoryLimit(t *testing.T) {
	const line = "--format json --counts cyclic 60"
	t.Setenv(shareVariable, "50000000")
	p := finish(t, 3, line).says(t, "memory limit of 47.7 MB")
	t.Setenv(shareVariable, "")
	checkFinishedDegrees(t, p, line)
}

func TestTimeLimit(t *testing.T) {
	const line = "--format json --method quotient graphs 7"
	for _, limit := range []string{"20ms", "0.3"} {
		checkFinishedDegrees(t, finish(t, 3, line, "--time-limit", limit).says(t, "time limit"), line)
	}
	if e := finish(t, 3, "hilbert-ideal --format json --time-limit 0.3s graphs 6").extent(t); e.Complete {
		t.Fatalf("%+v", e)
	}
}

func TestNoForecastAfterTheLastDegree(t *testing.T) {
	for _, c := range []struct {
		found     *invariants.Generators
		maxDegree int
		forecast  bool
	}{
		{nil, 5, true},
		{&invariants.Generators{UpToDegree: 5}, 0, true},
		{&invariants.Generators{UpToDegree: 4}, 5, true},
		{&invariants.Generators{UpToDegree: 5}, 5, false},
		{&invariants.Generators{Complete: true}, 0, false},
	} {
		err := withoutForecast(limitError{"the time limit of 1s", "; the next degree"}, c.found, c.maxDegree)
		if !errors.Is(err, errLimit) || !strings.HasPrefix(err.Error(), "stopped by the time limit of 1s") || strings.Contains(err.Error(), "next degree") != c.forecast {
			t.Errorf("%+v with the cap %d: %v", c.found, c.maxDegree, err)
		}
	}
}

func hasRace() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
