/*
 * Successive cancellation with a list (Tal and Vardy 2015), in LLRs with the min-sum rule
 * (Balatsoukas-Stimming, Bastani Parizi and Burg 2015). Every path runs lines (1) to (3) of
 * sc_kernel.c, and has a metric M. At a bit of u with the LLR l:
 *
 *   (4)  M grows by |l| if the path takes the value that the sign of l speaks against
 *   (5)  a frozen or parity bit has one value; at a message bit each path forks into both,
 *        and those with the least M stay
 *   (6)  in the end, the least M among the paths whose CRC holds wins; failing that, the least M
 *
 * A finished path's M is the sum of the channel's |LLR| over the bits in which its word differs
 * from their signs. So a list that drops no path finds the likeliest codeword.
 *
 * Paths fork differently in every frame, so here a lane holds a path (paths.h), and frames are
 * decoded one after another. A fork copies nothing: a node returns the `origin` of each path, its
 * slot when the node began, and its parent reads through that.
 *
 * The decoder's vectors are [2N] rows of LLRs, level after level, and then the rows of x. A lane
 * of those holds WORD_BITS bits of a path's word, the first lowest.
 */
#include "codes/polar/paths.h"

#define WORD_BITS BASIN_POLAR_WORD_BITS

static size_t rows_for(size_t bits) {
    return (bits + WORD_BITS - 1) / WORD_BITS;
}

/* (4) for a whole frozen node: its word is zero, so each negative LLR counts. */
VECTOR_INLINE void freeze(path_list *list, size_t size, const vreal *llrs, vreal *word,
                          size_t vectors) {
    for (size_t v = 0; v < vectors; v++) {
        vreal against = vsplat(0);
        for (size_t i = 0; i < size; i++)
            against += vmin(llrs[i * vectors + v], vsplat(0));
        list->metrics[v] -= against;
    }
    for (size_t i = 0; i < rows_for(size) * vectors; i++)
        word[i] = vsplat(0);
}

/* (4) and (5) for a parity bit. */
static void follow_parity(path_list *list, size_t position, const vreal *llrs, vreal *word) {
    for (size_t v = 0; v < list->vectors; v++) {
        vuint bit = (vuint)list->parities[v] >> position % BASIN_POLAR_PARITY_PERIOD & 1;
        list->metrics[v] -= vmin(vflip(llrs[v], -(vint)bit), vsplat(0));
        word[v] = (vreal)bit;
    }
}

static void add_to_parities(path_list *list, size_t position, const vreal *word,
                            const vint *origin) {
    if (origin)
        reorder(list->parities, origin, list->vectors);
    for (size_t v = 0; v < list->vectors; v++)
        list->parities[v] = (vreal)((vuint)list->parities[v] ^
                                    (vuint)word[v] << position % BASIN_POLAR_PARITY_PERIOD);
}

/* (4): the least M with which each path could leave the signs of the node's LLRs. */
VECTOR_INLINE void find_rivals(const path_list *list, size_t size, const vreal *llrs, vreal *rivals,
                               size_t vectors) {
    for (size_t v = 0; v < vectors; v++) {
        vreal weakest = vabs(llrs[v]);
        for (size_t i = 1; i < size; i++)
            weakest = vmin(weakest, vabs(llrs[i * vectors + v]));
        rivals[v] = metrics_or_infinity(list, v) + weakest;
    }
}

VECTOR_INLINE void take_signs(size_t size, const vreal *llrs, vreal *word, size_t vectors) {
    size_t count = size < WORD_BITS ? size : WORD_BITS;
    for (size_t row = 0; row < rows_for(size); row++)
        for (size_t v = 0; v < vectors; v++) {
            vuint bits = {0};
            for (size_t i = count; i-- > 0;)
                bits = 2 * bits - (vuint)(llrs[(row * WORD_BITS + i) * vectors + v] < 0);
            word[row * vectors + v] = (vreal)bits;
        }
}

/* (5) for a message bit. A path that changed its slot is one that goes against its LLR. */
VECTOR_INLINE void fork_paths(path_list *list, const vreal *llrs, vreal *rivals, vreal *word,
                              vint *origin, size_t vectors) {
    admit_rivals(list, rivals, origin, vectors);
    for (size_t v = 0; v < vectors; v++)
        word[v] = (vreal)(((pick(llrs, origin[v], vectors) < 0) ^ (origin[v] != slots_of(v))) & 1);
}

