#include "sniffer/outputs/recording/gzip_stream.h"

#include "decoders/base/basics.h"
#include "sniffer/system/spool.h"
#include "sniffer/system/stdio_extras.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#define GZIP_WINDOW_BITS (MAX_WBITS + 16) /* the 16 asks for gzip's header */
#define MEMORY_LEVEL 8                    /* zlib's default */
#define PIECE_BYTES (128 << 10)

/* An empty last block (2), the CRC (4) and the length (4). The next write goes over it. */
struct trailer {
    uint8_t bytes[10];
};

struct gzip_stream {
    FILE *file;
    bool is_regular;
    off_t trailer_at;
    struct trailer trailer;
    z_stream zlib;
    uint8_t packed[PIECE_BYTES + sizeof(struct trailer)];
};

static struct trailer trailer_of(const z_stream *zlib)
{
    struct trailer trailer = {{3, 0}};
    for (size_t i = 0; i < 4; i++) {
        trailer.bytes[2 + i] = (uint8_t)(zlib->adler >> 8 * i);
        trailer.bytes[6 + i] = (uint8_t)(zlib->total_in >> 8 * i);
    }
    return trailer;
}

/* These return 0 or an errno. */
static int put(const struct gzip_stream *self, const void *bytes, size_t length)
{
    return write_fully(fileno(self->file), bytes, length);
}

/* The trailer goes in the same write, so that no kill comes between. */
static int put_packed(struct gzip_stream *self)
{
    int cause = 0;
    for (bool is_last = false; !is_last && !cause;) {
        self->zlib.next_out = self->packed;
        self->zlib.avail_out = PIECE_BYTES;
        deflate(&self->zlib, Z_SYNC_FLUSH);
        size_t length = PIECE_BYTES - self->zlib.avail_out;
        is_last = length < PIECE_BYTES;
        struct trailer trailer = trailer_of(&self->zlib);
        memcpy(self->packed + length, &trailer, sizeof trailer);
        cause =
            put(self, self->packed, length + (is_last && self->is_regular ? sizeof trailer : 0));
    }
    return cause;
}

static void restore_trailer(const struct gzip_stream *self)
{
    int fd = fileno(self->file);
    if (ftruncate(fd, self->trailer_at) == 0 && self->trailer_at &&
        lseek(fd, self->trailer_at, SEEK_SET) >= 0)
        put(self, &self->trailer, sizeof self->trailer);
}

static ssize_t write_gzip(void *cookie, const char *bytes, size_t length)
{
    struct gzip_stream *self = cookie;
    self->zlib.next_in = (const Bytef *)bytes;
    self->zlib.avail_in = (uInt)length;
    if (self->is_regular)
        lseek(fileno(self->file), self->trailer_at, SEEK_SET);
    int cause = put_packed(self);
    if (cause) {
        restore_trailer(self);
        errno = cause;
        return 0;
    }
    self->trailer = trailer_of(&self->zlib);
    self->trailer_at = lseek(fileno(self->file), 0, SEEK_CUR) - (off_t)sizeof self->trailer;
    return (ssize_t)length;
}

static int close_gzip(void *cookie)
{
    struct gzip_stream *self = cookie;
    bool ok = self->is_regular || put(self, &self->trailer, sizeof self->trailer) == 0;
    ok = fclose(self->file) == 0 && ok;
    deflateEnd(&self->zlib);
    free(self);
    return ok ? 0 : EOF;
}

FILE *gzip_stream_over(FILE *file, bool is_regular)
{
    struct gzip_stream *self = allocate(1, sizeof *self);
    self->file = file;
    self->is_regular = is_regular;
    FILE *stream = NULL;
    if (deflateInit2(&self->zlib, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW_BITS, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) == Z_OK)
        stream = stdio_open_writer(self, write_gzip, close_gzip);
    if (!stream)
        close_gzip(self);
    return stream;
}
