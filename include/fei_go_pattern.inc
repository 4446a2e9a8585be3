! The part of fei_go.f90 that stands for fei_go_pattern.h.
!
! A dense matrix is read row by row, so pass its transpose. A buffer is a c_loc value, or c_null_ptr.

integer(c_int), parameter :: FEI_GO_PATTERN_INVALID = -1

interface
    integer(c_int) function fei_go_pattern_create(rows, cols, max_per_row, out) bind(c)
        import
        integer(c_int), value :: rows, cols, max_per_row
        type(c_ptr), intent(out) :: out
    end function

    integer(c_int) function fei_go_pattern_create_with_lengths(rows, cols, row_lengths, out) bind(c)
        import
        integer(c_int), value :: rows, cols
        integer(c_int), intent(in) :: row_lengths(*)
        type(c_ptr), intent(out) :: out
    end function

    integer(c_int) function fei_go_pattern_create_with_off_diagonals(original, max_per_row, extra, out) bind(c)
        import
        type(c_ptr), value :: original
        integer(c_int), value :: max_per_row, extra
        type(c_ptr), intent(out) :: out
    end function

    integer(c_int) function fei_go_pattern_reinit(p, rows, cols, max_per_row) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: rows, cols, max_per_row
    end function

    integer(c_int) function fei_go_pattern_reinit_with_lengths(p, rows, cols, row_lengths) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: rows, cols
        integer(c_int), intent(in) :: row_lengths(*)
    end function

    integer(c_int) function fei_go_pattern_destroy(p) bind(c)
        import
        type(c_ptr), value :: p
    end function

    integer(c_int) function fei_go_pattern_add(p, i, j) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i, j
    end function

    integer(c_int) function fei_go_pattern_add_entries(p, i, count, cols) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i, count
        integer(c_int), intent(in) :: cols(*)
    end function

    integer(c_int) function fei_go_pattern_add_pairs(p, count, rows, cols) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: count
        integer(c_int), intent(in) :: rows(*), cols(*)
    end function

    integer(c_int) function fei_go_pattern_symmetrize(p) bind(c)
        import
        type(c_ptr), value :: p
    end function

    integer(c_int) function fei_go_pattern_compress(p) bind(c)
        import
        type(c_ptr), value :: p
    end function

    integer(c_int) function fei_go_pattern_copy_from(p, source) bind(c)
        import
        type(c_ptr), value :: p, source
    end function

    integer(c_int) function fei_go_pattern_copy_from_builder(p, source) bind(c)
        import
        type(c_ptr), value :: p, source
    end function

    integer(c_int) function fei_go_pattern_copy_from_rows(p, rows, cols, columns, row_lengths) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: rows, cols
        type(c_ptr), intent(in) :: columns(*)
        integer(c_int), intent(in) :: row_lengths(*)
    end function

    integer(c_int) function fei_go_pattern_copy_from_dense(p, rows, cols, row_major) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: rows, cols
        real(c_double), intent(in) :: row_major(*)
    end function

    integer(c_int) function fei_go_pattern_copy_from_dense_float(p, rows, cols, row_major) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: rows, cols
        real(c_float), intent(in) :: row_major(*)
    end function

    integer(c_int) function fei_go_pattern_n_rows(p, rows) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), intent(out) :: rows
    end function

    integer(c_int) function fei_go_pattern_n_cols(p, cols) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), intent(out) :: cols
    end function

    integer(c_int) function fei_go_pattern_empty(p, empty) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), intent(out) :: empty
    end function

    integer(c_int) function fei_go_pattern_is_compressed(p, compressed) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), intent(out) :: compressed
    end function

    integer(c_int) function fei_go_pattern_stores_only_added_elements(p, only) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), intent(out) :: only
    end function

    integer(c_int) function fei_go_pattern_memory_consumption(p, bytes) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int64_t), intent(out) :: bytes
    end function

    integer(c_int) function fei_go_pattern_bandwidth(p, bandwidth) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), intent(out) :: bandwidth
    end function

    integer(c_int) function fei_go_pattern_exists(p, i, j, exists) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i, j
        integer(c_int), intent(out) :: exists
    end function

    integer(c_int) function fei_go_pattern_row_length(p, i, length) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i
        integer(c_int), intent(out) :: length
    end function

    integer(c_int) function fei_go_pattern_max_entries_per_row(p, length) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), intent(out) :: length
    end function

    integer(c_int) function fei_go_pattern_row_position(p, i, j, position) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i, j
        integer(c_int), intent(out) :: position
    end function

    integer(c_int) function fei_go_pattern_column_number(p, i, position, j) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i, position
        integer(c_int), intent(out) :: j
    end function

    integer(c_int) function fei_go_pattern_get_row(p, i, cols, room, length, first) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i, room
        integer(c_int), intent(out) :: cols(*), length
        integer(c_int64_t), intent(out), optional :: first
    end function

    integer(c_int) function fei_go_pattern_n_nonzero_elements(p, entries) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int64_t), intent(out) :: entries
    end function

    integer(c_int) function fei_go_pattern_index(p, i, j, index) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int), value :: i, j
        integer(c_int64_t), intent(out) :: index
    end function

    integer(c_int) function fei_go_pattern_matrix_position(p, index, i, j) bind(c)
        import
        type(c_ptr), value :: p
        integer(c_int64_t), value :: index
        integer(c_int), intent(out) :: i, j
    end function

    integer(c_int) function fei_go_pattern_equal(p, other, equal) bind(c)
        import
        type(c_ptr), value :: p, other
        integer(c_int), intent(out) :: equal
    end function

    integer(c_int) function fei_go_pattern_print(p, path) bind(c)
        import
        type(c_ptr), value :: p
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function fei_go_pattern_print_gnuplot(p, path) bind(c)
        import
        type(c_ptr), value :: p
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function fei_go_pattern_print_svg(p, path) bind(c)
        import
        type(c_ptr), value :: p
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function fei_go_pattern_block_write(p, path) bind(c)
        import
        type(c_ptr), value :: p
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function fei_go_pattern_block_read(p, path) bind(c)
        import
        type(c_ptr), value :: p
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function fei_go_pattern_save(p, buffer, room, bytes) bind(c)
        import
        type(c_ptr), value :: p, buffer
        integer(c_int64_t), value :: room
        integer(c_int64_t), intent(out) :: bytes
    end function

    integer(c_int) function fei_go_pattern_load(p, buffer, bytes) bind(c)
        import
        type(c_ptr), value :: p, buffer
        integer(c_int64_t), value :: bytes
    end function

    integer(c_int) function fei_go_pattern_builder_create(rows, cols, out) bind(c)
        import
        integer(c_int), value :: rows, cols
        type(c_ptr), intent(out) :: out
    end function

    integer(c_int) function fei_go_pattern_builder_destroy(builder) bind(c)
        import
        type(c_ptr), value :: builder
    end function

    integer(c_int) function fei_go_pattern_builder_keep_only(builder, count, rows) bind(c)
        import
        type(c_ptr), value :: builder
        integer(c_int), value :: count
        integer(c_int), intent(in) :: rows(*)
    end function

    integer(c_int) function fei_go_pattern_builder_add(builder, i, j) bind(c)
        import
        type(c_ptr), value :: builder
        integer(c_int), value :: i, j
    end function

    integer(c_int) function fei_go_pattern_builder_add_entries(builder, i, count, cols) bind(c)
        import
        type(c_ptr), value :: builder
        integer(c_int), value :: i, count
        integer(c_int), intent(in) :: cols(*)
    end function

    integer(c_int) function fei_go_pattern_builder_get_row(builder, i, cols, room, length) bind(c)
        import
        type(c_ptr), value :: builder
        integer(c_int), value :: i, room
        integer(c_int), intent(out) :: cols(*), length
    end function

    integer(c_int) function fei_go_pattern_builder_print(builder, path) bind(c)
        import
        type(c_ptr), value :: builder
        character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function fei_go_lsc_set_pattern(lsc, p) bind(c)
        import
        type(c_ptr), value :: lsc, p
    end function

    integer(c_int) function fei_go_lsc_get_pattern(lsc, p) bind(c)
        import
        type(c_ptr), value :: lsc, p
    end function
end interface
