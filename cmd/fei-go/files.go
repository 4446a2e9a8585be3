package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/fei-go/fei-go/internal/matrix/reader"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// open opens a file, or standard input for "-".
func (c *console) open(path string) (io.ReadCloser, error) {
	c.progress(fmt.Sprintf("reading %q", path))
	in := &progressReader{ReadCloser: io.NopCloser(c.in), console: c, path: path, next: time.Now().Add(patience)}
	if path == "-" {
		return in, nil
	}
	var err error
	in.ReadCloser, err = os.Open(path)
	return in, err
}

// matrixFlags defines the flags that tell what a matrix's file leaves open. The caller adds the path.
func (c *console) matrixFlags(flags *flag.FlagSet) *reader.File {
	file := &reader.File{Open: c.open}
	flags.BoolFunc("symmetric", "", func(text string) error {
		symmetric, err := strconv.ParseBool(text)
		if file.Symmetric = &symmetric; err != nil {
			return errors.New("it takes true or false")
		}
		return nil
	})
	flags.Func("base", "", func(text string) error {
		if file.Base = new(slices.Index([]string{"0", "1"}, text)); *file.Base < 0 {
			return errors.New("it takes 0 or 1")
		}
		return nil
	})
	layoutFlag(flags, "layout", &file.Layout)
	return file
}

func layoutFlag(flags *flag.FlagSet, name string, layout *reader.Layout) {
	flags.Func(name, "", func(text string) error {
		if *layout = reader.Layout(text); *layout != reader.Dense && *layout != reader.Sparse {
			return errors.New("it takes dense or sparse")
		}
		return nil
	})
}

// A source is what a file says beside its matrix.
type source struct {
	equations                reader.Equations
	format                   string
	patternOnly, withVectors bool
}

// readMatrix returns a matrix that the caller must Free.
func readMatrix(file *reader.File, path string) (*sparse.CSR, source, error) {
	file.Path = path
	m, err := file.Matrix()
	if err != nil {
		return nil, source{}, err
	}
	a, err := m.CSR()
	if err != nil {
		return nil, source{}, fmt.Errorf("cannot use %q: %w", path, err)
	}
	from := source{m.Equations(), m.Format, m.PatternOnly, m.WithVectors}
	if m.Mirrored() {
		from.format += "; one triangle, mirrored"
	}
	if repeats := m.Entries() - a.Entries(); repeats > 0 {
		from.format += fmt.Sprintf("; repeated entries added up: %s", mem.Thousands(repeats))
	}
	return a, from, nil
}

type progressReader struct {
	io.ReadCloser
	console *console
	path    string
	bytes   int64
	next    time.Time
}

func (r *progressReader) Read(p []byte) (int, error) {
	if now := time.Now(); now.After(r.next) {
		r.next = now.Add(patience)
		r.console.progress(fmt.Sprintf("reading %q: %s so far", r.path, mem.InWords(r.bytes)))
	}
	n, err := r.ReadCloser.Read(p)
	r.bytes += int64(n)
	return n, err
}

// checkOutput refuses, before any long work, an output that has no folder or would replace an input.
func checkOutput(path string, inputs []string) error {
	if path == "-" {
		return misuse("the output must be a file, not -")
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("cannot write %q: %w", path, errors.Unwrap(err))
	}
	output, _ := os.Stat(path)
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, output) {
			return misuse("the output %q would replace an input", path)
		}
	}
	return nil
}
