package main

import (
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/fei-go/fei-go/internal/mmio"
	"github.com/fei-go/fei-go/internal/sparse"
	"github.com/fei-go/fei-go/internal/words"
)

var pictureWriters = map[string]func(w io.Writer, title string, panels []panel) error{".svg": writeSVG, ".png": writePNG}

func spyCommand(c *console, flags *flag.FlagSet, args []string) error {
	output := outputFlag(flags)
	files, err := parse(flags, args, 1)
	if err != nil {
		return err
	}
	name := strings.TrimSuffix(filepath.Base(files[0]), ".gz")
	if files[0] == "-" {
		name = "matrix"
	}
	if *output == "" {
		*output = strings.TrimSuffix(name, filepath.Ext(name)) + ".svg"
	}
	write := pictureWriters[strings.ToLower(filepath.Ext(*output))]
	if write == nil {
		return misuse("the picture's name, %q, must end in .svg or .png", *output)
	}
	if err := checkOutput(*output, files); err != nil {
		return err
	}
	a, _, err := c.readMatrix(files[0])
	if err != nil {
		return err
	}
	defer a.Free()
	p, err := c.plan(a)
	if err != nil {
		return err
	}

	title := fmt.Sprintf("%s: %s by %s, %s nonzeros", name, words.Count(a.Rows), words.Count(a.Cols), words.Count(count(a).nonzeros))
	if err := mmio.WriteFile(*output, func(w io.Writer) error { return write(w, title, panelsOf(a, p)) }); err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.out, "wrote %q\n", *output)
	return err
}

// closeUp is the number of rows in the view that shows a large matrix's single entries.
const closeUp = panelSize / 4

// panelsOf draws a as given and as planned, and under each, if it is large, a close-up of its middle.
func panelsOf(a *sparse.CSR, p *plan) []panel {
	place := upTo[int32](max(a.Rows, a.Cols))
	panels := []panel{drawPanel("as given", a, place, 0, len(place))}
	if p == nil {
		return panels
	}
	ordered := make([]int32, a.Rows)
	for step, i := range p.Order() {
		ordered[i] = int32(step)
	}
	caption := fmt.Sprintf("ordered by %s: %s factor entries", p.Ordering, words.Count(p.Entries))
	panels = append(panels, drawPanel(caption, a, ordered, 0, a.Rows))
	if a.Rows <= 2*panelSize {
		return panels
	}
	// A narrow band is a mere line in the whole picture, so its close-up takes in the band's width.
	n, span := count(a), closeUp
	if width := 2 * (n.below + n.above); width < a.Rows/4 {
		span = max(span, width)
	}
	return append(panels, drawMiddle(a, place, span), drawMiddle(a, ordered, closeUp))
}

func drawMiddle(a *sparse.CSR, place []int32, span int) panel {
	first := (a.Rows - span) / 2
	caption := fmt.Sprintf("close-up: rows and columns %s to %s", words.Count(first+1), words.Count(first+span))
	return drawPanel(caption, a, place, first, span)
}
