/* libpcap refuses a pcapng whose interfaces differ in link type or snap length. Wireshark saves
 * those whenever it merged files or captured on two interfaces, so the format is read here. */
#include "sniffer/inputs/pcap/container.h"
#include "sniffer/inputs/pcap/pcapng_format.h"

#define INTERFACES_MAX 256
#define MICROSECONDS 6
#define POWER_OF_TWO 0x80 /* in a resolution, which is otherwise a power of ten */

struct interface {
    int link_type;
    uint64_t ticks_per_s;
    int64_t offset_s;
    uint32_t snap_length; /* 0 for none */
};

struct reader {
    bool big_endian;
    size_t interface_count;
    size_t serial_count;
    int64_t last_ns;
    struct interface interfaces[INTERFACES_MAX];
};

static uint64_t number_in(const struct reader *reader, const uint8_t *bytes, size_t width)
{
    return uint_at(bytes, width, reader->big_endian);
}

bool next_option(struct options *options, struct option_value *option)
{
    const uint8_t *at = options->bytes;
    if (options->length < OPTION_HEADER)
        return false;
    size_t room = options->length - OPTION_HEADER;
    *option =
        (struct option_value){(unsigned)uint_at(at, 2, options->big_endian), at + OPTION_HEADER,
                              smaller((int64_t)uint_at(at + 2, 2, options->big_endian), room)};
    size_t padded = smaller(padded_to_four(option->length), room);
    options->bytes = option->bytes + padded;
    options->length = room - padded;
    return true;
}

static uint64_t ticks_per_second(uint8_t resolution)
{
    uint64_t ticks = 1;
    for (unsigned i = 0; i < resolution % POWER_OF_TWO && ticks <= UINT64_MAX / 10; i++)
        ticks *= resolution & POWER_OF_TWO ? 2 : 10;
    return ticks;
}

static bool add_interface(struct reader *reader, const uint8_t *body, size_t length,
                          struct error *damage)
{
    if (length < 8)
        return fail(damage, "an interface's description is too short");
    if (reader->interface_count == INTERFACES_MAX)
        return fail(damage, "it has more than %d interfaces", INTERFACES_MAX);
    struct interface *added = &reader->interfaces[reader->interface_count++];
    *added = (struct interface){number_in(reader, body, 2), ticks_per_second(MICROSECONDS), 0,
                                number_in(reader, body + 4, 4)};
    reader->serial_count += is_serial_link_type(added->link_type);
    struct options options = {body + 8, length - 8, reader->big_endian};
    for (struct option_value option; next_option(&options, &option);) {
        if (option.code == OPTION_RESOLUTION && option.length == 1)
            added->ticks_per_s = ticks_per_second(*option.bytes);
        if (option.code == OPTION_TIME_OFFSET && option.length == 8)
            added->offset_s = (int64_t)number_in(reader, option.bytes, 8);
    }
    return true;
}

static int64_t time_of(const struct interface *interface, uint64_t ticks)
{
    uint64_t per_s = interface->ticks_per_s, rest = ticks % per_s;
    int64_t seconds = (int64_t)(ticks / per_s + (uint64_t)interface->offset_s);
    /* Exact where it fits; beyond that, a double is right to far less than a nanosecond. */
    uint64_t rest_ns = per_s <= UINT64_MAX / NS_PER_S
                           ? rest * NS_PER_S / per_s
                           : (uint64_t)((double)rest / (double)per_s * NS_PER_S + 0.5);
    return larger(0, smaller(seconds, TIME_MAX / NS_PER_S - 1)) * NS_PER_S +
           smaller(rest_ns, NS_PER_S - 1);
}

static bool open_packet(struct reader *reader, enum block_type type, const uint8_t *body,
                        size_t length, struct packet *packet, struct error *damage)
{
    bool is_simple = type == BLOCK_SIMPLE_PACKET;
    size_t header = is_simple ? 4 : 20;
    if (length < header)
        return fail(damage, "a packet's header is too short");
    uint64_t index = is_simple ? 0 : number_in(reader, body, type == BLOCK_OBSOLETE_PACKET ? 2 : 4);
    if (index >= reader->interface_count)
        return fail(damage, "a packet names an interface that is not described");
    const struct interface *interface = &reader->interfaces[index];
    uint64_t original = number_in(reader, body + header - 4, 4);
    uint64_t saved = !is_simple               ? number_in(reader, body + 12, 4)
                     : interface->snap_length ? (uint64_t)smaller(original, interface->snap_length)
                                              : original;
    if (!is_simple)
        reader->last_ns = time_of(interface, number_in(reader, body + 4, 4) << 32 |
                                                 number_in(reader, body + 8, 4));
    saved = smaller(saved, length - header);
    size_t options_at =
        is_simple ? length : (size_t)smaller(header + padded_to_four(saved), length);
    *packet = (struct packet){
        .link_type = interface->link_type,
        .chunk = {.time_ns = reader->last_ns, .bytes = body + header, .length = saved},
        .missing = original - smaller(saved, original),
        .interface = (uint32_t)index,
        .has_siblings = reader->serial_count > 1,
        .is_untimed = is_simple,
        .options = {body + options_at, length - options_at, reader->big_endian}};
    return true;
}

/* The length of the block that the stream starts with, or 0 if it cannot be that. */
static uint64_t open_block(struct reader *reader, const uint8_t *block, struct error *damage)
{
    if (number_in(reader, block, 4) == BLOCK_SECTION) {
        reader->big_endian = block[BLOCK_HEADER] == BYTE_ORDER_MAGIC >> 24;

        if (number_in(reader, block + BLOCK_HEADER, 4) != BYTE_ORDER_MAGIC)
            return fail(damage, "a section's header is not that of a pcapng");
    }
    uint64_t length = number_in(reader, block + 4, 4);
    if (length < BLOCK_OVERHEAD || length % 4)
        return fail(damage, "a block has an impossible length");
    return length;
}

enum ending read_pcapng(struct stream *stream, packet_handler *handler, void *context,
                        struct error *damage)
{
    struct reader reader = {0};
    for (bool is_first = true; stream_await(stream, BLOCK_OVERHEAD); is_first = false) {
        if (!is_first && container_at(stream))
            return ENDING_CLEAN;
        uint64_t length = open_block(&reader, stream->data, damage);
        /* No serial packet is as long as the window, so a longer block is read only in part. */
        size_t seen = smaller(length, STREAM_WINDOW);
        if (!length || !stream_await(stream, seen))
            return length ? ENDING_CUT : ENDING_DAMAGED;
        if (seen == length && number_in(&reader, stream->data + length - 4, 4) != length) {
            error_set(damage, "a block's two lengths differ");
            return ENDING_DAMAGED;
        }
        uint32_t type = number_in(&reader, stream->data, 4);
        const uint8_t *body = stream->data + BLOCK_HEADER;
        if (type == BLOCK_INTERFACE && !add_interface(&reader, body, seen - BLOCK_OVERHEAD, damage))
            return ENDING_DAMAGED;
        if (type == BLOCK_OBSOLETE_PACKET || type == BLOCK_SIMPLE_PACKET ||
            type == BLOCK_ENHANCED_PACKET) {
            struct packet packet;
            if (!open_packet(&reader, type, body, seen - BLOCK_OVERHEAD, &packet, damage))
                return ENDING_DAMAGED;
            if (!handler(context, &packet))
                return ENDING_UNWANTED;
        }
        if (!stream_discard(stream, length))
            return ENDING_CUT;
    }
    return stream->length ? ENDING_CUT : ENDING_CLEAN;
}
