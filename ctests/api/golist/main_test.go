package main

import (
	"slices"
	"strings"
	"testing"
)

// leaks returns the names whose types a program in another module could not write down.
func leaks(t *testing.T, pattern string) (names []string) {
	lines, err := list(pattern)
	if err != nil || len(lines) == 0 {
		t.Fatalf("%d names in %s; error %v", len(lines), pattern, err)
	}
	for _, line := range lines {
		if name, _, _ := strings.Cut(line, " "); isInternal(line) {
			names = append(names, name[strings.IndexByte(name, '.')+1:])
		}
	}
	return names
}

func TestNoExportedNameMentionsAnInternalType(t *testing.T) {
	if names := leaks(t, module+"..."); names != nil {
		t.Errorf("these do: %v", names)
	}
}

func TestEachKindOfLeakIsSeen(t *testing.T) {
	want := []string{"Alias", "Callback", "Constant", "Struct.Field", "Struct.Method", "Variable"}
	if got := leaks(t, "./testdata/leaky"); !slices.Equal(got, want) {
		t.Errorf("found %v, want %v", got, want)
	}
}
