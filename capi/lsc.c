/* The public functions that do more than enter Go. Those that sum are in sums.c, and the rest in wrappers.c. */
#include "_cgo_export.h"
#include "entry.h"

int fei_go_lsc_get_matrix_row_length(fei_go_lsc *lsc, int row, int *length)
{
    ENTER(go_lscGetMatrixRow(lsc, row, NULL, NULL, 0, length));
}
