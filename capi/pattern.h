/* The const types of the exports behind fei_go_pattern.h, beside those of entry.h. */
#ifndef PATTERN_H
#define PATTERN_H

#include "entry.h"

typedef const fei_go_pattern *c_pattern;
typedef const fei_go_pattern_builder *c_builder;
typedef const float *c_floats;
typedef const char *c_bytes;

#endif
