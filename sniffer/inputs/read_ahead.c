#include "sniffer/inputs/read_ahead.h"

#include "decoders/link/syntax.h"
#include "sniffer/system/stop.h"

#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>

#define WORTHWHILE_BYTES (4 << 20)
#define BATCH_BYTES (128 << 10)
#define BATCHES 16
#define BATCHES_PER_WAKEUP 8 /* waking the reader takes as long as a hundred records do */

/* A batch is a row of the reader's calls to the intake: each one of these, then its arguments. */
enum call { CALL_BEGIN, CALL_CHUNK, CALL_RECORD, CALL_INTERFACE, CALL_MARK, CALL_INTERRUPTION };

struct beginning {
    enum timing timing;
    struct line line; /* all zero for none */
};

/* What few records have, and the rest leave out. */
struct record_extras {
    bool trace;
    bool byte_flags;
    bool learned;
};

struct batch {
    uint8_t *bytes;
    size_t length;
    size_t capacity;
    bool is_last;
};

struct relay {
    struct intake intake;
    const char *path;
    const struct file_options *options;
    struct error *error;
    bool ok;
    atomic_bool unwanted;
    sem_t free;
    sem_t full;
    struct batch filling;
    size_t filled;
    struct batch batches[BATCHES];
};

static inline void put(struct relay *relay, const void *argument, size_t size)
{
    struct batch *batch = &relay->filling;
    if (batch->length + size > batch->capacity) {
        batch->capacity = batch->length + size + BATCH_BYTES / 2;
        batch->bytes = reallocate(batch->bytes, batch->capacity, 1);
    }
    memcpy(batch->bytes + batch->length, argument, size);
    batch->length += size;
}

static inline void put_string(struct relay *relay, const char *string)
{
    put(relay, string, strlen(string) + 1);
}

static inline const uint8_t *get(const uint8_t *at, void *argument, size_t size)
{
    memcpy(argument, at, size);
    return at + size;
}

static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0) /* a signal */
        continue;
}

/* In one copy: small writes to memory that the other core has read would each wait for it. */
static void hand_over(struct relay *relay)
{
    await(&relay->free);
    struct batch *slot = &relay->batches[relay->filled++ % BATCHES];
    struct batch *filled = &relay->filling;
    if (slot->capacity < filled->capacity)
        slot->bytes = reallocate(slot->bytes, slot->capacity = filled->capacity, 1);
    if (filled->length)
        memcpy(slot->bytes, filled->bytes, filled->length);
    slot->length = filled->length;
    slot->is_last = filled->is_last;
    filled->length = 0;
    sem_post(&relay->full);
}

static bool end_call(struct relay *relay)
{
    if (relay->filling.length < BATCH_BYTES)
        return true;
    hand_over(relay);
    return !relay->unwanted;
}

static struct relay *start_call(struct intake *intake, enum call call, const void *first,
                                size_t size)
{
    struct relay *relay = (struct relay *)intake;
    put(relay, &call, sizeof call);
    put(relay, first, size);
    return relay;
}

static bool put_begin(struct intake *intake, enum timing timing, const struct line *line)
{
    struct beginning beginning = {timing, line ? *line : (struct line){0}};
    return end_call(start_call(intake, CALL_BEGIN, &beginning, sizeof beginning));
}

static bool put_chunk(struct intake *intake, const struct chunk *chunk)
{
    struct relay *relay = start_call(intake, CALL_CHUNK, chunk, sizeof *chunk);
    put(relay, chunk->bytes, chunk->length);
    if (chunk->faulty)
        put(relay, chunk->faulty, chunk->length);
    return end_call(relay);
}

static const uint8_t *get_chunk(const uint8_t *at, struct chunk *chunk)
{
    at = get(at, chunk, sizeof *chunk);
    chunk->bytes = at;
    chunk->faulty = chunk->faulty ? (const bool *)at + chunk->length : NULL;
    return at + chunk->length * (chunk->faulty ? 2 : 1);
}

/* A record that is not yet paired has a head, flags for each byte, its frame and its PDU. */
#define FLAGS_AT offsetof(struct record, faulty)
#define FLAGS_SIZE (offsetof(struct record, frame) - FLAGS_AT)
#define TRACE_SIZE offsetof(struct exported_pdu, record)

static bool put_record(struct intake *intake, struct exported_pdu *exported)
{
    struct record *record = &exported->record;
    record_decode(record); /* here, since the main thread is the busier one */
    struct record_extras has = {exported->trace_changed,
                                record->notes & NOTE_UART_ERROR || record->blanks.any,
                                *exported->learned};
    struct relay *relay = start_call(intake, CALL_RECORD, &has, sizeof has);
    if (has.trace)
        put(relay, exported, TRACE_SIZE);
    put(relay, record, FLAGS_AT);
    if (has.byte_flags)
        put(relay, (const char *)record + FLAGS_AT, FLAGS_SIZE);
    put(relay, &record->frame, offsetof(struct frame, bytes) + record->frame.length);
    put(relay, &record->pdu, offsetof(struct pdu, bytes) + record->pdu.length);
    if (has.learned)
        put_string(relay, exported->learned);
    return end_call(relay);
}

