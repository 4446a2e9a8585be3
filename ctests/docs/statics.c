/* What the tutorial must print, by hand methods: no matrix, no library and none of the tutorial's code. The truss is
 * statically determinate, so sections give its forces, and virtual work its displacements. */
#include <math.h>
#include <stdio.h>

enum { PANELS = 6, BARS = 4 * PANELS - 1 };
static const double panel = 4, height = 3, axial_stiffness = 8.4e8;

/* A force on a node of the deck. */
typedef struct {
    int node;
    double x, y;
} load;

static load truck(int node) { return (load){node, 40e3, -300e3}; }

/* The pin's reaction, from the moments about it and the sums of forces. The roller pushes normal to its slope. */
static load pin_reaction(load f, double slope)
{
    const double roller_y = -f.y * f.node / PANELS, roller_x = -slope * roller_y;
    return (load){0, -f.x - roller_x, -f.y - roller_y};
}

/* The tension in each bar, from a section through each panel. */
static void bar_forces(load f, double slope, double tension[BARS], double length[BARS])
{
    const load pin = pin_reaction(f, slope);
    const double diagonal = hypot(panel / 2, height);
    double moment = 0;
    for (int i = 0; i < PANELS; i++) {
        const double shear = pin.y + (i >= f.node ? f.y : 0), thrust = pin.x + (i >= f.node ? f.x : 0);
        const double forces[4] = {(moment + shear * panel / 2) / height - thrust, -shear * diagonal / height,
                                  shear * diagonal / height, -(moment + shear * panel) / height};
        const double lengths[4] = {panel, diagonal, diagonal, panel};
        for (int k = 0; k < 4 && 4 * i + k < BARS; k++) { /* the last panel has no top chord */
            tension[4 * i + k] = forces[k];
            length[4 * i + k] = lengths[k];
        }
        moment += shear * panel;
    }
}

/* The displacement under f, in mm, along a unit force. */
static double displacement(load f, load unit, double slope)
{
    double actual[BARS], virtual[BARS], length[BARS], work = 0;
    bar_forces(f, slope, actual, length);
    bar_forces(unit, slope, virtual, length);
    for (int bar = 0; bar < BARS; bar++)
        work += actual[bar] * virtual[bar] * length[bar] / axial_stiffness;
    return 1e3 * work;
}

int main(void)
{
    const load down_at_midspan = {3, 0, -1}, along_at_roller = {PANELS, 1, 0};
    for (double slope = 0; slope <= 0.5; slope += 0.5) {
        const load pin = pin_reaction(truck(3), slope);
        const double slide = displacement(truck(3), along_at_roller, slope);
        printf("midspan sinks by %.3f mm\n", displacement(truck(3), down_at_midspan, slope));
        printf("the roller moves by (%.3f, %.3f) mm\n", slide, slope * slide);
        printf("the pin exerts (%.1f, %.1f) kN\n", pin.x / 1e3, pin.y / 1e3);
    }
    for (int node = 1; node < PANELS; node++)
        printf("truck at node %d: midspan sinks by %.3f mm\n", node, displacement(truck(node), down_at_midspan, 0.5));
    puts("factorizations so far: 2");

    /* Without the roller the truss turns about the pin, by the angle that moves its far end by 1. */
    const double angle = 1 / (PANELS * panel);
    printf("free motions: 1, in which node %d moves most\n", PANELS);
    printf("node 12 moves by (%.3f, %.3f)\n", -angle * height, angle * (PANELS - 0.5) * panel);
    return 0;
}
