// Stocktake checks inventory formulas by simulation. Run "stocktake --help" for
// its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/internal/version"
)

// Exit statuses.
const (
	exitOK           = 0
	exitDiffers      = 1
	exitError        = 2
	exitInconclusive = 3
	exitInterrupted  = 130
)

type commandLine struct {
	Validate validateCommand `cmd:"" help:"Hold formulas and claims against the simulation."`
	Simulate simulateCommand `cmd:"" help:"Solve and replay a scenario, and print its policy and measures."`
	Compare  compareCommand  `cmd:"" help:"Rank the policies for one chain, or put scenarios side by side."`
	Sweep    sweepCommand    `cmd:"" help:"Solve and simulate at every point of a grid."`
	Merge    mergeCommand    `cmd:"" help:"Join the shards of a sweep."`
	Service  serviceCommand  `cmd:"" help:"Find the order-up-to level that meets a service target on a sales history."`
	List     listCommand     `cmd:"" help:"List the built-in scenarios."`
	Show     showCommand     `cmd:"" help:"Print a built-in scenario as a file to start from."`

	Schema     schemaCommand     `cmd:"" help:"Print a JSON Schema of scenario files, for editors."`
	Completion completionCommand `cmd:"" help:"Print a script that completes these commands in a shell."`

	Version kong.VersionFlag `help:"Print the version."`
}

const description = `Check inventory formulas by simulation.

Examples:

  stocktake validate
  stocktake simulate goyal --set buyer.1.demand=1200 --plot stock.svg
  stocktake compare goyal --format latex
  stocktake service sales.csv --review 1 --lead-time 2 --target-fill 0.98

The exit status is 2 for bad input. validate exits with 1 if a check differs, and otherwise with 3 if one is inconclusive.`

// console is a command's whole world.
type console struct {
	ctx            context.Context
	stdin          io.Reader
	stdout, stderr io.Writer
	progress       *progress
	status         int
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := make(chan int, 1)
	go func() { status <- run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr) }()
	select {
	case code := <-status:
		os.Exit(code)
	case <-ctx.Done():
		stop()
	}
	// A command that is stuck in a read or a write cannot notice the signal.
	select {
	case code := <-status:
		os.Exit(code)
	case <-time.After(time.Second):
		os.Exit(complain(os.Stderr, ctx.Err()))
	}
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:len(args):len(args)], "--help")
	}
	if len(args) == 0 {
		run(ctx, []string{"--help"}, stdin, stderr, stderr)
		return exitError
	}
	answered := false // by --help or --version
	parser := kong.Must(&commandLine{}, append(strictValues(),
		kong.Name("stocktake"), kong.Description(description), kong.Vars{"version": "stocktake " + version.Number},
		kong.Writers(stdout, stderr), kong.Exit(func(int) { answered = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
	)...)
	parsed, err := parser.Parse(args)
	if answered {
		return exitOK
	}
	if err != nil {
		return complain(stderr, fmt.Errorf("%w\nRun stocktake --help, or stocktake COMMAND --help, for usage", err))
	}
	c := &console{ctx: ctx, stdin: stdin, stdout: stdout, stderr: stderr, progress: newProgress(stderr)}
	err = parsed.Run(c)
	if c.progress.clear(); err != nil {
		return complain(stderr, errors.Join(ctx.Err(), err))
	}
	return c.status
}

// complain writes an error, and returns its exit status.
func complain(stderr io.Writer, err error) int {
	if errors.Is(err, context.Canceled) {
		_, _ = fmt.Fprintln(stderr, "stocktake: interrupted") // there is nowhere else to report to
		return exitInterrupted
	}
	prefix := "stocktake: "
	for line := range strings.SplitSeq(err.Error(), "\n") {
		_, _ = fmt.Fprintln(stderr, prefix+render.Clean(line))
		prefix = ""
	}
	return exitError
}
