/*
 * A frame passes in three stages, CHUNK symbols at a time:
 *   draw    n and the two parts of the fading a, all standard normal: the frame's own, or supplied
 *   apply   y = a x + sigma n, for the point x that the bits sent pick
 *   demap   LLR = 2 a y / sigma^2 for BPSK; channel/demap_kernel.c for a modem; u, v and w of
 *           basin_mapping for a coded modulation
 */
#include "channel/transmit.h"

#include "base/elementary.h"
#include "base/vector_random.h"
#include "channel/demap.h"
#include "channel/recording.h"

/* Symbols handled at a time, so that their noise stays in the first-level cache. */
#define CHUNK 64

static size_t chunk_length(size_t first, size_t count) {
    return count - first < CHUNK ? count - first : CHUNK;
}

/* All ones in the lanes that send a 1 at `position`. */
VECTOR_INLINE vint sent_ones(const basin_transmission *transmission, size_t position) {
    return vmask(transmission->sent[position] >> transmission->first_lane);
}

VECTOR_INLINE vreal supplied_draw(const basin_transmission *transmission, size_t index) {
    typedef float floats __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
    if (transmission->stride == 0)
        return vsplat(transmission->draws[index]);
    return __builtin_convertvector(
        *(const floats *)(transmission->draws + index * transmission->stride), vreal);
}

VECTOR_INLINE vreal limit_llr(vreal llr) {
    return vclamp(llr, vsplat(-BASIN_CERTAIN_LLR), vsplat(BASIN_CERTAIN_LLR));
}

static void send_discrete(const basin_transmission *transmission, vreal *soft, double *unit_llr) {
    bool erases = transmission->channel->type == BASIN_CHANNEL_BEC;
    vuint threshold = {0};
    vint always = {0};
    for (int lane = 0; lane < LANES; lane++) {
        double p = transmission->level[lane], scaled = floor(p * 0x1p32 + 0.5);
        always[lane] = scaled >= 0x1p32 ? -1 : 0;
        threshold[lane] = scaled >= 0x1p32 ? 0 : (uint32_t)scaled;
        double llr = erases || p == 0 ? INFINITY : basin_log((1 - p) / p);
        unit_llr[lane] = fmin(transmission->llr_scale * llr, BASIN_CERTAIN_LLR);
    }
    vreal magnitude = vload_doubles(unit_llr);
    vrandom random = vrandom_streams(transmission->seed, transmission->frame);
    vreal quantile = transmission->draws ? vload_doubles(transmission->quantile) : vsplat(0);
    vuint words[8] = {0};
    for (size_t i = 0; i < transmission->channel->symbols; i++) {
        if (i % 8 == 0 && !transmission->draws)
            vrandom_blocks(&random, BASIN_DRAW_NOISE, (uint32_t)(i / 4), 2, words);
        vint hit = transmission->draws ? supplied_draw(transmission, i) < quantile
                                       : (words[i % 8] < threshold) | always;
        vreal clean = vflip(magnitude, sent_ones(transmission, i));
        soft[i] = vselect(hit, erases ? vsplat(0) : -clean, clean);
    }
}

/* A frame's Gaussian channel, whether drawn or recorded. */
typedef struct gaussian_channel {
    const basin_transmission *transmission;
    vrandom random;
    size_t dimensions; /* real ones, in a symbol */
    vreal sigma;
    vreal weight; /* llr_scale / sigma^2; without the scale for a modem, which applies it last */
} gaussian_channel;

static void draw_gaussians(const gaussian_channel *gaussian, basin_purpose purpose, size_t first,
                           size_t count, vreal *out) {
    const basin_transmission *transmission = gaussian->transmission;
    size_t start = purpose == BASIN_DRAW_FADING ? transmission->channel->noise_draws : 0;
    if (!transmission->draws)
        vrandom_gaussians(&gaussian->random, purpose, first, count, out);
    for (size_t i = 0; transmission->draws && i < count; i++)
        out[i] = supplied_draw(transmission, start + first + i);
}

/* Makes the sample variance of each lane's noise exactly nominal. */
static void normalize(gaussian_channel *gaussian) {
    size_t count = gaussian->transmission->channel->noise_draws;
    double energy[LANES] = {0};
    for (size_t first = 0; first < count; first += CHUNK) {
        vreal noise[CHUNK], sum = {0};
        size_t length = chunk_length(first, count);
        draw_gaussians(gaussian, BASIN_DRAW_NOISE, first, length, noise);
        for (size_t i = 0; i < length; i++)
            sum = vfma(noise[i], noise[i], sum);
        for (int lane = 0; lane < LANES; lane++)
            energy[lane] += sum[lane];
    }
    for (int lane = 0; lane < LANES; lane++)
        if (energy[lane] > 0)
            gaussian->sigma[lane] *= (real)sqrt((double)count / energy[lane]);
}