static const uint8_t *get_record(const uint8_t *at, struct exported_pdu *exported)
{
    static const uint8_t no_flags[FLAGS_SIZE];
    struct record *record = &exported->record;
    struct record_extras has;
    at = get(at, &has, sizeof has);
    exported->trace_changed = false;
    if (has.trace)
        at = get(at, exported, TRACE_SIZE);
    at = get(at, record, FLAGS_AT);
    get(has.byte_flags ? at : no_flags, (char *)record + FLAGS_AT, FLAGS_SIZE);
    at = get(at + (has.byte_flags ? FLAGS_SIZE : 0), &record->frame, offsetof(struct frame, bytes));
    at = get(at, record->frame.bytes, record->frame.length);
    at = get(at, &record->pdu, offsetof(struct pdu, bytes));
    at = get(at, record->pdu.bytes, record->pdu.length);
    pdu_clear(&record->request);
    exported->learned[0] = '\0';
    return has.learned ? get(at, exported->learned, strlen((const char *)at) + 1) : at;
}

static bool put_interface(struct intake *intake, const struct bus_origin *origin)
{
    return end_call(start_call(intake, CALL_INTERFACE, origin, sizeof *origin));
}

static bool put_interruption(struct intake *intake, int64_t time_ns, const char *what)
{
    struct relay *relay = start_call(intake, CALL_INTERRUPTION, &time_ns, sizeof time_ns);
    put_string(relay, what);
    return end_call(relay);
}

static bool put_mark(struct intake *intake, const struct mark *mark)
{
    return end_call(start_call(intake, CALL_MARK, mark, sizeof *mark));
}

/* Makes the call at `*at`, and moves past it. */
static bool make_call(const uint8_t **at, struct intake *intake, struct exported_pdu *exported)
{
    enum call call;
    struct beginning beginning;
    struct chunk chunk;
    struct bus_origin origin;
    struct mark mark;
    int64_t time_ns;
    const uint8_t *arguments = get(*at, &call, sizeof call);
    switch (call) {
    case CALL_BEGIN:
        *at = get(arguments, &beginning, sizeof beginning);
        return intake->begin(intake, beginning.timing,
                             beginning.line.baud ? &beginning.line : NULL);
    case CALL_CHUNK:
        *at = get_chunk(arguments, &chunk);
        return intake->chunk(intake, &chunk);
    case CALL_RECORD:
        *at = get_record(arguments, exported);
        return intake->record(intake, exported);
    case CALL_INTERFACE:
        *at = get(arguments, &origin, sizeof origin);
        return intake->interface(intake, &origin);
    case CALL_MARK:
        *at = get(arguments, &mark, sizeof mark);
        return intake->mark(intake, &mark);
    default:
        arguments = get(arguments, &time_ns, sizeof time_ns);
        *at = arguments + strlen((const char *)arguments) + 1;
        return intake->interruption(intake, time_ns, (const char *)arguments);
    }
}

static void *run_reader(void *argument)
{
    struct relay *relay = argument;
    relay->ok = read_trace_file(relay->path, relay->options, &relay->intake, relay->error);
    relay->filling.is_last = true;
    hand_over(relay);
    return NULL;
}

/* A batch lies in the other core's cache, which is slow to reach. */
static void prefetch_later_calls(const uint8_t *at)
{
    const size_t distance = 1024, line = 64, lines_a_call = 4;
    for (size_t i = 0; i < lines_a_call; i++)
        __builtin_prefetch(at + distance + i * line);
}

static void consume(struct relay *relay, struct intake *intake)
{
    struct exported_pdu *exported = allocate(1, sizeof *exported);
    struct batch batch = {0};
    for (size_t taken = 0; !batch.is_last; taken++) {
        await(&relay->full);
        batch = relay->batches[taken % BATCHES];
        for (const uint8_t *at = batch.bytes;
             !relay->unwanted && (size_t)(at - batch.bytes) < batch.length;) {
            prefetch_later_calls(at);
            if (!make_call(&at, intake, exported))
                relay->unwanted = true;
        }
        if ((taken + 1) % BATCHES_PER_WAKEUP == 0)
            for (size_t i = 0; i < BATCHES_PER_WAKEUP; i++)
                sem_post(&relay->free);
    }
    free(exported);
}

bool read_trace_file_ahead(const char *path, const struct file_options *options,
                           struct intake *intake, struct error *error)
{
    /* A regular file never waits, so there are no idle() calls to pass on. */
    struct relay relay = {.intake = {put_begin, put_chunk, put_record, put_interface, NULL,
                                     put_interruption, put_mark},
                          .path = path,
                          .options = options,
                          .error = error};
    struct stat status;
    pthread_t reader;
    sem_init(&relay.free, 0, BATCHES);
    sem_init(&relay.full, 0, 0);
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size < WORTHWHILE_BYTES || !start_background_thread(&reader, run_reader, &relay))
        return read_trace_file(path, options, intake, error);
    consume(&relay, intake);
    pthread_join(reader, NULL);
    free(relay.filling.bytes);
    for (size_t i = 0; i < BATCHES; i++)
        free(relay.batches[i].bytes);
    return relay.ok;
}
