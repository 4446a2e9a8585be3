package main

import (
	"bytes"
	"fmt"
	"html"
	"math"
)

// The chart's measures, in pixels, and its colours.
const (
	chartWidth, margin, labelWidth = 960.0, 16.0, 120.0
	rowHeight, headHeight, gap     = 20.0, 48.0, 14.0
	valueWidth                     = 40.0

	wonColour, lostColour, ink = "#2b7bba", "#c8372d", "#222"
)

// canvas collects the elements of an SVG picture.
type canvas struct{ bytes.Buffer }

func (c *canvas) text(x, y float64, attributes, text string) {
	fmt.Fprintf(&c.Buffer, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}

func (c *canvas) box(x, y, width, height float64, colour string) {
	fmt.Fprintf(&c.Buffer, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n", x, y, width, height, colour)
}

func (c *canvas) upright(x, y, height float64) {
	fmt.Fprintf(&c.Buffer, "<path d=\"M%.1f %.1fv%.1f\" stroke=\"#555\"/>\n", x, y, height)
}

// drawChart draws each column of each table as a panel of bars.
func drawChart(out *bytes.Buffer, tables []*table) {
	var c canvas
	c.legend(margin + 10)
	y := margin + 30
	for _, t := range tables {
		c.text(margin, y+16, `font-size="15" font-weight="bold"`, t.title)
		rows := t.compared()
		for k, r := range rows {
			c.text(margin+labelWidth-8, y+headHeight+float64(k)*rowHeight+14, `text-anchor="end"`, r.name)
		}
		width := (chartWidth - 2*margin - labelWidth) / float64(max(3, len(t.columns)))
		for k, col := range t.columns {
			c.panel(t, col, margin+labelWidth+float64(k)*width, y+headHeight, width-gap)
		}
		y += headHeight + float64(len(rows))*rowHeight + gap
	}
	fmt.Fprintf(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" viewBox=\"0 0 %[1]g %[2]g\" "+
		"font-family=\"sans-serif\" font-size=\"12\" fill=\"%s\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n",
		chartWidth, y, ink, c.String())
}

func (c *canvas) legend(y float64) {
	c.text(margin, y, "", "fei-go ÷ the best rival; shorter is better")
	for k, key := range [][2]string{{wonColour, "won"}, {lostColour, "lost"}} {
		c.box(340+110*float64(k), y-10, 12, 12, key[0])
		c.text(358+110*float64(k), y, "", key[1])
	}
	c.upright(566, y-12, 16)
	c.text(578, y, "", "a tie")
}

// panel draws the ratios as numbers, each with its bar beside it. A bar too long for the panel ends in an arrow.
func (c *canvas) panel(t *table, col column, x, y, width float64) {
	rows, longest := t.compared(), 1.3*max(1, col.required)
	for _, r := range rows {
		if ratio := t.cell(r, col).ratio; ratio > longest {
			longest = min(ratio, 3*max(1, col.required))
		}
	}
	origin, scale, height := x+valueWidth, (width-valueWidth)/longest, float64(len(rows))*rowHeight
	c.text(origin, y-8, `fill="#555"`, col.title)
	c.box(origin, y, longest*scale, height, "#f3f4f6")
	for k, r := range rows {
		top, value := y+float64(k)*rowHeight, t.cell(r, col)
		label, colour := fmt.Sprintf("%.2f", value.ratio), wonColour
		switch {
		case value.failed:
			label = "failed"
		case math.IsNaN(value.ratio):
			label = "–"
		case value.lost:
			colour = lostColour
		}
		c.text(origin-5, top+14, `text-anchor="end"`, label)
		if !math.IsNaN(value.ratio) {
			c.box(origin, top+3, min(value.ratio, longest)*scale, rowHeight-6, colour)
		}
		if value.ratio > longest {
			fmt.Fprintf(&c.Buffer, "<path d=\"M%.1f %.1fl7 7l-7 7z\" fill=\"%s\"/>\n", origin+longest*scale, top+3, colour)
		}
	}
	c.upright(origin+scale, y, height)
}
