//go:build system

package systemtest

import (
	"context"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	. "example.com/stocktake.git/internal/testkit"
)

var keep = flag.String("keep", "", "a directory in which to keep the pages, screenshots and PDFs")

// awkward would be markup in one format or another.
const awkward = `<script>document.title='x'</script> & \input{x} $_#%^~ [λ₀é商]`

type result struct {
	name, shows string
	args        []string
	figures     int
}

func run(t *testing.T, dir string, name string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), name, args...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, output[max(0, len(output)-2000):])
	}
	return string(output)
}

func save(t *testing.T, path string, text []byte) {
	t.Helper()
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
}

func directory(t *testing.T) string {
	t.Helper()
	if *keep != "" {
		return *keep
	}
	return t.TempDir()
}

// writeAll writes a result of every command in a format.
func writeAll(t *testing.T, format, extension string) (dir string, results []result) {
	t.Helper()
	dir = directory(t)
	stocktake := filepath.Join(t.TempDir(), "stocktake")
	run(t, ".", "go", "build", "-o", stocktake, "../../../../cmd/stocktake")
	quoted := string(Must(json.Marshal(awkward)))
	save(t, filepath.Join(dir, "named.yaml"), []byte("{name: "+quoted+", model: order-up-to, policy: {review: 1, level: 22}, "+
		"buyers: [{demand: 10, demand_sd: 3, lead_time: 1, order_cost: 1, holding_cost: 1}]}"))
	save(t, filepath.Join(dir, "named.csv"), []byte("week,item,quantity\n1,"+awkward+",4\n2,"+awkward+",9\n"))
	run(t, dir, stocktake, "sweep", "yu", "--vary", "policy.wholesale_price=400:1000:50", "--shard", "1/1", "--format", "json", "--out", "shard.json")
	results = []result{
		{"validate", "Nothing differs", []string{"validate"}, 1},
		{"formulas", "It holds only when", []string{"validate", "bylka-formulas"}, 1},
		{"simulate", awkward, []string{"simulate", "named.yaml", "--trace"}, 1},
		{"compare", "1792.76", []string{"compare", "goyal"}, 1},
		{"sweep", "1807.80", []string{"sweep", "goyal", "--vary", "policy.early=1:3", "--vary", "policy.late=1:20"}, 1},
		{"merge", "infeasible", []string{"merge", "shard.json"}, 1},
		{"service", awkward, []string{"service", "named.csv", "--lead-time", "1", "--target-fill", "0.9"}, 1},
		{"list", "goyal", []string{"list"}, 0},
	}
	for _, r := range results {
		run(t, dir, stocktake, append(r.args, "--format", format, "--out", r.name+extension)...)
	}
	return dir, results
}

func TestPagesInABrowser(t *testing.T) {
	dir, results := writeAll(t, "html", ".html")
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.DisableGPU,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(2*time.Minute))
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	var requests atomic.Int64
	sent := chromedp.Events(ctx, network.RequestWillBeSent)
	go func() {
		for _, err := range sent {
			if err != nil {
				return
			}
			requests.Add(1)
		}
	}()
	type facts struct {
		Text                               string
		Overflow, Scripts, Figures, Tables int
	}
	show := func(name string, steps ...chromedp.Action[chromedp.Void]) {
		if err := chromedp.Do(ctx, steps...); err != nil {
			t.Fatal(err)
		}
		save(t, filepath.Join(dir, name+".png"), Must(chromedp.Run(ctx, chromedp.CaptureScreenshot())))
	}
	for _, r := range results {
		requests.Store(0)
		show(r.name+"-desktop", chromedp.EmulateViewport(1100, 1900), chromedp.Navigate("file://"+filepath.Join(dir, r.name+".html")))
		show(r.name+"-phone", chromedp.EmulateViewport(375, 1900))
		seen := Must(chromedp.Run(ctx, chromedp.Evaluate[facts](`({
			Text: document.body.innerText, Overflow: document.documentElement.scrollWidth - innerWidth, Scripts: document.scripts.length,
			Figures: [...document.querySelectorAll("figure svg")].filter(svg => svg.getBoundingClientRect().height > 50).length,
			Tables: document.querySelectorAll("table").length})`)))
		if !strings.Contains(seen.Text, r.shows) {
			t.Errorf("%s does not show %q", r.name, r.shows)
		}
		if seen.Text = ""; seen.Overflow > 0 || seen.Scripts > 0 || seen.Figures != r.figures || seen.Tables == 0 || requests.Load() != 1 {
			t.Errorf("%s: %+v, after %d requests", r.name, seen, requests.Load())
		}
	}
}