/* (2). `origin` is NULL where the LLRs already stand in the slots of their paths. */
VECTOR_INLINE void combine_llrs(size_t half, const vreal *llrs, const vreal *word,
                                const vint *origin, vreal *below, size_t vectors) {
    for (size_t v = 0; v < vectors; v++) {
        vint from = origin ? origin[v] : slots_of(v);
        for (size_t i = 0; i < half; i++) {
            const vreal *a = llrs + i * vectors, *b = a + half * vectors;
            vuint bits = (vuint)word[i / WORD_BITS * vectors + v];
            vint sign = (vint)(bits << (REAL_BITS - 1 - i % WORD_BITS));
            below[i * vectors + v] =
                origin ? pick(b, from, vectors) + vflip(pick(a, from, vectors), sign)
                       : b[v] + vflip(a[v], sign);
        }
    }
}

/* (3). Halves shorter than a row are joined into one. */
VECTOR_INLINE void combine_words(size_t half, vreal *word, const vreal *second, const vint *origin,
                                 size_t vectors) {
    for (size_t row = 0; row < rows_for(half); row++, word += vectors, second += vectors) {
        if (origin)
            reorder(word, origin, vectors);
        for (size_t v = 0; v < vectors; v++) {
            vuint sum = (vuint)word[v] ^ (vuint)second[v];
            word[v] = (vreal)(half < WORD_BITS ? sum | (vuint)second[v] << half : sum);
        }
    }
}

static bool decode(path_list *list, size_t node, size_t size, vreal *llrs, vreal *word,
                   vint *origin);

VECTOR_INLINE bool decode_halves(path_list *list, size_t node, size_t half, vreal *llrs,
                                 vreal *word, vint *origin, size_t vectors) {
    vreal *below = llrs + 2 * half * vectors;
    for (size_t i = 0; i < half * vectors; i++) /* (1) */
        below[i] = vmin_sum(llrs[i], llrs[half * vectors + i]);
    bool first_forked = decode(list, 2 * node, half, below, word, origin);
    if (first_forked && node > 1) /* at the root all paths have the channel's LLRs */
        combine_llrs(half, llrs, word, origin, below, vectors);
    else
        combine_llrs(half, llrs, word, NULL, below, vectors);

    vreal short_word[MOST_VECTORS];
    vreal *second = half < WORD_BITS ? short_word : word + rows_for(half) * vectors;
    vint later[MOST_VECTORS];
    bool second_forked = decode(list, 2 * node + 1, half, below, second, later);
    combine_words(half, word, second, second_forked ? later : NULL, vectors);
    if (!second_forked)
        return first_forked;
    for (size_t v = 0; first_forked && v < vectors; v++)
        short_word[v] = (vreal)origin[v];
    for (size_t v = 0; v < vectors; v++)
        origin[v] = first_forked ? (vint)pick(short_word, later[v], vectors) : later[v];
    return true;
}

/* A node without frozen bits is done at once if no fork within it could stay in the list. */
VECTOR_INLINE bool decode_rows(path_list *list, size_t node, size_t size, vreal *llrs, vreal *word,
                               vint *origin, size_t vectors) {
    unsigned roles = list->code->roles[node];
    size_t position = node - list->code->base.word_bits; /* of a single bit */
    bool keeps_parities = basin_polar_has_parity_bits(list->code);
    if (roles == BASIN_POLAR_FROZEN) {
        freeze(list, size, llrs, word, vectors);
        return false;
    }
    if (roles == BASIN_POLAR_PARITY && size == 1) {
        follow_parity(list, position, llrs, word);
        return false;
    }
    if (roles == BASIN_POLAR_MESSAGE && (size == 1 || !keeps_parities)) {
        vreal rivals[MOST_VECTORS] = {0};
        find_rivals(list, size, llrs, rivals, vectors);
        bool forks = beats_worst(list, rivals, vectors);
        if (!forks)
            take_signs(size, llrs, word, vectors);
        else if (size == 1)
            fork_paths(list, llrs, rivals, word, origin, vectors);
        if (keeps_parities)
            add_to_parities(list, position, word, forks ? origin : NULL);
        if (!forks || size == 1)
            return forks;
    }
    return decode_halves(list, node, size / 2, llrs, word, origin, vectors);
}

/* Writes each path's word of the node. Returns whether paths forked; only then is `origin` set. */
static bool decode(path_list *list, size_t node, size_t size, vreal *llrs, vreal *word,
                   vint *origin) {
    if (list->vectors == 1)
        return decode_rows(list, node, size, llrs, word, origin, 1);
    if (LANES == 8 && list->vectors == 4) /* the longest list, on the commonest vectors */
        return decode_rows(list, node, size, llrs, word, origin, 4);
    return decode_rows(list, node, size, llrs, word, origin, list->vectors);
}