/* The magnitudes of the fading, of mean square 1. The receiver has removed the phase. */
static void draw_gains(const gaussian_channel *gaussian, size_t first, size_t count, vreal *gains) {
    const basin_channel *channel = gaussian->transmission->channel;
    vreal direct = vsplat((real)sqrt(channel->k_factor / (channel->k_factor + 1)));
    vreal scatter = vsplat((real)sqrt(0.5 / (channel->k_factor + 1)));
    /* Draws come in fours, so the first block drawn is an even one. */
    size_t first_block = first / channel->coherence / 2 * 2;
    size_t blocks = (first + count - 1) / channel->coherence + 1 - first_block;
    vreal parts[2 * CHUNK];
    draw_gaussians(gaussian, BASIN_DRAW_FADING, 2 * first_block, 2 * blocks, parts);
    for (size_t block = 0, i = 0; block < blocks; block++) {
        vreal in_phase = vfma(scatter, parts[2 * block], direct),
              across = scatter * parts[2 * block + 1];
        vreal gain = vsqrt(vfma(in_phase, in_phase, across * across));
        for (size_t end = (first_block + block + 1) * channel->coherence;
             i < count && first + i < end; i++)
            gains[i] = gain;
    }
}

/* The coordinates of the points sent, `dimensions` to a symbol. */
static void map_symbols(const gaussian_channel *gaussian, size_t first, size_t count,
                        vreal *points) {
    const basin_modem *modem = gaussian->transmission->channel->modem;
    const basin_mapping *mapping = modem ? &modem->part : gaussian->transmission->channel->mapping;
    size_t parts = modem ? modem->parts : 1, axes = gaussian->dimensions / parts;
    for (size_t part = first * parts; part < (first + count) * parts; part++) {
        vint label = {0};
        for (size_t bit = 0, at = part * mapping->label_bits; bit < mapping->label_bits;
             bit++, at++)
            if (!modem || modem->order[at] != BASIN_PADDING)
                label |=
                    sent_ones(gaussian->transmission, modem ? modem->order[at] : at) & (1 << bit);
        for (size_t axis = 0; axis < axes; axis++, points++)
            for (int lane = 0; lane < LANES; lane++)
                (*points)[lane] = (real)mapping->points[label[lane]][axis];
    }
}

static void play_recording(const gaussian_channel *gaussian, size_t first, size_t count,
                           vreal *received) {
    const basin_recording *recording = gaussian->transmission->channel->recording;
    for (int lane = 0; lane < LANES; lane++) {
        const double *frame =
            recording->values + gaussian->transmission->frame[lane] * recording->width;
        for (size_t i = 0; i < count; i++)
            received[i][lane] = (real)fmax(fmin(frame[first + i], 1e12), -1e12);
    }
}

/* Turns `received`, which holds noise, into channel outputs. `gains` is NULL without fading. */
static void add_signal(const gaussian_channel *gaussian, size_t first, size_t count,
                       const vreal *gains, vreal *received) {
    const basin_channel *channel = gaussian->transmission->channel;
    vreal sigma = gaussian->sigma;
    if (!channel->mapping && !channel->modem) {
        for (size_t i = 0; i < count; i++)
            received[i] = vfma(
                sigma, received[i],
                vflip(gains ? gains[i] : vsplat(1), sent_ones(gaussian->transmission, first + i)));
        return;
    }
    vreal points[2 * CHUNK];
    map_symbols(gaussian, first, count, points);
    for (size_t i = 0; i < count; i++)
        for (size_t at = i * gaussian->dimensions; at < (i + 1) * gaussian->dimensions; at++)
            received[at] = vfma(sigma, received[at], gains ? gains[i] * points[at] : points[at]);
}

static void demap_bits(const gaussian_channel *gaussian, const vreal *received, const vreal *gains,
                       size_t count, vreal *soft) {
    vreal factor = 2 * gaussian->weight;
    for (size_t i = 0; i < count; i++)
        soft[i] = limit_llr((gains ? gains[i] * factor : factor) * received[i]);
}

