/*
 * A frame passes in three stages, CHUNK symbols at a time:
 *   draw    n and the two parts of the fading a, all standard normal: the frame's own, or supplied
 *   apply   y = a x + sigma n, for the point x that the bits sent pick
 *   demap   LLR = 2 a y / sigma^2 for BPSK; u, v and w of basin_mapping for a coded modulation
 */
#include "channel/transmit.h"

#include "base/elementary.h"
#include "base/vector_random.h"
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
    vreal weight; /* llr_scale / sigma^2 */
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
    double k_factor = gaussian->transmission->channel->k_factor;
    vreal direct = vsplat((real)sqrt(k_factor / (k_factor + 1)));
    vreal scatter = vsplat((real)sqrt(0.5 / (k_factor + 1)));
    vreal parts[2 * CHUNK];
    draw_gaussians(gaussian, BASIN_DRAW_FADING, 2 * first, 2 * count, parts);
    for (size_t i = 0; i < count; i++) {
        vreal in_phase = vfma(scatter, parts[2 * i], direct), across = scatter * parts[2 * i + 1];
        gains[i] = vsqrt(vfma(in_phase, in_phase, across * across));
    }
}

/* The coordinates of the points sent, `dimensions` to a symbol. */
static void map_symbols(const gaussian_channel *gaussian, size_t first, size_t count,
                        vreal *points) {
    const basin_mapping *mapping = gaussian->transmission->channel->mapping;
    for (size_t i = 0; i < count; i++) {
        vint label = {0};
        for (unsigned bit = 0; bit < mapping->label_bits; bit++)
            label |= sent_ones(gaussian->transmission, (first + i) * mapping->label_bits + bit) &
                     (1 << bit);
        for (size_t axis = 0; axis < gaussian->dimensions; axis++)
            for (int lane = 0; lane < LANES; lane++)
                points[i * gaussian->dimensions + axis][lane] =
                    (real)mapping->points[label[lane]][axis];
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
    const basin_mapping *mapping = gaussian->transmission->channel->mapping;
    vreal sigma = gaussian->sigma;
    if (!mapping) {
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
    const basin_transmission local = *gaussian->transmission; /* stays in registers */
    for (size_t i = 0; i < count; i++)
        soft[i] = limit_llr(factor *
                            vfma(sigma, noise[i], vflip(vsplat(1), sent_ones(&local, first + i))));
}

static gaussian_channel open_gaussian(const basin_transmission *transmission, double *unit_llr) {
    const basin_channel *channel = transmission->channel;
    gaussian_channel gaussian = {
        .transmission = transmission,
        .random = vrandom_streams(transmission->seed, transmission->frame),
        .dimensions = channel->mapping && channel->mapping->is_complex ? 2 : 1,
        .sigma = vload_doubles(transmission->level),
    };
    for (int lane = 0; lane < LANES; lane++) {
        double sigma = transmission->level[lane];
        double weight = transmission->llr_scale / (sigma * sigma);
        if (basin_channel_has_no_level(channel)) {
            gaussian.weight[lane] = (real)(transmission->llr_scale / 2);
            weight = isnan(weight) ? transmission->llr_scale : weight;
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
            if (!channel->mapping && !fades && !transmission->draws) {
                send_plain_bits(&gaussian, first, received, count, soft + first);
                continue;
            }
            add_signal(&gaussian, first, count, gains, received);
        }
        if (channel->mapping)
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
