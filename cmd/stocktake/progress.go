package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/stocktake.git/internal/render"
)

// quietFor is how long a run goes without a bar, and redrawEvery how often it is drawn.
const quietFor, redrawEvery = 500 * time.Millisecond, 100 * time.Millisecond

// progress draws a bar on a terminal. Its nil value draws nothing.
type progress struct {
	terminal io.Writer
	mutex    sync.Mutex
	bar      *progressbar.ProgressBar
	next     time.Time
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func newProgress(stderr io.Writer) *progress {
	if !isTerminal(stderr) {
		return nil
	}
	return &progress{terminal: stderr, next: time.Now().Add(quietFor)}
}

func (p *progress) callback() func(task string, done, total int) {
	if p == nil {
		return nil
	}
	return p.update
}

// The bar's write errors are dropped: a result does not depend on it.
func (p *progress) update(task string, done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if time.Now().Before(p.next) || done >= total {
		return
	}
	p.next = time.Now().Add(redrawEvery)
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(20),
			progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	name := []rune(render.Clean(task))
	p.bar.Reset()
	p.bar.ChangeMax(total)
	p.bar.Describe(string(name[:min(len(name), 32)]))
	_ = p.bar.Set(done)
}

func (p *progress) clear() {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.bar, p.next = nil, time.Now().Add(24*time.Hour)
}

// guard puts the bar away for good once anything else is written to a terminal.
func (p *progress) guard(w io.Writer) io.Writer {
	if p == nil || !isTerminal(w) {
		return w
	}
	return guarded{p, w}
}

type guarded struct {
	progress *progress
	w        io.Writer
}

func (g guarded) Write(text []byte) (int, error) {
	g.progress.clear()
	return g.w.Write(text)
}
