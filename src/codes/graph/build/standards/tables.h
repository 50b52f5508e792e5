/* The numbers that the standards list. Rows, columns and addresses count from 0. */
#ifndef BASIN_CODES_GRAPH_BUILD_STANDARDS_TABLES_H
#define BASIN_CODES_GRAPH_BUILD_STANDARDS_TABLES_H

#include <stdint.h>

/* 5G NR: the blocks that are not zero, row after row, with a shift for each set of lifting sizes.
 */
typedef struct basin_nr_block {
    uint8_t row, column;
    uint16_t shifts[8];
} basin_nr_block;

#define BASIN_NR_GRAPH_1_BLOCKS 316
#define BASIN_NR_GRAPH_2_BLOCKS 197
extern const basin_nr_block basin_nr_graph_1[BASIN_NR_GRAPH_1_BLOCKS];
extern const basin_nr_block basin_nr_graph_2[BASIN_NR_GRAPH_2_BLOCKS];

/* Wi-Fi and WiMAX: the shifts of each block row, with -1 for a block of zeros. */
#define BASIN_IEEE_COLUMNS 24
#define BASIN_IEEE_MOST_ROWS 12
typedef struct basin_ieee_table {
    uint8_t rows;
    int8_t shifts[BASIN_IEEE_MOST_ROWS][BASIN_IEEE_COLUMNS];
} basin_ieee_table;

extern const basin_ieee_table basin_wifi_tables[3][4]; /* by rising length, then rising rate */
extern const basin_ieee_table basin_wimax_tables[6];   /* by rising rate, A before B; for Z = 96 */

/* DVB-S2: groups of 360 message bits. The first groups have more addresses, and the others 3. */
typedef struct basin_dvb_table {
    uint8_t groups, first_groups, first_degree;
    const uint16_t *addresses;
} basin_dvb_table;

extern const basin_dvb_table basin_dvb_normal_tables[11], basin_dvb_short_tables[10]; /* by rate */

/* CCSDS: a term of a block. `value` is a shift, or in AR4JA a permutation, with 0 the identity. */
typedef struct basin_ccsds_term {
    uint16_t row, column, value;
} basin_ccsds_term;

typedef struct basin_ar4ja_permutation {
    uint8_t theta;
    uint16_t phi[7][4]; /* for M = 128, 256, ..., 8192, and each quarter of the rows */
} basin_ar4ja_permutation;

#define BASIN_AR4JA_TERMS 39
#define BASIN_C2_TERMS 64
#define BASIN_TELECOMMAND_TERMS 32
extern const basin_ccsds_term basin_ar4ja_terms[BASIN_AR4JA_TERMS]; /* of rate 4/5 */
extern const basin_ar4ja_permutation basin_ar4ja_permutations[26];  /* from permutation 1 */
extern const basin_ccsds_term basin_c2_terms[BASIN_C2_TERMS];
/* Two checks that define the subcode of the standard. Bit j stands for all of block column j. */
extern const uint16_t basin_c2_generator_checks[2];
extern const basin_ccsds_term basin_telecommand_terms[3][BASIN_TELECOMMAND_TERMS]; /* by length */

#endif
