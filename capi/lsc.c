/* The public functions of fei_go.h. */
#include "_cgo_export.h"
#include "entry.h"
#include "queue.h"

int fei_go_lsc_create(fei_go_lsc **out)
{
    ENTER(lscCreate(out));
}

int fei_go_lsc_clone(fei_go_lsc *lsc, fei_go_lsc **out)
{
    ENTER(lscClone(lsc, out));
}

int fei_go_lsc_destroy(fei_go_lsc *lsc)
{
    ENTER(lscDestroy(lsc));
}

int fei_go_lsc_parameters(fei_go_lsc *lsc, int count, const char *const *strings)
{
    ENTER(lscParameters(lsc, count, strings));
}

int fei_go_lsc_set_monitor(fei_go_lsc *lsc, fei_go_monitor monitor, void *context)
{
    ENTER(lscSetMonitor(lsc, monitor, context));
}

int fei_go_lsc_set_lookup(fei_go_lsc *lsc, const fei_go_lookup *lookup)
{
    ENTER(lscSetLookup(lsc, lookup));
}

int fei_go_lsc_set_size(fei_go_lsc *lsc, int num_owned, int *first)
{
    ENTER(lscSetSize(lsc, num_owned, first));
}

int fei_go_lsc_set_global_offsets(fei_go_lsc *lsc, int len, const int *node_offsets,
                                  const int *eqn_offsets, const int *blk_eqn_offsets)
{
    ENTER(lscSetGlobalOffsets(lsc, len, node_offsets, eqn_offsets, blk_eqn_offsets));
}

int fei_go_lsc_set_matrix_structure(fei_go_lsc *lsc, const int *const *pt_col_indices,
                                    const int *pt_row_lengths, const int *const *blk_col_indices,
                                    const int *blk_row_lengths, const int *pt_rows_per_blk_row)
{
    ENTER(lscSetMatrixStructure(lsc, pt_col_indices, pt_row_lengths, blk_col_indices,
                                blk_row_lengths, pt_rows_per_blk_row));
}

int fei_go_lsc_set_num_rhs_vectors(fei_go_lsc *lsc, int count, const int *rhs_ids)
{
    ENTER(lscSetNumRHSVectors(lsc, count, rhs_ids));
}

int fei_go_lsc_set_rhs_id(fei_go_lsc *lsc, int rhs_id)
{
    ENTER(lscSetRHSID(lsc, rhs_id));
}

int fei_go_lsc_sum_element(fei_go_lsc *lsc, int n, const int *eqns, const double *matrix,
                           const double *load)
{
    if (queue_element(lsc, n, eqns, matrix, load))
        return 0;
    ENTER(lscSumElement(lsc, n, eqns, matrix, load));
}

int fei_go_lsc_sum_into_system_matrix(fei_go_lsc *lsc, int num_rows, const int *rows, int num_cols,
                                      const int *cols, const double *const *values)
{
    if (queue_table(lsc, num_rows, rows, num_cols, cols, values))
        return 0;
    ENTER(lscSumIntoSystemMatrix(lsc, num_rows, rows, num_cols, cols, values));
}

static int is_list(int n, const int *list) { return n == 0 || (n > 0 && list); }

int fei_go_lsc_sum_into_system_matrix_block(fei_go_lsc *lsc, int num_rows, const int *rows,
                                            int num_cols, const int *cols, int num_blk_rows,
                                            const int *blk_rows, int num_blk_cols,
                                            const int *blk_cols, const double *const *values)
{
    if (is_list(num_blk_rows, blk_rows) && is_list(num_blk_cols, blk_cols) &&
        queue_table(lsc, num_rows, rows, num_cols, cols, values))
        return 0;
    ENTER(lscSumIntoSystemMatrixBlock(lsc, num_rows, rows, num_cols, cols, num_blk_rows, blk_rows,
                                      num_blk_cols, blk_cols, values));
}

int fei_go_lsc_put_into_system_matrix(fei_go_lsc *lsc, int num_rows, const int *rows, int num_cols,
                                      const int *cols, const double *const *values)
{
    ENTER(lscPutIntoSystemMatrix(lsc, num_rows, rows, num_cols, cols, values));
}

int fei_go_lsc_sum_into_rhs_vector(fei_go_lsc *lsc, int n, const double *values, const int *eqns)
{
    if (queue_loads(lsc, n, eqns, values))
        return 0;
    ENTER(lscSumIntoRHSVector(lsc, n, values, eqns));
}

int fei_go_lsc_put_into_rhs_vector(fei_go_lsc *lsc, int n, const double *values, const int *eqns)
{
    ENTER(lscPutIntoRHSVector(lsc, n, values, eqns));
}

int fei_go_lsc_matrix_load_complete(fei_go_lsc *lsc)
{
    ENTER(lscMatrixLoadComplete(lsc));
}

