/* Packets are read where they lie in the stream. libpcap would copy each twice, which takes a
 * quarter of the reader's time, and cannot stop at a second file that was joined on with cat. */
#include "sniffer/inputs/pcap/container.h"

#include <inttypes.h>
#include <pcap/dlt.h>

/* Magic (4), version (2, 2), unused (8), snap length (4), flags (2) and link type (2) as one. */
#define FILE_HEADER 24
#define LINK_TYPE_AT 20
#define NANOSECOND_MAGIC 0xa1b23c4d

/* Seconds (4), their fraction (4), bytes saved (4), bytes there were (4). */
#define PACKET_HEADER 16

/* No program saves more, so a greater length is damage. */
#define SAVED_MAX (256 << 10)
#define USBPCAP_SAVED_MAX (1 << 20)

struct reader {
    bool big_endian;
    int64_t tick_ns;
};

static uint32_t number_at(const struct reader *reader, const uint8_t *bytes)
{
    return (uint32_t)uint_at(bytes, 4, reader->big_endian);
}

static int64_t time_of(const struct reader *reader, const uint8_t *header)
{
    int64_t fraction_ns = smaller(number_at(reader, header + 4) * reader->tick_ns, NS_PER_S - 1);
    return smaller(number_at(reader, header) * NS_PER_S + fraction_ns, TIME_MAX);
}

static enum ending read_all(const struct reader *reader, int link_type, struct stream *stream,
                            packet_handler *handler, void *context, struct error *damage)
{
    struct packet packet = {.link_type = link_type};
    while (!container_at(stream)) {
        if (!stream_await(stream, PACKET_HEADER))
            return stream->length ? ENDING_CUT : ENDING_CLEAN;
        uint32_t saved = number_at(reader, stream->data + 8);
        uint32_t original = number_at(reader, stream->data + 12);
        if (saved > (link_type == DLT_USBPCAP ? USBPCAP_SAVED_MAX : SAVED_MAX)) {
            error_set(damage, "a packet claims to be %" PRIu32 " bytes long", saved);
            return ENDING_DAMAGED;
        }
        packet.chunk.time_ns = time_of(reader, stream->data);
        stream_take(stream, PACKET_HEADER);
        /* No serial packet is longer than the window, so a longer one is read only in part. */
        packet.chunk.length = smaller(saved, STREAM_WINDOW);
        packet.missing = larger(saved, original) - packet.chunk.length;
        if (!stream_await(stream, packet.chunk.length))
            return ENDING_CUT;
        packet.chunk.bytes = stream->data;
        if (!handler(context, &packet))
            return ENDING_UNWANTED;
        if (!stream_discard(stream, saved))
            return ENDING_CUT;
    }
    return ENDING_CLEAN;
}

enum ending read_pcap(struct stream *stream, packet_handler *handler, void *context,
                      struct error *damage)
{
    if (!stream_await(stream, FILE_HEADER)) {
        error_set(damage, "it ends inside its header");
        return ENDING_DAMAGED;
    }
    struct reader reader = {.big_endian = stream->data[0] == NANOSECOND_MAGIC >> 24};
    reader.tick_ns = number_at(&reader, stream->data) == NANOSECOND_MAGIC ? 1 : NS_PER_US;
    int link_type = (uint16_t)number_at(&reader, stream->data + LINK_TYPE_AT);
    stream_take(stream, FILE_HEADER);
    return read_all(&reader, link_type, stream, handler, context, damage);
}
