#include "decoders/bus/bus.h"

#include <stdlib.h>

static void store_maps(struct bus *bus)
{
    struct text maps = text_in(bus->trace.maps, sizeof bus->trace.maps);
    decoder_store(bus->setup.decoder, &maps);
    bus->revision++;
}

static void take_map_news(void *context, const char *news)
{
    struct bus *bus = context;
    if (bus->setup.map_news)
        bus->setup.map_news(bus, news);
}

static void take_record(void *context, const struct record *record)
{
    struct bus *bus = context;
    struct record doubted;
    if (bus->stored.is_doubtful && record->request_number) {
        record_copy(&doubted, record);
        doubted.notes |= NOTE_DOUBTFUL;
        record = &doubted;
    }
    if (bus->chooser && chooser_follow(bus->chooser, record))
        store_maps(bus);
    decoder_resume(bus->setup.decoder, record, bus->stored.learned);
    bus->stored.is_doubtful = false;
    bus->stored.learned[0] = '\0';
    if (bus->setup.filter)
        record = bus->setup.filter(bus, record);
    bus->setup.record(bus, record, decoder_decode(bus->setup.decoder, record));
}

static void take_transaction(void *context, const struct transaction *transaction)
{
    struct bus *bus = context;
    if (bus->setup.transaction)
        bus->setup.transaction(bus, transaction);
}

struct bus *bus_new(const struct bus_setup *setup)
{
    struct bus *bus = allocate(1, sizeof *bus);
    bus->setup = *setup;
    bus->pairing = pairing_new((struct listener){take_record, take_transaction, bus}, setup->number,
                               setup->record_count);
    bus->chooser = chooser_new(setup->decoder, take_map_news, bus);
    return bus;
}

void bus_free(struct bus *bus)
{
    chooser_free(bus->chooser);
    link_free(bus->link);
    pairing_free(bus->pairing);
    free(bus);
}

static bool traces_equal(const struct trace *a, const struct trace *b)
{
    return memcmp(&a->line, &b->line, sizeof a->line) == 0 && a->timing == b->timing &&
           a->mode == b->mode && a->is_redacted == b->is_redacted && strcmp(a->maps, b->maps) == 0;
}

bool bus_set_trace(struct bus *bus, const struct trace *trace, struct error *warning)
{
    if (bus->link && traces_equal(trace, &bus->given))
        return true;
    bool ok =
        bus->setup.ignores_stored_maps || decoder_restore(bus->setup.decoder, trace->maps, warning);
    bus->trace = bus->given = *trace;
    store_maps(bus);
    if (bus->link)
        link_set_line(bus->link, &trace->line, trace->timing);
    else
        bus->link = link_new(&(struct link_setup){trace->line, trace->timing, trace->mode,
                                                  bus->setup.is_mode_given,
                                                  bus->setup.strict_timing, bus->pairing});
    return ok;
}

/* Another sniffer's packets say nothing of their line. */
static struct link *link_of(struct bus *bus)
{
    struct error none;
    if (!bus->link)
        bus_set_trace(bus, &(struct trace){DEFAULT_LINE, .timing = TIMING_COARSE}, &none);
    return bus->link;
}

void bus_feed(struct bus *bus, const struct chunk *chunk)
{
    link_feed(link_of(bus), chunk);
}

static void keep_stored(struct bus *bus, const struct record *record, const char *learned)
{
    bus->stored.number = record->original_number;
    bus->stored.is_doubtful = record->notes & NOTE_DOUBTFUL;
    struct text kept = text_in(bus->stored.learned, sizeof bus->stored.learned);
    if (*learned)
        text_add(&kept, learned);
}

/* The framer holds each chunk until the next, so what was stored with it has to wait too. */
static void frame_again(struct bus *bus, const struct record *record, const char *learned)
{
    bool faulty[RECORD_BYTES_MAX];
    struct chunk chunk = record_as_chunk(record, faulty);
    if (record->notes & NOTE_AFTER_HOLE || record->original_number != bus->stored.number + 1)
        bus_interrupt(bus);
    bus_feed(bus, &chunk);
    keep_stored(bus, record, learned);
}

bool bus_frames_again(const struct bus *bus, const struct record *record)
{
    if (record->notes & NOTE_REDACTED) /* its blanks would pass for data */
        return false;
    if (bus->setup.is_mode_given && bus->trace.mode != record->mode)
        return true;
    return bus->setup.strict_timing && record->mode == MODE_RTU;
}

void bus_pass(struct bus *bus, struct record *record, const char *learned)
{
    if (bus_frames_again(bus, record)) {
        frame_again(bus, record, learned);
        return;
    }
    if (bus->setup.strict_timing)
        bus_flush(bus);
    keep_stored(bus, record, learned);
    link_pass(link_of(bus), record);
}

void bus_add_frame(struct bus *bus, const uint8_t *bytes, size_t length)
{
    struct record record;
    record_init(&record, bytes, length);
    link_add_frame(link_of(bus), &record);
}

int64_t bus_tick(struct bus *bus, int64_t now_ns)
{
    int64_t wake_ns = link_tick(link_of(bus), now_ns);
    return wake_ns == NEVER ? pairing_tick(bus->pairing, now_ns) : wake_ns;
}

void bus_advance(struct bus *bus, int64_t now_ns)
{
    if (bus->link && now_ns != NO_TIME)
        link_tick(bus->link, now_ns);
}

void bus_flush(struct bus *bus)
{
    if (bus->link)
        link_flush(bus->link);
}

void bus_finish(struct bus *bus)
{
    if (bus->chooser)
        chooser_finish(bus->chooser);
}

void bus_interrupt(struct bus *bus)
{
    if (bus->link)
        link_interrupt(bus->link);
}
