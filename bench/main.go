// Command bench measures fei-go beside other solvers. Start it through bench/run, which installs the
// peers and builds the library; README.md has the method.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
)

// options are the command line's.
type options struct {
	suites            []string
	problems, solvers *regexp.Regexp
	size              float64
	repeats, cores    int
	parameters        []string
	otherBuilds       []string
	build, matrices   string
	cold              bool
}

func parseFlags() options {
	o := options{problems: regexp.MustCompile(""), solvers: regexp.MustCompile("")}
	var names []string
	for _, s := range suites {
		names = append(names, s.name)
	}
	pattern := func(into **regexp.Regexp) func(string) error {
		return func(text string) (err error) {
			*into, err = regexp.Compile("(?i)" + text)
			return err
		}
	}
	chosen := flag.String("suite", "direct,iterative", "suites, or groups of them, split by commas: "+strings.Join(names, ", "))
	flag.Func("problems", "only the problems that match this `regexp`", pattern(&o.problems))
	flag.Func("solvers", "only the solvers that match this `regexp`", pattern(&o.solvers))
	flag.Func("param", "a `\"key value\"` for fei-go, on top of the suite's; may be repeated", func(text string) error {
		o.parameters = append(o.parameters, text)
		return nil
	})
	flag.Func("against", "the build `folder` of another version of fei-go, which takes the peers' place; may be repeated", func(folder string) error {
		folder, err := filepath.Abs(folder)
		if err == nil {
			_, err = os.Stat(filepath.Join(folder, "lib", "libfei_go.so"))
		}
		o.otherBuilds = append(o.otherBuilds, folder)
		return err
	})
	flag.Float64Var(&o.size, "size", 1, "multiplies the cells along each edge of the meshes")
	flag.IntVar(&o.repeats, "repeats", 0, "runs of each solver (default: the suite's own, 1 to 3)")
	flag.IntVar(&o.cores, "cores", 2, "the threads, or ranks, that each solver gets")
	flag.BoolVar(&o.cold, "cold", false, "touch no memory before a run, and let the last one's go cold")
	flag.StringVar(&o.build, "build", "build", "the library's build `folder`; results go to bench/ in it")
	flag.StringVar(&o.matrices, "matrices", "../shared/matrices", "the `folder` of the real matrices")
	flag.Parse()

	o.suites = strings.Split(*chosen, ",")
	for _, name := range o.suites {
		if !slices.ContainsFunc(suites, func(s *suite) bool { return s.isIn(name) }) {
			log.Fatalf("no suite is called %q; there are %s", name, strings.Join(names, ", "))
		}
	}
	if flag.NArg() > 0 || !(o.size > 0) || o.cores < 1 || o.repeats < 0 {
		log.Fatal("-size and -cores must be positive, -repeats must not be negative, and only flags may be given")
	}
	return o
}

func main() {
	log.SetFlags(0)
	o := parseFlags()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, o)
	stop()
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

// run prints the tables, and saves them with a chart for each name in -suite.
func run(ctx context.Context, o options) error {
	m, err := newMachine(ctx, o)
	if err != nil {
		return err
	}
	defer m.close()
	var failures error
	for _, name := range o.suites {
		var text, chart bytes.Buffer
		var tables []*table
		out := io.MultiWriter(os.Stdout, &text)
		_, _ = fmt.Fprintf(out, "%s\n\n", m.describe())
		for _, s := range suites {
			if s.isIn(name) {
				t, err := s.measure(m)
				if err != nil {
					return err
				}
				if len(t.rows) > 0 {
					_, _ = io.WriteString(out, t.markdown())
					tables, failures = append(tables, t), errors.Join(failures, t.ourFailures())
				}
			}
		}
		if len(tables) == 0 {
			return fmt.Errorf("nothing in %s is left to run: check -problems, -solvers and -matrices", name)
		}
		drawChart(&chart, tables)
		base := filepath.Join(m.folder, strings.ReplaceAll(name, "/", "-"))
		if err := errors.Join(os.WriteFile(base+".md", text.Bytes(), 0o666), os.WriteFile(base+".svg", chart.Bytes(), 0o666)); err != nil {
			return err
		}
		log.Printf("wrote %s.md and %s.svg", base, base)
	}
	return failures
}