int fei_go_lsc_reset_matrix(fei_go_lsc *lsc, double s)
{
    ENTER(lscResetMatrix(lsc, s));
}

int fei_go_lsc_reset_rhs_vector(fei_go_lsc *lsc, double s)
{
    ENTER(lscResetRHSVector(lsc, s));
}

int fei_go_lsc_reset_all_rhs_vectors(fei_go_lsc *lsc, double s)
{
    ENTER(lscResetAllRHSVectors(lsc, s));
}

int fei_go_lsc_reset_matrix_and_vector(fei_go_lsc *lsc, double s)
{
    ENTER(lscResetMatrixAndVector(lsc, s));
}

int fei_go_lsc_enforce_essential_bc(fei_go_lsc *lsc, const int *eqns, const double *alpha,
                                    const double *gamma, int len)
{
    ENTER(lscEnforceEssentialBC(lsc, eqns, alpha, gamma, len));
}

int fei_go_lsc_enforce_remote_ess_bcs(fei_go_lsc *lsc, int num_eqns, const int *eqns,
                                      const int *const *col_indices, const int *col_lengths,
                                      const double *const *values)
{
    ENTER(lscEnforceRemoteEssBCs(lsc, num_eqns, eqns, col_indices, col_lengths, values));
}

int fei_go_lsc_constrain_by_multiplier(fei_go_lsc *lsc, int multiplier, int n, const int *eqns,
                                       const double *weights, double g)
{
    ENTER(lscConstrainByMultiplier(lsc, multiplier, n, eqns, weights, g));
}

int fei_go_lsc_constrain_by_penalty(fei_go_lsc *lsc, int id, int n, const int *eqns,
                                    const double *weights, double g, double penalty)
{
    ENTER(lscConstrainByPenalty(lsc, id, n, eqns, weights, g, penalty));
}

int fei_go_lsc_put_initial_guess(fei_go_lsc *lsc, const int *eqns, const double *values, int len)
{
    ENTER(lscPutInitialGuess(lsc, eqns, values, len));
}

int fei_go_lsc_launch_solver(fei_go_lsc *lsc, int *status, int *iterations)
{
    ENTER(lscLaunchSolver(lsc, status, iterations));
}

int fei_go_lsc_solve_all(fei_go_lsc *lsc, int *status, int *iterations)
{
    ENTER(lscSolveAll(lsc, status, iterations));
}

int fei_go_lsc_get_solution(fei_go_lsc *lsc, double *x, int len)
{
    ENTER(lscGetSolution(lsc, x, len));
}

int fei_go_lsc_get_soln_entry(fei_go_lsc *lsc, int eqn, double *x)
{
    ENTER(lscGetSolnEntry(lsc, eqn, x));
}

int fei_go_lsc_form_residual(fei_go_lsc *lsc, double *values, int len)
{
    ENTER(lscFormResidual(lsc, values, len));
}

int fei_go_lsc_get_reactions(fei_go_lsc *lsc, double *values, int len)
{
    ENTER(lscGetReactions(lsc, values, len));
}

int fei_go_lsc_get_property(fei_go_lsc *lsc, const char *name, double *value)
{
    ENTER(lscGetProperty(lsc, name, value));
}

int fei_go_lsc_get_property_text(fei_go_lsc *lsc, const char *name, char *text, int size)
{
    ENTER(lscGetPropertyText(lsc, name, text, size));
}

int fei_go_lsc_get_findings(fei_go_lsc *lsc, fei_go_finding *findings, int room, int *count)
{
    ENTER(lscGetFindings(lsc, findings, room, count));
}

int fei_go_lsc_get_null_vector(fei_go_lsc *lsc, int index, double *values, int len)
{
    ENTER(lscGetNullVector(lsc, index, values, len));
}

int fei_go_lsc_get_matrix_row_length(fei_go_lsc *lsc, int row, int *length)
{
    ENTER(lscGetMatrixRow(lsc, row, NULL, NULL, 0, length));
}

int fei_go_lsc_get_matrix_row(fei_go_lsc *lsc, int row, double *values, int *cols, int room,
                              int *length)
{
    ENTER(lscGetMatrixRow(lsc, row, values, cols, room, length));
}

int fei_go_lsc_get_from_rhs_vector(fei_go_lsc *lsc, int n, double *values, const int *eqns)
{
    ENTER(lscGetFromRHSVector(lsc, n, values, eqns));
}

int fei_go_lsc_write_system(fei_go_lsc *lsc, const char *name)
{
    ENTER(lscWriteSystem(lsc, name));
}

int fei_go_lsc_put_coordinates(fei_go_lsc *lsc, int dimension, int eqns_per_node, int num_nodes,
                               const int *first_eqns, const double *coordinates)
{
    ENTER(lscPutCoordinates(lsc, dimension, eqns_per_node, num_nodes, first_eqns, coordinates));
}

