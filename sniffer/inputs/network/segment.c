#include "sniffer/inputs/network/segment.h"

#include <netinet/in.h>
#include <pcap/dlt.h>
#include <string.h>

#define LINKTYPE_RAW 101 /* as files have it; some old ones have DLT_RAW */
#define NO_ETHERTYPE (-1)
#define ETHERTYPE_IPV4 0x0800
#define ETHERTYPE_IPV6 0x86dd
#define VLAN_TAG 4
#define IPV4_HEADER 20
#define IPV6_HEADER 40
#define TCP_HEADER 20
#define UDP_HEADER 8

static const struct link_header {
    int link_type;
    unsigned length;
    int ethertype_at;
} link_headers[] = {
    {DLT_EN10MB, 14, 12},        {DLT_LINUX_SLL, 16, 14},     {DLT_LINUX_SLL2, 20, 0},
    {DLT_NULL, 4, NO_ETHERTYPE}, {DLT_LOOP, 4, NO_ETHERTYPE}, {DLT_RAW, 0, NO_ETHERTYPE},
    {DLT_IPV4, 0, NO_ETHERTYPE}, {DLT_IPV6, 0, NO_ETHERTYPE}, {LINKTYPE_RAW, 0, NO_ETHERTYPE},
};

/* What is left of a packet. */
struct rest {
    const uint8_t *bytes;
    size_t captured;
    size_t length; /* as it was sent */
};

/* Returns the next `count` bytes, or NULL if they are not there. */
static const uint8_t *take(struct rest *rest, size_t count)
{
    if (count > rest->captured)
        return NULL;
    *rest = (struct rest){rest->bytes + count, rest->captured - count, rest->length - count};
    return rest->bytes - count;
}

/* Leaves off the link's padding. A length of 0 is left for the network card to fill in. */
static void limit(struct rest *rest, size_t length)
{
    rest->length = length ? length : rest->length;
    rest->captured = smaller(rest->captured, rest->length);
}

static const struct link_header *link_header_of(int link_type)
{
    for (size_t i = 0; i < COUNT_OF(link_headers); i++)
        if (link_headers[i].link_type == link_type)
            return &link_headers[i];
    return NULL;
}

bool is_network_link_type(int link_type)
{
    return link_header_of(link_type);
}

static bool is_vlan(unsigned ethertype)
{
    return ethertype == 0x8100 || ethertype == 0x88a8 || ethertype == 0x9100;
}

static bool take_link(struct rest *rest, const struct link_header *link)
{
    const uint8_t *header = take(rest, link->length);
    if (!header || link->ethertype_at == NO_ETHERTYPE)
        return header;
    unsigned ethertype = be16(header + link->ethertype_at);
    while (is_vlan(ethertype) && (header = take(rest, VLAN_TAG)))
        ethertype = be16(header + 2);
    return ethertype == ETHERTYPE_IPV4 || ethertype == ETHERTYPE_IPV6;
}

static void set_ipv4(struct socket_address *address, const uint8_t *ip)
{
    address->ip[10] = address->ip[11] = 0xff;
    memcpy(address->ip + 12, ip, 4);
}

/* These return the protocol inside, or IPPROTO_NONE. A fragment is not read: Modbus is too short
 * to need them, and TCP sees the loss. */
static int take_ipv4(struct rest *rest, struct segment *segment)
{
    size_t header_length = (size_t)(rest->bytes[0] & 15) * 4;
    limit(rest, be16(rest->bytes + 2));
    const uint8_t *header = take(rest, header_length);
    if (!header || header_length < IPV4_HEADER || be16(header + 6) & 0x3fff)
        return IPPROTO_NONE;
    set_ipv4(&segment->from, header + 12);
    set_ipv4(&segment->to, header + 16);
    segment->sequence = (uint32_t)be16(header + 4) << 16;
    return header[9];
}

static int take_ipv6(struct rest *rest, struct segment *segment)
{
    const uint8_t *header = take(rest, IPV6_HEADER);
    if (!header)
        return IPPROTO_NONE;
    limit(rest, be16(header + 4));
    memcpy(segment->from.ip, header + 8, sizeof segment->from.ip);
    memcpy(segment->to.ip, header + 24, sizeof segment->to.ip);
    int next = header[6];
    while (next == IPPROTO_HOPOPTS || next == IPPROTO_ROUTING || next == IPPROTO_DSTOPTS) {
        header = take(rest, 8);
        next = header && take(rest, (size_t)header[1] * 8) ? header[0] : IPPROTO_NONE;
    }
    return next;
}

static const uint8_t *take_tcp(struct rest *rest, struct segment *segment)
{
    const uint8_t *header = take(rest, TCP_HEADER);
    size_t length = header ? (size_t)(header[12] >> 4) * 4 : 0;
    if (length < TCP_HEADER || length - TCP_HEADER > rest->length)
        return NULL;
    size_t options = length - TCP_HEADER;
    if (!take(rest, options)) /* the snap length cut them */
        *rest = (struct rest){rest->bytes, 0, rest->length - options};
    segment->is_tcp = true;
    segment->sequence = be32(header + 4);
    segment->acknowledged = be32(header + 8);
    segment->flags = header[13];
    return header;
}

static const uint8_t *take_udp(struct rest *rest, struct segment *segment)
{
    const uint8_t *header = take(rest, UDP_HEADER);
    if (header)
        segment->sequence |= be16(header + 6);
    return header;
}

bool segment_parse(struct segment *segment, int link_type, const struct chunk *packet,
                   size_t missing)
{
    struct rest rest = {packet->bytes, packet->length,
                        packet->length + smaller(missing, UINT16_MAX)};
    *segment = (struct segment){0};
    if (!take_link(&rest, link_header_of(link_type)) || rest.captured < IPV4_HEADER)
        return false;
    int version = rest.bytes[0] >> 4;
    int protocol = version == 4   ? take_ipv4(&rest, segment)
                   : version == 6 ? take_ipv6(&rest, segment)
                                  : IPPROTO_NONE;
    const uint8_t *ports = protocol == IPPROTO_TCP   ? take_tcp(&rest, segment)
                           : protocol == IPPROTO_UDP ? take_udp(&rest, segment)
                                                     : NULL;
    if (!ports)
        return false;
    segment->from.port = be16(ports);
    segment->to.port = be16(ports + 2);
    segment->data =
        (struct chunk){.time_ns = packet->time_ns, .bytes = rest.bytes, .length = rest.captured};
    segment->missing = (uint32_t)(rest.length - rest.captured);
    return true;
}
