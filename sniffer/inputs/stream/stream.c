#include "sniffer/inputs/stream/stream.h"

#include "sniffer/system/clock.h"
#include "sniffer/system/messages.h"
#include "sniffer/system/stop.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_to_read(struct error *error, const char *name, int cause)
{
    const char *cure = cause == ENOENT   ? "; check the name"
                       : cause == EACCES ? "; check its owner and mode with ls -l"

                                         : "";
    return fail(error, "cannot read %s: %s%s", name, strerror(cause), cure);
}

struct stream *stream_open(const char *path, const struct file_options *options,
                           struct intake *intake, struct error *error)
{
    bool is_stdin = strcmp(path, "-") == 0;
    const char *name = is_stdin ? "standard input" : path;
    int fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0) {
        fail_to_read(error, name, errno);
        return NULL;
    }
    struct stat status;
    struct stream *stream = allocate(1, sizeof *stream);
    stream->name = name;
    stream->options = options;
    stream->intake = intake;
    stream->data = stream->window;
    stream->fd = fd;
    stream->series = options->series ? options->series : &stream->own_series;
    stream_next_file(stream);
    stream->is_pipe = fstat(fd, &status) != 0 || !S_ISREG(status.st_mode);
    if (isatty(STDERR_FILENO) && (options->prints_at_end || !isatty(STDOUT_FILENO)))
        progress_start(&stream->progress, stream->is_pipe ? 0 : status.st_size);
    return stream;
}

void file_series_end(struct file_series *series)
{
    if (series->carriers)
        series->free_carriers(series->carriers);
}

bool stream_close(struct stream *stream, struct error *error)
{
    bool ok = !*stream->failure.message;
    if (!ok)
        *error = stream->failure;
    if (stream->decompressor && !decompressor_is_at_end(stream->decompressor) && stream->ended)
        stream_say_cut(stream, "");
    file_series_end(&stream->own_series);
    decompressor_free(stream->decompressor);
    free(stream->packed_window);
    progress_erase(&stream->progress);
    close(stream->fd);
    free(stream);
    return ok;
}

static void stop_unless(struct stream *stream, bool wanted)
{
    if (!wanted)
        stream->ended = stream->stopped = true;
}

static bool can_read(const struct stream *stream, int patience_ms)
{
    struct pollfd watched[] = {{stream->fd, POLLIN, 0}, {stop_fd(), POLLIN, 0}};
    return !stream->is_pipe || stream->ended || poll(watched, COUNT_OF(watched), patience_ms) > 0;
}

bool stream_is_ready(const struct stream *stream, int patience_ms)
{
    return stream->packed.length || stream->filled_window || can_read(stream, patience_ms);
}

static void wait_for_pipe(struct stream *stream)
{
    if (stream->before_waiting && !can_read(stream, 0))
        stream->before_waiting(stream->waiting_context);
    for (int patience_ms = 0; !can_read(stream, patience_ms);) {
        int64_t wake_ns = NEVER;
        if (stream->begun)
            stop_unless(stream, stream->intake->idle(stream->intake, NO_TIME, &wake_ns));
        patience_ms =
            wake_ns == NEVER ? -1 : (int)(elapsed_ns(clock_now_ns(), wake_ns) / NS_PER_MS) + 1;
    }
}

