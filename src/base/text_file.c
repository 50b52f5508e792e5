#include "base/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

#define BYTE_ORDER_MARK 0xfeff
#define REPLACEMENT_CHARACTER 0xfffd

typedef enum encoding {
    UTF8,
    UTF16_LITTLE,
    UTF16_BIG
} encoding;

typedef struct cursor {
    const unsigned char *at, *end;
    encoding encoding;
} cursor;

static basin_status refuse_size(const char *path, size_t limit, basin_error *error) {
    return BASIN_REFUSE(error, "%s is larger than the limit of %zu MiB", path, limit >> 20);
}

static basin_status read_stream(FILE *stream, const char *path, size_t limit, basin_buffer *bytes,
                                basin_error *error) {
    struct stat about;
    if (fstat(fileno(stream), &about) == 0) {
        if (S_ISDIR(about.st_mode))
            return BASIN_REFUSE(error, "%s is a folder, not a file", path);
        if (S_ISREG(about.st_mode) && (uintmax_t)about.st_size > limit)
            return refuse_size(path, limit, error);
    }
    char chunk[1 << 14];
    size_t total = 0;
    while (!feof(stream) && !bytes->failed) {
        size_t count = fread(chunk, 1, sizeof chunk, stream);
        if (ferror(stream))
            return BASIN_FAIL(error, "cannot read %s: %s", path, strerror(errno));
        total += count;
        if (total > limit)
            return refuse_size(path, limit, error);
        basin_buffer_append(bytes, chunk, count);
    }
    return basin_buffer_check(bytes, error);
}

basin_status basin_read_bytes(const char *path, size_t limit, basin_buffer *bytes,
                              basin_error *error) {
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return BASIN_REFUSE(error, "cannot open %s: %s", path, strerror(errno));
    basin_status status = read_stream(stream, path, limit, bytes, error);
    fclose(stream);
    return status;
}

/* The signature is at 0, or after a user block of 512 bytes or a larger power of two. */
bool basin_is_hdf5(const char *path) {
    struct stat about; /* a job may come through a pipe, which can be read only once */
    FILE *file = stat(path, &about) == 0 && S_ISREG(about.st_mode) ? fopen(path, "rbe") : NULL;
    char signature[8];
    bool found = false;
    for (off_t at = 0; file && !found && at < about.st_size; at = at ? 2 * at : 512)
        found = fseeko(file, at, SEEK_SET) == 0 && fread(signature, 8, 1, file) == 1 &&
                memcmp(signature, "\211HDF\r\n\032\n", 8) == 0;
    if (file)
        fclose(file);
    return found;
}

/* Without a mark, UTF-16 shows in the zero half of the first character: inputs begin in ASCII. */
static encoding detect_encoding(const unsigned char *bytes, size_t length) {
    if (length < 2)
        return UTF8;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
        return UTF16_LITTLE;
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
        return UTF16_BIG;
    return UTF8;
}

static uint32_t peek_unit(const cursor *input) {
    if (input->end - input->at < 2)
        return 0;
    bool big = input->encoding == UTF16_BIG;
    return (uint32_t)input->at[!big] << 8 | input->at[big];
}

/* Gives 0 for half a unit at the end. */
static uint32_t next_utf16(cursor *input) {
    uint32_t unit = peek_unit(input);
    input->at += unit ? 2 : 1;
    if (unit < 0xd800 || unit > 0xdfff)
        return unit;
    uint32_t low = peek_unit(input);
    if (unit > 0xdbff || low < 0xdc00 || low > 0xdfff)
        return REPLACEMENT_CHARACTER;
    input->at += 2;
    return 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00);
}

static uint32_t from_windows_1252(unsigned char byte) {
    static const uint16_t from_0x80[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

size_t basin_utf8_decode(const unsigned char *bytes, size_t available, uint32_t *code) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    size_t more = (*bytes >= 0xc0) + (*bytes >= 0xe0) + (*bytes >= 0xf0);
    *code = more ? *bytes & (0x3f >> more) : *bytes;
    if (!more || *bytes > 0xf4 || available <= more)
        return *bytes < 0x80;
    for (size_t i = 1; i <= more; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3f);
    }
    bool is_surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < least[more] || *code > 0x10ffff || is_surrogate ? 0 : more + 1;
}

static uint32_t next_utf8(cursor *input) {
    uint32_t code;
    size_t length = basin_utf8_decode(input->at, (size_t)(input->end - input->at), &code);
    input->at += length;
    return length ? code : from_windows_1252(*input->at++);
}