/* u = x G for all paths, as in basin_polar_transform. */
static void transform_rows(vreal *word, size_t length, size_t vectors) {
    static const uint32_t first_halves[] = {0x55555555, 0x33333333, 0x0F0F0F0F, 0x00FF00FF, 0xFFFF};
    size_t count = rows_for(length) * vectors;
    for (size_t i = 0; i < count; i++)
        for (size_t level = 0; level < BASIN_COUNT(first_halves); level++) {
            vuint bits = (vuint)word[i];
            word[i] = (vreal)(bits ^ (bits >> (1 << level) & first_halves[level]));
        }
    for (size_t half = vectors; half < count; half *= 2)
        for (size_t first = 0; first < count; first += 2 * half)
            for (size_t i = first; i < first + half; i++)
                word[i] = (vreal)((vuint)word[i] ^ (vuint)word[i + half]);
}

/* The messages of all paths as slices: bit s of each is that of slot s. */
static void read_messages(const path_list *list, const vreal *word, basin_slice *messages) {
    for (size_t i = 0, k = list->code->base.k; i < k; i++) {
        size_t position = list->code->positions[i];
        const vreal *row = word + position / WORD_BITS * list->vectors;
        basin_slice bits = 0;
        for (size_t v = 0; v < list->vectors; v++)
            bits |= vslice((vint)((vuint)row[v] << (REAL_BITS - 1 - position % WORD_BITS)))
                    << v * LANES;
        messages[i] = bits;
    }
}

/* The slot of the least metric among `slots`, or BASIN_POLAR_MAX_LIST if they hold no path. */
static size_t best_of(const path_list *list, basin_slice slots) {
    size_t best = BASIN_POLAR_MAX_LIST;
    real least = INFINITY;
    for (size_t slot = 0; slot < list->vectors * LANES; slot++) {
        real metric = metrics_or_infinity(list, slot / LANES)[slot % LANES];
        if (slots >> slot & 1 && metric < least) {
            least = metric;
            best = slot;
        }
    }
    return best;
}

/* (6) */
static size_t choose_path(const path_list *list, const basin_slice *messages) {
    const basin_code *code = &list->code->base;
    size_t slot = code->crc.length ? best_of(list, basin_crc_holds(code->crc, messages, code->k))
                                   : BASIN_POLAR_MAX_LIST;
    return slot < BASIN_POLAR_MAX_LIST ? slot : best_of(list, UINT64_MAX);
}

static void decode_frame(const basin_polar_decoder *self, size_t lane) {
    size_t length = self->code->base.word_bits, vectors = (self->list_size + LANES - 1) / LANES;
    path_list list = {.code = self->code, .vectors = vectors};
    for (size_t v = 0; v < vectors; v++)
        list.metrics[v] = vflip(vsplat(INFINITY), slots_of(v) >= (lane_int)self->list_size);
    list.metrics[0][0] = 0;
    const real *channel = (const real *)self->channel + lane;
    vreal *llrs = self->vectors, *word = llrs + 2 * length * vectors;
    for (size_t v = 0; v < vectors; v++)
        for (size_t i = 0; i < length; i++)
            llrs[i * vectors + v] = vsplat(channel[i * LANES]);

    vint origin[MOST_VECTORS];
    decode(&list, 1, length, llrs, word, origin);
    if (!self->code->is_systematic)
        transform_rows(word, length, vectors);
    read_messages(&list, word, self->bits);
    size_t slot = choose_path(&list, self->bits);
    for (size_t i = 0, k = self->code->base.k; i < k; i++)
        self->decisions[i] =
            (self->decisions[i] & ~basin_lane_bit(lane)) | (self->bits[i] >> slot & 1) << lane;
}

static void load(basin_decoder *decoder, const basin_batch *batch, const basin_refill *refill) {
    load_channel(decoder, batch, refill);
    ((basin_polar_decoder *)decoder)->undecoded |= refill->lanes;
}

static void step(basin_decoder *decoder) {
    basin_polar_decoder *self = (basin_polar_decoder *)decoder;
    for (; self->undecoded; self->undecoded &= self->undecoded - 1)
        decode_frame(self, (size_t)__builtin_ctzll(self->undecoded));
}

const basin_decoder_methods BASIN_KERNEL(basin_polar_list) = {
    .destroy = basin_polar_destroy_decoder,
    .load = load,
    .step = step,
};
