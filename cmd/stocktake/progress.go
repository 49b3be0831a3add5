package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
)

// quietFor is how long a run goes without a bar, and redrawEvery how often it is drawn.
const quietFor, redrawEvery = 500 * time.Millisecond, 100 * time.Millisecond

// progress draws a bar on a terminal. Its nil value draws nothing.
type progress struct {
	terminal io.Writer
	mutex    sync.Mutex
	bar      *progressbar.ProgressBar
	task     string
	next     time.Time
	over     bool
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
	if p.over || time.Now().Before(p.next) || done >= total {
		return
	}
	p.next = time.Now().Add(redrawEvery)
	if p.bar == nil || task != p.task || total != p.bar.GetMax() {
		p.erase()
		name := []rune(render.Clean(task))
		p.task, p.bar = task, progressbar.NewOptions(total, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(20),
			progressbar.OptionSetDescription(string(name[:min(len(name), 32)])), progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false))
	}
	_ = p.bar.Set(done)
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.bar = nil
}

func (p *progress) clear() {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	p.over = true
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
