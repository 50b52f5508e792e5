#include "codes/trellis/decoder/section.h"

#include <string.h>

#include "codes/trellis/encoder.h"

static uint16_t pack_bits(unsigned bits, unsigned mask) {
    unsigned packed = 0;
    for (unsigned bit = BASIN_MAX_LABEL_BITS; bit-- > 0;)
        if (mask >> bit & 1)
            packed = packed << 1 | (bits >> bit & 1);
    return (uint16_t)packed;
}

static uint16_t label_of_point(basin_section *section, uint8_t point) {
    const uint8_t *known = memchr(section->point_of_label, point, section->labels);
    if (known)
        return (uint16_t)(known - section->point_of_label);
    section->point_of_label[section->labels] = point;
    return (uint16_t)section->labels++;
}

static void list_leaving(const basin_trellis *trellis, unsigned label_mask,
                         basin_section *section) {
    uint8_t states[BASIN_MAX_STATES], number_of[BASIN_MAX_STATES] = {0};
    section->states = basin_reachable_states(trellis, states); /* others would narrow the range */
    for (size_t i = 0; i < section->states; i++)
        number_of[states[i]] = (uint8_t)i;
    if (section->has_points && memcmp(trellis->label, trellis->next, sizeof trellis->next) == 0)
        for (size_t i = 0; i < section->states; i++)
            label_of_point(section, states[i]);
    basin_edge *edge = section->leaving;
    for (size_t i = 0; i < section->states; i++) {
        for (size_t input = 0; input < section->inputs; input++, edge++) {
            uint8_t label = trellis->label[states[i]][input];
            edge->state = number_of[trellis->next[states[i]][input]];
            edge->input = (uint16_t)input;
            edge->label =
                section->has_points ? label_of_point(section, label) : pack_bits(label, label_mask);
        }
    }
}

/* One copy of the trellis for each state in which a circular path may start and end. */
static void copy_for_each_start(basin_section *section) {
    size_t states = section->states, edges = states * section->inputs;
    for (size_t start = 0; start < states; start++) {
        for (size_t i = 0; i < edges; i++) {
            section->leaving[start * edges + i] = section->leaving[i];
            section->leaving[start * edges + i].state += start * states;
        }
        section->may_start[start * states + start] = true;
        section->may_end[start * states + start] = true;
    }
    section->states = states * states;
}

static void mark_ends(basin_ending ending, basin_section *section) {
    bool is_circular = ending == BASIN_END_CIRCULAR;
    if (is_circular && section->steps <= BASIN_WRAP_STEPS &&
        section->states * section->states <= BASIN_MAX_STATES) {
        copy_for_each_start(section);
        return;
    }
    section->wraps = is_circular;
    for (size_t state = 0; state < section->states; state++) {
        section->may_start[state] = state == 0 || is_circular;
        section->may_end[state] = state == 0 || ending != BASIN_END_TERMINATED;
    }
}

static bool list_entering(basin_section *section) {
    uint8_t listed[BASIN_MAX_STATES] = {0};
    for (size_t input = 0; input < section->inputs; input++) {
        for (size_t state = 0; state < section->states; state++) {
            basin_edge edge = section->leaving[state * section->inputs + input];
            size_t next = edge.state;
            if (listed[next] == section->inputs)
                return false;
            edge.state = (uint16_t)state;
            section->entering[next * section->inputs + listed[next]++] = edge;
        }
    }
    section->labels_are_states = section->inputs == 2;
    for (size_t i = 0; i < 2 * section->states; i++)
        if (section->entering[i].label != i / 2 || section->entering[i].input != i % 2)
            section->labels_are_states = false;
    return true;
}

/* 2 input + label, or -1 where there is no such branch. */
static int output_between(const basin_section *section, size_t state, size_t next) {
    for (const basin_edge *edge = section->leaving + 2 * state;
         edge < section->leaving + 2 * state + 2; edge++)
        if (edge->state == next)
            return 2 * edge->input + edge->label;
    return -1;
}

static void find_butterflies(basin_section *section) {
    size_t half = section->states / 2;
    if (section->input_bits != 1 || section->label_bits != 1 || half < 2 ||
        section->states > 1 << BASIN_MAX_BUTTERFLY_MEMORY)
        return;
    uint64_t outputs = 0;
    for (size_t j = 0; j < half; j++) {
        int output = output_between(section, j, 2 * j);
        if (output < 0 || output_between(section, j + half, 2 * j + 1) != output ||
            output_between(section, j, 2 * j + 1) != (output ^ 3) ||
            output_between(section, j + half, 2 * j) != (output ^ 3))
            return;
        outputs |= (uint64_t)output << 2 * j;
    }
    section->butterfly_memory = (unsigned)__builtin_ctzl(section->states);
    section->outputs = outputs;
}

bool basin_section_build(const basin_constituent *constituent, unsigned label_mask, bool has_points,
                         basin_section *section) {
    unsigned label_bits = has_points ? 0 : (unsigned)__builtin_popcount(label_mask);
    *section = (basin_section){
        .steps = constituent->steps + constituent->tail_steps,
        .input_bits = constituent->trellis.input_bits,
        .inputs = (size_t)1 << constituent->trellis.input_bits,
        .label_bits = label_bits,
        .label_values = has_points ? 3 : label_bits,
        .labels = has_points ? 0 : (size_t)1 << label_bits,
        .has_points = has_points,
    };
    list_leaving(&constituent->trellis, label_mask, section);
    mark_ends(constituent->ending, section);
    find_butterflies(section);
    return list_entering(section);
}
