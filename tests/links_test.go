package tests

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fei-go/fei-go/internal/testkit/must"
)

var (
	codeBlock   = regexp.MustCompile("(?ms)^```.*?^```")
	link        = regexp.MustCompile(`\]\(([^):]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors returns those of a page's headings, as GitHub spells them.
func anchors(page []byte) (names []string) {
	for _, match := range heading.FindAllSubmatch(codeBlock.ReplaceAll(page, nil), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(string(match[1])), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksOfTheManualLeadSomewhere(t *testing.T) {
	root, links := os.DirFS(".."), 0
	for _, page := range slices.Concat(must.Get(fs.Glob(root, "*.md")), must.Get(fs.Glob(root, "*/*.md"))) {
		text := codeBlock.ReplaceAll(must.Get(fs.ReadFile(root, page)), nil)
		for _, match := range link.FindAllSubmatch(text, -1) {
			links++
			file, anchor, _ := strings.Cut(string(match[1]), "#")
			target := page
			if file != "" {
				target = path.Join(path.Dir(page), file)
			}
			if _, err := fs.Stat(root, target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(must.Get(fs.ReadFile(root, target))), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
	if links == 0 {
		t.Error("the manual has no links")
	}
}
