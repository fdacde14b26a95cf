#include "sniffer/inputs/pcap/container.h"

#define PCAPNG_ORDER_AT 8

container_reader *container_at(struct stream *stream)
{
    /* With the major version, since a packet's time could be the magic number alone. */
    static const char pcap_starts[][7] = {"\xd4\xc3\xb2\xa1\2\0", "\x4d\x3c\xb2\xa1\2\0",
                                          "\xa1\xb2\xc3\xd4\0\2", "\xa1\xb2\x3c\x4d\0\2"};
    if (!stream_await(stream, 4))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(pcap_starts); i++)
        if (memcmp(stream->data, pcap_starts[i], 4) == 0 && stream_await(stream, 6) &&
            memcmp(stream->data, pcap_starts[i], 6) == 0)
            return read_pcap;
    /* Blank lines can start as a pcapng does, but do not go on with its byte-order mark. */
    bool is_pcapng = memcmp(stream->data, PCAPNG_MAGIC, 4) == 0 &&
                     stream_await(stream, PCAPNG_ORDER_AT + 4) &&
                     memchr(stream->data + PCAPNG_ORDER_AT, 0x1a, 4);
    return is_pcapng ? read_pcapng : NULL;
}

enum ending read_containers(struct stream *stream, packet_handler *handler, void *context,
                            struct error *damage)
{
    container_reader *reader = container_at(stream);
    if (!reader) {
        error_set(damage, "it does not start as one");
        return ENDING_DAMAGED;
    }
    enum ending ending = reader(stream, handler, context, damage);
    while (ending == ENDING_CLEAN && (reader = container_at(stream))) {
        stream_next_file(stream);
        ending = reader(stream, handler, context, damage);
    }
    return ending;
}
