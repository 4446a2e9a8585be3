/* Draws the tutorial's truss as SVG. Nothing here uses the library. */
#ifndef TRUSS_PICTURE_H
#define TRUSS_PICTURE_H

#include <stdio.h>
#include <stdlib.h>

#include "truss_mesh.h"

typedef enum { WITHOUT_ROLLER, WITH_ROLLER } supports;
typedef struct {
    double x, y;
} pixel;

/* Where a node lies in the picture once it has moved by scale times u. */
static inline pixel place(int node, const double *u, double scale)
{
    const double per_metre = 28;
    return (pixel){44 + per_metre * (position[node][X] + scale * u[2 * node + X]),
                   120 - per_metre * (position[node][Y] + scale * u[2 * node + Y])};
}

static inline void draw_bars(FILE *svg, const double *u, double scale, const char *style)
{
    fprintf(svg, "<g %s stroke-linecap='round'>\n", style);
    for (int bar = 0; bar < BARS; bar++) {
        const pixel a = place(ends[bar][0], u, scale), b = place(ends[bar][1], u, scale);
        fprintf(svg, "<path d='M%.1f %.1f L%.1f %.1f'/>\n", a.x, a.y, b.x, b.y);
    }
    fputs("</g>\n", svg);
}

/* A triangle under the node, on the ground or a gap above it. */
static inline void draw_support(FILE *svg, pixel at, int gap)
{
    fprintf(svg, "<path d='M%.1f %.1f l-12 24 h24 z m-20 %d h40' fill='#d0d7de' stroke='#57606a' stroke-width='2'/>\n",
            at.x, at.y, 24 + gap);
}

static inline void draw_node(FILE *svg, int node, pixel at)
{
    fprintf(svg, "<circle cx='%.1f' cy='%.1f' r='10' fill='white' stroke='#0b5cad' stroke-width='1.5'/>\n", at.x, at.y);
    fprintf(svg, "<text x='%.1f' y='%.1f' text-anchor='middle'>%d</text>\n", at.x, at.y + 4, node);
}

/* Draws the truss at rest in grey, and over it the truss moved by scale times u. */
static inline void draw(const char *path, const double u[EQUATIONS], double scale, supports held)
{
    FILE *svg = fopen(path, "w");
    if (!svg) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    fputs("<svg xmlns='http://www.w3.org/2000/svg' width='780' height='215' font-family='sans-serif' font-size='11'>\n"
          "<rect width='780' height='215' fill='white'/>\n", svg);
    draw_bars(svg, u, 0, "stroke='#afb8c1' stroke-width='1.5' stroke-dasharray='4 4'");
    draw_support(svg, place(PIN, u, scale), 0);
    if (held == WITH_ROLLER)
        draw_support(svg, place(ROLLER, u, scale), 6);
    draw_bars(svg, u, scale, "stroke='#0b5cad' stroke-width='3'");
    for (int node = 0; node < NODES; node++)
        draw_node(svg, node, place(node, u, scale));
    fputs("</svg>\n", svg);
    if (fclose(svg) != 0) {
        perror(path);
        exit(EXIT_FAILURE);
    }
}

#endif
