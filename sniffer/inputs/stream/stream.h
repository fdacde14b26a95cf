/* A file or a pipe, read through a window of fixed size, so that it can be looked at before it is
 * taken. */
#pragma once

#include "decoders/base/error.h"
#include "sniffer/inputs/intake.h"
#include "sniffer/inputs/stream/continuity.h"
#include "sniffer/inputs/stream/decompressor.h"
#include "sniffer/inputs/stream/progress.h"

#define STREAM_WINDOW ((size_t)256 * 1024)

/* What the files that are read as one hand on to each other. Zero it first. */
struct file_series {
    struct continuity continuity;
    bool begun; /* the intake has had begin() or record() */
    enum timing timing;
    struct line line; /* all zero if the files do not state it */
    struct bus_origin origin;
    bool is_quiet;             /* about what each file was read as */
    struct error cut;          /* the first file that ended too soon, in words; else empty */
    struct carriers *carriers; /* what is known of USB devices and connections, or NULL */
    void (*free_carriers)(struct carriers *carriers);
};

/* After the last file. */
void file_series_end(struct file_series *series);

/* What text logs hold besides their bytes. */
struct log_summary {
    uint64_t unused_lines; /* see struct source */
};

struct file_options {
    const char *format;         /* --input-format, or NULL to guess */
    struct line line;           /* for inputs whose times need a character's length */
    bool line_given;            /* by the user; else `line` is the default */
    bool prints_at_end;         /* nothing goes to stdout meanwhile, so progress cannot garble it */
    struct file_series *series; /* or NULL for a file on its own */
    bool is_one_of_several;     /* so it may hold nothing but other traffic */
    bool lists_unused_lines;
    struct log_summary *summary; /* is added to; may be NULL */
};

struct stream {
    const char *name; /* for messages */
    const struct file_options *options;
    struct intake *intake;
    const uint8_t *data; /* read and not yet taken */
    size_t length;
    bool begun;   /* the intake has had begin() or record() */
    bool ended;   /* no more will be read */
    bool stopped; /* no more is wanted, so what is left is no fault of the input */

    int fd;
    struct error failure; /* empty unless a read failed */
    bool is_pipe;
    struct progress progress;
    struct file_series *series;
    struct file_series own_series;
    bool was_cut;
    void (*before_waiting)(void *context); /* for a reader that holds data back; may be NULL */
    void *waiting_context;
    struct decompressor *decompressor; /* or NULL */
    uint8_t *packed_window;
    struct stretch packed; /* read and not yet unpacked */
    bool emptied_file;     /* by the last read of `packed` */
    bool filled_window;    /* so the decompressor may hold more */
    uint8_t window[STREAM_WINDOW];
};

/* `path` "-" is stdin. */
struct stream *stream_open(const char *path, const struct file_options *options,
                           struct intake *intake, struct error *error);

/* Fails if a read did. */
bool stream_close(struct stream *stream, struct error *error);

/* From here on, `data` is what the bytes unpack to. */
void stream_decompress(struct stream *stream, enum compression compression);

/* Waits for more data. Returns false at the end, and when the window is full. */
RARE bool stream_fill(struct stream *stream);

/* Waits until `length` bytes are there. Returns false if they do not come. */
bool stream_await(struct stream *stream, size_t length);

/* Whether stream_fill() would return at once, after waiting up to `patience_ms` for that. */
bool stream_is_ready(const struct stream *stream, int patience_ms);

static inline void stream_take(struct stream *stream, size_t count)
{
    stream->data += count;
    stream->length -= count;
}

/* Takes bytes that may be yet to come. Returns false if they do not. */
bool stream_discard(struct stream *stream, uint64_t length);

/* These pass things on to the intake, and stop the stream when it wants no more. Only the first
 * call of stream_begin() counts. */
void stream_begin(struct stream *stream, enum timing timing, const struct line *line);
void stream_pass_chunk(struct stream *stream, const struct chunk *chunk);
void stream_pass_record(struct stream *stream, struct exported_pdu *exported);
void stream_pass_interface(struct stream *stream, const struct bus_origin *origin);
void stream_pass_interruption(struct stream *stream, int64_t time_ns, const char *what);
void stream_pass_mark(struct stream *stream, const struct mark *mark);

/* As stream_begin(), for the current interface alone. Every call counts. */
void stream_begin_interface(struct stream *stream, enum timing timing, const struct line *line);

/* What follows is another file, which was joined to this one with cat. */
void stream_next_file(struct stream *stream);

/* Says "read NAME as ...", in place of the progress line. */
void stream_say_recognised(struct stream *stream, const char *description);

/* Warns that the input ends too soon, unless that has another cause. `where` may be empty. */
void stream_say_cut(struct stream *stream, const char *where);
