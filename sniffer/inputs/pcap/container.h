/* The two file formats that hold packets. */
#pragma once

#include "sniffer/inputs/stream/stream.h"

/* The options of a pcapng's block, not yet parsed. */
struct options {
    const uint8_t *bytes;
    size_t length;
    bool big_endian;
};

struct option_value {
    unsigned code;
    const uint8_t *bytes;
    size_t length;
};

/* Takes the first option out. Returns false if there is none. */
bool next_option(struct options *options, struct option_value *option);

struct packet {
    int link_type;
    struct chunk chunk;
    size_t missing; /* bytes that the snap length cut off */
    uint32_t interface;
    bool has_siblings; /* the file describes other serial interfaces too */
    bool is_untimed;   /* its time is that of the packet before it, or 0 */
    struct options options;
};

/* Returns false when no more is wanted. */
typedef bool packet_handler(void *context, const struct packet *packet);

enum ending { ENDING_CLEAN, ENDING_UNWANTED, ENDING_CUT, ENDING_DAMAGED };

/* Leaves the reason for ENDING_DAMAGED in `damage`. */
typedef enum ending container_reader(struct stream *stream, packet_handler *handler, void *context,
                                     struct error *damage);

/* Each of these stops at the header of another file. */
container_reader read_pcap, read_pcapng;

/* Reads files of either kind that were joined with cat. */
container_reader read_containers;

/* The reader for the file whose header the stream has come to, or NULL. */
container_reader *container_at(struct stream *stream);

bool is_serial_link_type(int link_type);

#define PCAPNG_MAGIC "\n\r\r\n"
