#ifndef BANDWIDTH_H
#define BANDWIDTH_H

#include <stdlib.h>

#include "compressed.h"

/* The largest |i - j| of an entry. */
static int half_bandwidth(int n, const compressed *a)
{
    int width = 0;
    for (int i = 0; i < n; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            if (abs(i - a->cols[k]) > width)
                width = abs(i - a->cols[k]);
    return width;
}

#endif