static void append_utf8(basin_buffer *text, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    size_t more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    unsigned char bytes[4] = {(unsigned char)(leads[more] | code >> 6 * more)};
    for (size_t i = 1; i <= more; i++)
        bytes[i] = 0x80 | (code >> 6 * (more - i) & 0x3f);
    basin_buffer_append(text, bytes, more + 1);
}

/* Matrices are megabytes of plain ASCII, which needs no decoding. */
static bool copy_plain_run(cursor *input, basin_buffer *text) {
    const unsigned char *start = input->at;
    while (input->at < input->end && *input->at && *input->at < 0x80 && *input->at != '\r')
        input->at++;
    basin_buffer_append(text, start, (size_t)(input->at - start));
    return input->at > start;
}

static bool decode(cursor *input, basin_buffer *text) {
    uint32_t previous = 0;
    while (input->at < input->end) {
        if (input->encoding == UTF8 && previous != '\r' && copy_plain_run(input, text))
            continue;
        uint32_t code = input->encoding == UTF8 ? next_utf8(input) : next_utf16(input);
        if (!code)
            return false;
        if (code == 0xfffe || code == 0xffff) /* no characters, and refused by YAML */
            code = REPLACEMENT_CHARACTER;
        /* Marks turn up in the middle too, where files were joined. */
        if (code != BYTE_ORDER_MARK && !(code == '\n' && previous == '\r'))
            append_utf8(text, code == '\r' ? '\n' : code);
        previous = code;
    }
    return true;
}

basin_status basin_file_decode(const char *name, const char *bytes, size_t length,
                               basin_file **file, basin_error *error) {
    const unsigned char *start = (const unsigned char *)bytes;
    cursor input = {start, start + length, detect_encoding(start, length)};
    basin_buffer text = {0};
    bool is_text = decode(&input, &text);
    *file = NULL;
    if (is_text && !text.failed)
        *file = basin_file_create(name, basin_buffer_text(&text), text.length);
    basin_buffer_free(&text);
    if (!is_text)
        return BASIN_REFUSE(error, "%s holds binary data; expected text in UTF-8 or UTF-16", name);
    return *file ? BASIN_OK : BASIN_NO_MEMORY(error);
}

basin_status basin_file_adopt(const char *name, const char *bytes, size_t length, bool is_raw,
                              basin_file **file, basin_error *error) {
    /* No text has three NULs in a row, but short gzip and NumPy files can lack them too. */
    bool is_binary = is_raw || (length >= 2 && memcmp(bytes, "\x1f\x8b", 2) == 0) ||
                     memmem(bytes, length, "\0\0\0", 3) ||
                     (length >= 6 && memcmp(bytes, "\x93NUMPY", 6) == 0);
    basin_status status =
        is_binary ? BASIN_BAD_INPUT : basin_file_decode(name, bytes, length, file, error);
    if (status != BASIN_BAD_INPUT)
        return status;
    *file = basin_file_create(name, bytes, length);
    return *file ? BASIN_OK : BASIN_NO_MEMORY(error);
}

bool basin_file_is_text(const basin_file *file) {
    const unsigned char *bytes = (const unsigned char *)file->text;
    uint32_t code;
    for (size_t at = 0, length; at < file->length; at += length) {
        length = bytes[at] < 0x80 ? 1 : basin_utf8_decode(bytes + at, file->length - at, &code);
        if (!length || !bytes[at])
            return false;
    }
    return true;
}

basin_status basin_file_read(const char *path, size_t limit, basin_file **file,
                             basin_error *error) {
    basin_buffer bytes = {0};
    *file = NULL;
    basin_status status = basin_read_bytes(path, limit, &bytes, error);
    if (!status)
        status = basin_file_decode(path, basin_buffer_text(&bytes), bytes.length, file, error);
    basin_buffer_free(&bytes);
    return status;
}

basin_file *basin_file_create(const char *name, const char *text, size_t length) {
    basin_file *file = basin_allocate(1, sizeof *file);
    if (!file)
        return NULL;
    *file = (basin_file){strdup(name), basin_allocate(length + 1, 1), length};
    if (!file->name || !file->text) {
        basin_file_free(file);
        return NULL;
    }
    memcpy(file->text, text, length);
    return file;
}

void basin_file_free(basin_file *file) {
    if (!file)
        return;
    free(file->name);
    free(file->text);
    free(file);
}