int fei_go_lsc_put_nodal_field_data(fei_go_lsc *lsc, int field_id, int field_size,
                                    const int *node_numbers, int num_nodes, const double *data)
{
    ENTER(lscPutNodalFieldData(lsc, field_id, field_size, node_numbers, num_nodes, data));
}

int fei_go_lsc_set_near_null_vectors(fei_go_lsc *lsc, int count, const double *vectors, int len)
{
    ENTER(lscSetNearNullVectors(lsc, count, vectors, len));
}

int fei_go_lsc_get_matrix_ptr(fei_go_lsc *lsc, fei_go_matrix **out)
{
    ENTER(lscGetMatrixPtr(lsc, out));
}

int fei_go_lsc_get_rhs_vector_ptr(fei_go_lsc *lsc, fei_go_vector **out)
{
    ENTER(lscGetRHSVectorPtr(lsc, out));
}

int fei_go_lsc_copy_out_matrix(fei_go_lsc *lsc, double scalar, fei_go_matrix **out)
{
    ENTER(lscCopyOutMatrix(lsc, scalar, out));
}

int fei_go_lsc_copy_out_rhs_vector(fei_go_lsc *lsc, double scalar, fei_go_vector **out)
{
    ENTER(lscCopyOutRHSVector(lsc, scalar, out));
}

int fei_go_lsc_destroy_matrix_data(fei_go_lsc *lsc, fei_go_matrix *matrix)
{
    ENTER(lscDestroyMatrixData(lsc, matrix));
}

int fei_go_lsc_destroy_vector_data(fei_go_lsc *lsc, fei_go_vector *vector)
{
    ENTER(lscDestroyVectorData(lsc, vector));
}

int fei_go_lsc_copy_in_matrix(fei_go_lsc *lsc, double scalar, const fei_go_matrix *matrix)
{
    ENTER(lscCopyInMatrix(lsc, scalar, matrix));
}

int fei_go_lsc_copy_in_rhs_vector(fei_go_lsc *lsc, double scalar, const fei_go_vector *vector)
{
    ENTER(lscCopyInRHSVector(lsc, scalar, vector));
}

int fei_go_lsc_sum_in_matrix(fei_go_lsc *lsc, double scalar, const fei_go_matrix *matrix)
{
    ENTER(lscSumInMatrix(lsc, scalar, matrix));
}

int fei_go_lsc_sum_in_rhs_vector(fei_go_lsc *lsc, double scalar, const fei_go_vector *vector)
{
    ENTER(lscSumInRHSVector(lsc, scalar, vector));
}

int fei_go_lsc_set_connectivities(fei_go_lsc *lsc, fei_go_global_id elem_block, int num_elems,
                                  int nodes_per_elem, const fei_go_global_id *elem_ids,
                                  const int *const *nodes)
{
    (void)elem_block; /* any number will do */
    ENTER(lscSetConnectivities(lsc, num_elems, nodes_per_elem, elem_ids, nodes));
}

int fei_go_lsc_set_stiffness_matrices(fei_go_lsc *lsc, fei_go_global_id elem_block, int num_elems,
                                      const fei_go_global_id *elem_ids,
                                      const double *const *const *stiffness, int eqns_per_elem,
                                      const int *const *eqns)
{
    (void)elem_block; /* any number will do */
    ENTER(lscSetStiffnessMatrices(lsc, num_elems, elem_ids, stiffness, eqns_per_elem, eqns));
}

int fei_go_lsc_set_load_vectors(fei_go_lsc *lsc, fei_go_global_id elem_block, int num_elems,
                                const fei_go_global_id *elem_ids, const double *const *loads,
                                int eqns_per_elem, const int *const *eqns)
{
    (void)elem_block; /* any number will do */
    ENTER(lscSetLoadVectors(lsc, num_elems, elem_ids, loads, eqns_per_elem, eqns));
}

int fei_go_lsc_set_mult_cr_eqns(fei_go_lsc *lsc, int set_id, int num_crs, int nodes_per_cr,
                                const int *const *nodes, const int *const *eqns,
                                const int *field_ids, const int *multipliers)
{
    (void)set_id; /* any number will do */
    ENTER(lscSetMultCREqns(lsc, num_crs, nodes_per_cr, nodes, eqns, field_ids, multipliers));
}

int fei_go_lsc_set_pen_cr_eqns(fei_go_lsc *lsc, int set_id, int num_crs, int nodes_per_cr,
                               const int *const *nodes, const int *const *eqns,
                               const int *field_ids)
{
    (void)set_id; /* any number will do */
    ENTER(lscSetPenCREqns(lsc, num_crs, nodes_per_cr, nodes, eqns, field_ids));
}
