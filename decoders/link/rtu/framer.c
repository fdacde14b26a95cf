#include "decoders/link/rtu/framer.h"

#include "decoders/link/rtu/cause.h"
#include "decoders/link/rtu/envelope.h"
#include "decoders/link/rtu/framing/live_flush.h"
#include "decoders/link/rtu/framing/unframed.h"
#include "decoders/link/rtu/solarman.h"
#include "decoders/link/syntax.h"

#include <stdlib.h>

#define TICK_NS (10 * NS_PER_MS)

/* Damage is held until it is this long, so that a damaged frame in it is seen whole. */
#define DAMAGE_HELD (2 * FRAME_MAX)

/* A stray byte makes strays "common" for this many frames. */
#define STRAY_MEMORY 64

struct framer {
    struct framer_setup setup;
    struct pairing *pairing;
    struct window window;
    struct damage_context damage_context;
    struct envelopes envelopes;
    size_t damage; /* bytes at the window's start at which no frame begins */
    unsigned stray_credit;
    unsigned zero_tails;    /* frames in a row, without a layout, that ended in 00 */
    uint64_t intact_frames; /* since the window was lent */
    int64_t tick_due_ns;
};

struct framer *framer_new(const struct framer_setup *setup)
{
    struct framer *framer = allocate(1, sizeof *framer);
    framer->setup = *setup;
    framer->pairing = setup->pairing;
    window_init(&framer->window, &setup->line, setup->timing);
    return framer;
}

void framer_free(struct framer *framer)
{
    free(framer);
}

static size_t held(const struct framer *framer)
{
    return framer->window.end - framer->window.start;
}

static struct search search_of(const struct framer *framer)
{
    return (struct search){&framer->window, framer->pairing, framer->stray_credit > 0};
}

static void deliver(struct framer *framer, struct record *record)
{
    note_hole(framer->pairing, record);
    record_decode(record);
    envelopes_note(&framer->envelopes, record);
    if (record->notes & NOTE_ENVELOPE)
        record->cause = CAUSE_ENVELOPE;
    else
        find_cause(&framer->damage_context, framer->pairing, &framer->setup.line, record);
    pairing_add(framer->pairing, record);
}

static void emit_frame(struct framer *framer, size_t length)
{
    struct window *window = &framer->window;
    struct candidate candidate = window_candidate(window, window->start, length);
    struct record record;
    window_take(window, length, true, &record);
    classify_frame(framer->pairing, &candidate, &record);
    framer->intact_frames++;
    if (framer->stray_credit)
        framer->stray_credit--;
    deliver(framer, &record);
}

static void emit_envelope(struct framer *framer, size_t length)
{
    for (struct record record; length; length -= record.frame.length) {
        window_take(&framer->window, smaller(length, FRAME_MAX), false, &record);
        record.notes |= NOTE_ENVELOPE;
        if (solarman_is_empty_reply(record.frame.bytes, record.frame.length))
            record.notes |= NOTE_TIMED_OUT;
        deliver(framer, &record);
    }
}

/* Emits one record from the start of the damage. Returns its length. */
static size_t emit_some_damage(struct framer *framer, size_t length, bool frame_follows)
{
    size_t envelope = solarman_length(&framer->envelopes, &framer->window, &length);
    emit_envelope(framer, envelope);
    if (envelope)
        return envelope;
    struct search search = search_of(framer);
    struct unframed piece = next_unframed(&search, length);
    struct record record;
    window_take(&framer->window, piece.noise ? piece.noise : piece.damage.length, false, &record);
    if (!piece.noise) {
        record.kind = KIND_CORRUPT;
        record.role = piece.damage.role;
        record.notes |= piece.damage.notes;
    } else if (piece.only_strays) {
        framer->stray_credit = STRAY_MEMORY;
    } else if (frame_follows && piece.noise == length && framer->pairing->records == 0) {
        record.notes |= NOTE_MID_FRAME;
    }
    deliver(framer, &record);
    return record.frame.length;
}

/* `frame_length` is of the frame that follows, or 0. */
static void emit_damage(struct framer *framer, size_t length, size_t frame_length)
{
    struct envelope_ends ends =
        find_envelope_ends(&framer->envelopes, &framer->window, length, frame_length);
    emit_envelope(framer, ends.trailer);
    for (length -= ends.trailer + ends.header; length;)
        length -= emit_some_damage(framer, length, frame_length);
    emit_envelope(framer, ends.header);
    framer->damage = 0;
}

static void emit_find(struct framer *framer, size_t at, struct find find)
{
    /* A stray 00 after every frame would otherwise pass for the end of every CRC. */
    bool zero_tail = !find.has_layout && framer->window.bytes[at + find.length - 1] == 0;
    framer->zero_tails = zero_tail ? framer->zero_tails + 1 : 0;
    if (framer->zero_tails >= 2)
        framer->stray_credit = STRAY_MEMORY;
    emit_damage(framer, at - framer->window.start, find.length);
    emit_frame(framer, find.length);
}