static void demap_symbols(const gaussian_channel *gaussian, const vreal *received,
                          const vreal *gains, size_t count, vreal *soft) {
    for (size_t i = 0; i < count; i++, received += gaussian->dimensions, soft += 3) {
        vreal gain = gains ? gains[i] : vsplat(1), factor = gain * gaussian->weight;
        vreal u = factor * received[0];
        vreal v = gaussian->dimensions == 2 ? factor * received[1] : vsplat(0);
        vreal w = factor * gain * (real)0.5;
        /* One factor for all three, so that the likeliest point stays the likeliest. */
        vreal largest = vmax(vmax(vabs(u), vabs(v)), vmax(w, vsplat(BASIN_CERTAIN_LLR)));
        vreal shrink = (real)BASIN_CERTAIN_LLR / largest;
        soft[0] = u * shrink;
        soft[1] = v * shrink;
        soft[2] = w * shrink;
    }
}

/* BPSK without fading, the usual case: add_signal and demap_bits in one pass. */
static void send_plain_bits(const gaussian_channel *gaussian, size_t first, const vreal *noise,
                            size_t count, vreal *soft) {
    const vreal sigma = gaussian->sigma, factor = 2 * gaussian->weight;
    const basin_slice *sent = gaussian->transmission->sent + first;
    const size_t first_lane = gaussian->transmission->first_lane;
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++)
        soft[i] = limit_llr(factor *
                            vfma(sigma, noise[i], vflip(vsplat(1), vsigns(&sent[i], first_lane))));
}

static void keep_outputs(const gaussian_channel *gaussian, const vreal *received,
                         const vreal *gains, size_t first, size_t count) {
    for (size_t i = 0; i < count; i++, received += gaussian->dimensions)
        gaussian->transmission->outputs[first + i] =
            (basin_output){received[0][0], gaussian->dimensions == 2 ? received[1][0] : NAN,
                           gains ? gains[i][0] : NAN};
}

static gaussian_channel open_gaussian(const basin_transmission *transmission, double *unit_llr) {
    const basin_channel *channel = transmission->channel;
    gaussian_channel gaussian = {
        .transmission = transmission,
        .random = vrandom_streams(transmission->seed, transmission->frame),
        .dimensions = channel->dimensions,
        .sigma = vload_doubles(transmission->level),
    };
    for (int lane = 0; lane < LANES; lane++) {
        double sigma = transmission->level[lane];
        double weight = transmission->llr_scale / (sigma * sigma);
        if (basin_channel_has_no_level(channel)) {
            gaussian.weight[lane] = (real)(transmission->llr_scale / 2);
            weight = isnan(weight) ? transmission->llr_scale : weight;
        } else if (channel->modem) {
            gaussian.weight[lane] = (real)(1 / (sigma * sigma));
            weight *= channel->modem->mean_square_distance / 4;
        } else {
            gaussian.weight[lane] = (real)weight;
        }
        unit_llr[lane] = fmin(2 * weight, BASIN_CERTAIN_LLR);
    }
    if (channel->normalize && !channel->recording)
        normalize(&gaussian);
    return gaussian;
}

static void send_gaussian(const basin_transmission *transmission, vreal *soft, double *unit_llr) {
    const basin_channel *channel = transmission->channel;
    gaussian_channel gaussian = open_gaussian(transmission, unit_llr);
    bool fades = channel->fading_draws > 0;
    bool is_plain = !channel->mapping && !channel->modem && !fades && !transmission->draws &&
                    !transmission->outputs;
    vreal received[2 * CHUNK], drawn_gains[CHUNK], *gains = fades ? drawn_gains : NULL;
    for (size_t first = 0; first < channel->symbols; first += CHUNK) {
        size_t count = chunk_length(first, channel->symbols), dimensions = gaussian.dimensions;
        if (fades)
            draw_gains(&gaussian, first, count, gains);
        if (channel->recording) {
            play_recording(&gaussian, first * dimensions, count * dimensions, received);
        } else {
            draw_gaussians(&gaussian, BASIN_DRAW_NOISE, first * dimensions, count * dimensions,
                           received);
            if (is_plain) {
                send_plain_bits(&gaussian, first, received, count, soft + first);
                continue;
            }
            add_signal(&gaussian, first, count, gains, received);
        }
        if (transmission->outputs)
            keep_outputs(&gaussian, received, gains, first, count);
        if (channel->modem)
            BASIN_KERNEL(basin_demapper)
                .demap(&(basin_demapping){channel->modem, first, count, received, gains,
                                          &gaussian.weight, transmission->llr_scale},
                       soft);
        else if (channel->mapping)
            demap_symbols(&gaussian, received, gains, count, soft + 3 * first);
        else
            demap_bits(&gaussian, received, gains, count, soft + first);
    }
}

static void send(const basin_transmission *transmission, void *soft, double *unit_llr) {
    if (basin_channel_is_discrete(transmission->channel))
        send_discrete(transmission, soft, unit_llr);
    else
        send_gaussian(transmission, soft, unit_llr);
}

const basin_transmitter BASIN_KERNEL(basin_transmitter) = {send};
