#include "codes/graph/matrix/shifts.h"

#include <math.h>

#include "base/memory.h"

basin_status basin_shifts_open(const basin_value *settings, size_t lifting, basin_shifts *shifts,
                               basin_error *error) {
    basin_shift_list *list = &shifts->list;
    size_t n = (size_t)basin_setting_integer(settings, "code.n", 0);
    if (!lifting && list->columns && n % list->columns == 0)
        lifting = n / list->columns;
    list->lifting = (size_t)basin_setting_integer(settings, "code.lifting", (int64_t)lifting);
    shifts->is_modulo = basin_setting_bool(settings, "code.shift_modulo", false);
    shifts->scale_from = (size_t)basin_setting_integer(settings, "code.shift_scale_from", 0);
    if (!list->lifting)
        return BASIN_REFUSE(error,
                            "it holds the shifts of %zu by %zu blocks, but not their size; set "
                            "code.lifting to the lifting size Z",
                            list->rows, list->columns);
    if (shifts->is_modulo && shifts->scale_from)
        return BASIN_REFUSE(error, "keep only one of code.shift_modulo and code.shift_scale_from");
    if (lifting && lifting != list->lifting && !n && !shifts->is_modulo && !shifts->scale_from)
        return BASIN_REFUSE(error,
                            "its shifts are for Z = %zu; to use them with code.lifting, set "
                            "code.shift_modulo or code.shift_scale_from",
                            lifting);
    return basin_matrix_check_size(basin_size_product(list->rows, list->lifting),
                                   basin_size_product(list->columns, list->lifting), 0, error);
}

/* Shifts beyond the lifting size need a key: standards reduce them in different ways. */
basin_status basin_shifts_add(basin_shifts *shifts, size_t row, size_t column, double shift,
                              basin_error *error) {
    basin_shift_list *list = &shifts->list;
    size_t end = shifts->is_modulo    ? UINT32_MAX
                 : shifts->scale_from ? shifts->scale_from
                                      : list->lifting;
    if (shift == -1)
        return BASIN_OK;
    if (shift < 0 || shift >= (double)end || shift != floor(shift))
        return BASIN_REFUSE(error, "expected a shift from -1 to %zu, not '%.15g'%s", end - 1, shift,
                            shift < (double)end || shifts->is_modulo || shifts->scale_from
                                ? ""
                                : "; set code.shift_modulo to true to reduce shifts modulo Z, as "
                                  "in 5G, or code.shift_scale_from to the Z that they are for, as "
                                  "96 in WiMAX");
    BASIN_TRY(basin_matrix_check_size(0, 0, (list->count + 1) * list->lifting, error));
    basin_circulant *grown =
        basin_grow(list->circulants, &shifts->capacity, list->count + 1, sizeof *grown);
    if (!grown)
        return BASIN_NO_MEMORY(error);
    size_t reduced = shifts->scale_from ? (size_t)shift * list->lifting / shifts->scale_from
                                        : (size_t)shift % list->lifting;
    list->circulants = grown;
    grown[list->count++] = (basin_circulant){(uint32_t)row, (uint32_t)column, (uint32_t)reduced};
    return BASIN_OK;
}

/* The sets are those of Z = a 2^j for a = 2, 3, 5, 7, 9, 11, 13 and 15. */
size_t basin_nr_lifting_set(size_t lifting) {
    while (lifting && lifting % 2 == 0)
        lifting /= 2;
    return lifting / 2;
}