/* Decides what no further byte can change; with `final`, everything. */
static void settle(struct framer *framer, bool final)
{
    while (held(framer) > framer->damage) {
        struct search search = search_of(framer);
        size_t sure = framer->damage ? 0 : find_sure_frame(&search);
        if (sure) {
            emit_frame(framer, sure);
            continue;
        }
        if (!final && held(framer) - framer->damage < SEARCH_LOOKAHEAD)
            return;
        size_t at = framer->window.start + framer->damage;
        struct find find = find_frame(&search, at);
        if (find.length)
            emit_find(framer, at, find);
        else if (++framer->damage == DAMAGE_HELD)
            framer->damage -= emit_some_damage(framer, framer->damage, false);
    }
}

void framer_add_frame(struct framer *framer, struct record *record)
{
    const struct frame *frame = &record->frame;
    struct candidate candidate = {.bytes = frame->bytes,
                                  .length = frame->length,
                                  .pdu_length = frame->length - CRC_SIZE,
                                  .start_ns = record->start_ns,
                                  .blur_ns = record->blur_ns,
                                  .side = record->side};
    struct damage damage = {0};
    if (crc_holds(frame->bytes, frame->length) && frame->bytes[1] != 0)
        classify_frame(framer->pairing, &candidate, record);
    else
        damage = recognise_damage(framer->pairing, &candidate);
    if (damage.length) {
        record->kind = KIND_CORRUPT;
        record->role = damage.role;
        record->notes |= damage.length == frame->length ? damage.notes : 0;
    }
    deliver(framer, record);
}

static bool ends_by_the_book(const struct framer *framer, size_t at)
{
    const struct byte_info *info = framer->window.info + at;
    return info->starts_chunk && (framer->setup.timing != TIMING_READS ||
                                  info->slack_ns >= line_frame_gap_ns(&framer->setup.line));
}

static void settle_by_silence(struct framer *framer, bool final)
{
    struct window *window = &framer->window;
    for (size_t length = 1; length <= held(framer); length++) {
        bool last = length == held(framer);
        if (length < FRAME_MAX &&
            (last ? !final : !ends_by_the_book(framer, window->start + length)))
            continue;
        struct record record;
        window_take(window, length, false, &record);
        framer_add_frame(framer, &record);
        length = 0;
    }
}

static void decide(struct framer *framer, bool final)
{
    (framer->setup.strict_timing ? settle_by_silence : settle)(framer, final);
}

struct window *framer_lend_window(struct framer *framer)
{
    framer->damage = framer->intact_frames = 0;
    return &framer->window;
}

uint64_t framer_decide(struct framer *framer)
{
    decide(framer, false);
    return framer->intact_frames;
}

void framer_feed(struct framer *framer, const struct chunk *chunk)
{
    for (size_t offset = 0; offset < chunk->length;) {
        offset += window_add(&framer->window, chunk, offset);
        decide(framer, false);
    }
}

void framer_flush(struct framer *framer)
{
    framer->window.closed = true;
    decide(framer, true);
    emit_damage(framer, framer->damage, 0);
}

void framer_pass(struct framer *framer, struct record *record)
{
    if (held(framer))
        framer_flush(framer);
    if (record->notes & NOTE_AFTER_HOLE)
        pairing_cut(framer->pairing);
    deliver(framer, record);
}

static void flush_due(struct framer *framer, int64_t now_ns)
{
    while (held(framer)) {
        struct search search = search_of(framer);
        size_t at;
        struct find find = due_frame(&search, framer->damage, now_ns, &at);
        if (!find.length) {
            size_t length = due_damage(&search, framer->damage, now_ns);
            if (length)
                emit_damage(framer, length, 0);
            return;
        }
        emit_find(framer, at, find);
        settle(framer, false);
    }
}

int64_t framer_tick(struct framer *framer, int64_t now_ns)
{
    struct window *window = &framer->window;
    if (!held(framer))
        return NEVER;
    if (now_ns < framer->tick_due_ns)
        return framer->tick_due_ns;
    int64_t quiet_ns = now_ns - larger(window->last_read_ns, 0);
    int64_t rest_ns = larger(SETTLE_NS, line_frame_gap_ns(&framer->setup.line));
    if (quiet_ns >= (framer->setup.strict_timing ? rest_ns : larger(GIVE_UP_NS, rest_ns))) {
        framer_flush(framer);
    } else if (!framer->setup.strict_timing) {
        window->closed = quiet_ns >= rest_ns;
        flush_due(framer, now_ns);
    }
    framer->tick_due_ns = now_ns + TICK_NS;
    return held(framer) ? framer->tick_due_ns : NEVER;
}
