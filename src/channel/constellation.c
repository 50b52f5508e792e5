#include "channel/constellation.h"

#include <math.h>

#include "base/elementary.h"
#include "base/scanner.h"

#define MAX_POINTS (1 << BASIN_MAX_LABEL_BITS)

/* level(c0, c1, ...) = (1 - 2 c0) (2^(bits - 1) - level(c1, ...)) */
void basin_constellation_pam(unsigned bits, unsigned parts, basin_mapping *mapping) {
    *mapping = (basin_mapping){.label_bits = bits};
    double unit = sqrt(3.0 / (parts * ((1u << 2 * bits) - 1)));
    for (unsigned label = 0; label < 1u << bits; label++) {
        int level = 0;
        for (unsigned bit = 0; bit < bits; bit++)
            level = (label >> bit & 1 ? -1 : 1) * ((1 << bit) - level);
        mapping->points[label][0] = level * unit;
    }
}

static void place(double point[2], double radius, double turns) {
    basin_sincos_turns(turns, &point[1], &point[0]);
    point[0] *= radius;
    point[1] *= radius;
}

void basin_constellation_psk(unsigned bits, basin_mapping *mapping) {
    *mapping = (basin_mapping){.label_bits = bits, .is_complex = true};
    for (unsigned i = 0; i < 1u << bits; i++)
        place(mapping->points[i ^ i >> 1], 1, (double)i / (1u << bits));
}

/* By label: the ring, from 1 for the innermost, and the angle in degrees. */
typedef struct ring_point {
    int ring;
    double degrees;
} ring_point;

static const ring_point apsk16[] = {{2, 45},  {2, 315}, {2, 135}, {2, 225}, {2, 15},  {2, 345},
                                    {2, 165}, {2, 195}, {2, 75},  {2, 285}, {2, 105}, {2, 255},
                                    {1, 45},  {1, 315}, {1, 135}, {1, 225}};
static const ring_point apsk32[] = {
    {2, 45},   {2, 75},   {2, 315},   {2, 285},   {2, 135},   {2, 105},   {2, 225},   {2, 255},
    {3, 22.5}, {3, 67.5}, {3, 315},   {3, 270},   {3, 135},   {3, 90},    {3, 202.5}, {3, 247.5},
    {2, 15},   {1, 45},   {2, 345},   {1, 315},   {2, 165},   {1, 135},   {2, 195},   {1, 225},
    {3, 0},    {3, 45},   {3, 337.5}, {3, 292.5}, {3, 157.5}, {3, 112.5}, {3, 180},   {3, 225}};

void basin_constellation_apsk(unsigned bits, const double ratios[2], basin_mapping *mapping) {
    *mapping = (basin_mapping){.label_bits = bits, .is_complex = true};
    const ring_point *points = bits == 4 ? apsk16 : apsk32;
    const double radii[] = {0, 1, ratios[0], ratios[1]};
    double energy = 0;
    for (unsigned label = 0; label < 1u << bits; label++)
        energy += radii[points[label].ring] * radii[points[label].ring] / (1u << bits);
    for (unsigned label = 0; label < 1u << bits; label++)
        place(mapping->points[label], radii[points[label].ring] / sqrt(energy),
              points[label].degrees / 360);
}

const double *basin_apsk_ratios(unsigned bits, double code_rate) {
    static const struct {
        unsigned bits;
        double rate, ratios[2];
    } rows[] = {{4, 2.0 / 3, {3.15}},       {4, 3.0 / 4, {2.85}},       {4, 4.0 / 5, {2.75}},
                {4, 5.0 / 6, {2.7}},        {4, 8.0 / 9, {2.6}},        {4, 9.0 / 10, {2.57}},
                {5, 3.0 / 4, {2.84, 5.27}}, {5, 4.0 / 5, {2.72, 4.87}}, {5, 5.0 / 6, {2.64, 4.64}},
                {5, 8.0 / 9, {2.54, 4.33}}, {5, 9.0 / 10, {2.53, 4.3}}};
    const double *chosen = NULL;
    double distance = 0.045; /* short frames fall below their nominal rate */
    for (size_t i = 0; i < BASIN_COUNT(rows); i++)
        if (rows[i].bits == bits && (!chosen || fabs(rows[i].rate - code_rate) < distance)) {
            chosen = rows[i].ratios;
            distance = fmin(distance, fabs(rows[i].rate - code_rate));
        }
    return chosen;
}

static basin_status read_point(basin_scanner *in, size_t columns, size_t label,
                               basin_mapping *mapping, basin_error *error) {
    size_t found = basin_scanner_words_on_line(in);
    if (found != columns || found > 2)
        return BASIN_REFUSE(
            error, "expected x on every line, or x and y on every line; found %zu values", found);
    if (label == MAX_POINTS)
        return BASIN_REFUSE(error, "more than the limit of %d points", MAX_POINTS);
    double *point = mapping->points[label];
    for (size_t axis = 0; axis < columns; axis++) {
        BASIN_TRY(basin_word_real(basin_scanner_take(in), &point[axis], error));
        if (fabs(point[axis]) > 1000)
            return BASIN_REFUSE(error, "expected a coordinate from -1000 to 1000");
    }
    for (size_t other = 0; other < label; other++)
        if (mapping->points[other][0] == point[0] && mapping->points[other][1] == point[1])
            return BASIN_REFUSE(error, "labels %zu and %zu have the same point", other, label);
    return BASIN_OK;
}

basin_status basin_constellation_read(const basin_file *file, basin_mapping *mapping,
                                      basin_error *error) {
    basin_scanner in = basin_scanner_start(file, (basin_syntax){" \t,;" BASIN_NO_BREAK_SPACE, "#"});
    size_t columns = basin_scanner_words_on_line(&in), count = 0;
    *mapping = (basin_mapping){.is_complex = columns == 2};
    double farthest = 0;
    for (; !basin_scanner_done(&in); count++) {
        size_t line = in.line;
        if (read_point(&in, columns, count, mapping, error) != BASIN_OK) {
            basin_error_prefix(error, "%s:%zu", file->name, line);
            return BASIN_BAD_INPUT;
        }
        farthest =
            fmax(farthest, fmax(fabs(mapping->points[count][0]), fabs(mapping->points[count][1])));
    }
    if (count < 2 || count & (count - 1))
        return BASIN_REFUSE(
            error, "%s holds %zu points; expected 2, 4, 8 or a further power of two, one to a line",
            file->name, count);
    if (farthest < 1e-3)
        return BASIN_REFUSE(error, "%s: every coordinate is below 0.001; scale the points up",
                            file->name);
    mapping->label_bits = (unsigned)__builtin_ctzll(count);
    return BASIN_OK;
}