/* Returns 0 at the end. */
static size_t read_some(struct stream *stream, uint8_t *buffer, size_t capacity)
{
    for (wait_for_pipe(stream); !stream->ended && !stop_requested(); wait_for_pipe(stream)) {
        ssize_t count = read(stream->fd, buffer, capacity);
        if (count > 0) {
            progress_add(&stream->progress, count);
            return count;
        }
        if (count < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (count < 0)
            fail_to_read(&stream->failure, stream->name, errno);
        break;
    }
    stream->ended = true; /* after Ctrl-C too, so that what was read is still passed on */
    return 0;
}

static void set_packed(struct stream *stream, size_t length)
{
    stream->packed = (struct stretch){stream->packed_window, length};
    stream->emptied_file = !stream->is_pipe && length < STREAM_WINDOW;
}

static size_t unpack_some(struct stream *stream, uint8_t *buffer, size_t capacity)
{
    struct stretch room = {buffer, capacity};
    struct error damage;
    while (room.length == capacity && !*stream->failure.message && !stream->stopped) {
        if (!stream->packed.length && !stream->filled_window) {
            /* A capture that still runs has since written over the end that was read. */
            if (stream->emptied_file && decompressor_is_at_end(stream->decompressor))
                break;
            set_packed(stream, read_some(stream, stream->packed_window, STREAM_WINDOW));
            if (!stream->packed.length)
                break;
        }
        if (!decompress(stream->decompressor, &stream->packed, &room, &damage))
            error_set(&stream->failure, "cannot read %s to its end: %s", stream->name,
                      damage.message);
        stream->filled_window = !room.length;
    }
    stream->ended = room.length == capacity || stream->stopped;
    return capacity - room.length;
}

bool stream_fill(struct stream *stream)
{
    stream->data = memmove(stream->window, stream->data, stream->length);
    if (stream->length == STREAM_WINDOW || stream->ended)
        return false;
    size_t count = (stream->decompressor ? unpack_some : read_some)(
        stream, stream->window + stream->length, STREAM_WINDOW - stream->length);
    stream->length += count;
    return count;
}

void stream_decompress(struct stream *stream, enum compression compression)
{
    stream->decompressor = decompressor_new(compression);
    stream->packed_window = memcpy(allocate(STREAM_WINDOW, 1), stream->data, stream->length);
    set_packed(stream, stream->length);
    stream->length = 0;
    stream->ended = false;
}

bool stream_await(struct stream *stream, size_t length)
{
    while (stream->length < length && stream_fill(stream))
        continue;
    return stream->length >= length;
}

bool stream_discard(struct stream *stream, uint64_t length)
{
    while (length > stream->length) {
        length -= stream->length;
        stream_take(stream, stream->length);
        if (!stream_fill(stream))
            return false;
    }
    stream_take(stream, (size_t)length);
    return true;
}

static void begin_series(struct file_series *series, enum timing timing, const struct line *line)
{
    series->begun = true;
    series->timing = timing;
    series->line = line ? *line : (struct line){0};
}

/* One framer takes the bytes of all files, and it was set up for the first. */
static void check_fit(struct stream *stream, enum timing timing, const struct line *line)
{
    const struct file_series *series = stream->series;
    bool fits_timing =
        timing == series->timing || (timing > series->timing && series->timing >= TIMING_COARSE);
    bool fits_line = !line || !series->line.baud || memcmp(line, &series->line, sizeof *line) == 0;
    if (!fits_timing || !fits_line)
        error_set(&stream->failure, "%s has %s than the files before it; read it on its own",
                  stream->name, fits_timing ? "other line settings" : "another kind of times");
    stop_unless(stream, fits_timing && fits_line);
}

void stream_begin(struct stream *stream, enum timing timing, const struct line *line)
{
    if (stream->begun)
        return;
    stream->begun = true;
    if (stream->series->begun) {
        check_fit(stream, timing, line);
    } else {
        begin_series(stream->series, timing, line);
        stop_unless(stream, stream->intake->begin(stream->intake, timing, line));
    }
}

void stream_begin_interface(struct stream *stream, enum timing timing, const struct line *line)
{
    stream->begun = true;
    if (!stream->series->begun)
        begin_series(stream->series, timing, line);
    if (!stream->stopped)
        stop_unless(stream, stream->intake->begin(stream->intake, timing, line));
}

static void pass_hole(struct stream *stream, int64_t time_ns, const char *hole)
{
    if (hole)
        stream_pass_interruption(stream, time_ns, hole);
}

void stream_pass_chunk(struct stream *stream, const struct chunk *chunk)
{
    if (chunk->length)
        pass_hole(stream, chunk->time_ns, hole_before_chunk(&stream->series->continuity, chunk));
    if (!stream->stopped && (chunk->length || chunk->connection))
        stop_unless(stream, stream->intake->chunk(stream->intake, chunk));
}

void stream_pass_record(struct stream *stream, struct exported_pdu *exported)
{
    stream->begun = true;
    if (!stream->series->begun)
        begin_series(stream->series, exported->trace.timing, &exported->trace.line);
    pass_hole(stream, exported->record.start_ns,
              hole_before_record(&stream->series->continuity, exported));
    if (!stream->stopped)
        stop_unless(stream, stream->intake->record(stream->intake, exported));
}

void stream_pass_interface(struct stream *stream, const struct bus_origin *origin)
{
    struct bus_origin *last = &stream->series->origin;
    if (stream->stopped ||
        (origin->interface == last->interface && origin->has_siblings == last->has_siblings))
        return;
    *last = *origin;
    stop_unless(stream, stream->intake->interface(stream->intake, origin));
}

void stream_next_file(struct stream *stream)
{
    continuity_next_file(&stream->series->continuity);
    stream_pass_interface(stream, &(struct bus_origin){0});
}

void stream_pass_interruption(struct stream *stream, int64_t time_ns, const char *what)
{
    if (!stream->stopped && stream->begun)
        stop_unless(stream, stream->intake->interruption(stream->intake, time_ns, what));
}

void stream_pass_mark(struct stream *stream, const struct mark *mark)
{
    if (!stream->stopped && stream->intake->mark)
        stop_unless(stream, stream->intake->mark(stream->intake, mark));
}

static bool was_read_to_end(const struct stream *stream)
{
    return !*stream->failure.message && !stream->stopped;
}

void stream_say_recognised(struct stream *stream, const char *description)
{
    progress_erase(&stream->progress);
    if (was_read_to_end(stream) &&
        !stream->series->is_quiet) /* else its counts are of a part only */
        say("read %s as %s", stream->name, description);
}

void stream_say_cut(struct stream *stream, const char *where)
{
    struct error cut;
    if (stream->was_cut || !was_read_to_end(stream) || stop_requested())
        return;
    stream->was_cut = true;
    error_set(&cut, "%s is cut off%s; everything before the cut was read", stream->name, where);
    say("warning: %s", cut.message);
    if (!*stream->series->cut.message)
        stream->series->cut = cut;
}
