#include "sniffer/inputs/usb/urb.h"

#include <pcap/dlt.h>

/* usbmon: id (8), event, transfer type, endpoint, device, bus (2), 0 if there is a setup, data
 * flag, time (12), status (4), length (4), captured length (4), setup (8). Link type 220 adds 16
 * bytes. Numbers are in the byte order of the machine that captured. */
#define USBMON_HEADER 48
#define USBMON_MMAPPED_HEADER 64

/* USBPcap: header length (2), id (8), status (4), function (2), 1 if complete, bus (2),
 * device (2), endpoint, transfer type, length (4); for control transfers, the stage. */
#define USBPCAP_HEADER 27
#define USBPCAP_STAGE_SETUP 0

bool is_usb_link_type(int link_type)
{
    return link_type == DLT_USB_LINUX || link_type == DLT_USB_LINUX_MMAPPED ||
           link_type == DLT_USBPCAP;
}

static void set_data(struct urb *urb, const struct chunk *packet, size_t header, size_t length)
{
    urb->data = (struct chunk){.time_ns = packet->time_ns,
                               .bytes = packet->bytes + header,
                               .length = smaller(packet->length - header, length),
                               .side = urb->endpoint & ENDPOINT_IN ? SIDE_RX : SIDE_TX};
    urb->is_cut = urb->data.length < length;
}

static bool parse_usbmon(struct urb *urb, const struct chunk *packet, size_t header)
{
    const uint8_t *bytes = packet->bytes;
    if (packet->length < header)
        return false;
    bool is_big_endian = bytes[13] != 0; /* no machine has 256 buses */
    *urb = (struct urb){.bus = bytes[12 + is_big_endian],
                        .device = bytes[11],
                        .endpoint = bytes[10],
                        .type = bytes[9],
                        .setup = bytes[8] == 'S' && bytes[14] == 0 ? bytes + 40 : NULL};
    uint32_t length = (uint32_t)uint_at(bytes + 32, 4, is_big_endian);
    bool has_data = bytes[8] == (urb->endpoint & ENDPOINT_IN ? 'C' : 'S');
    set_data(urb, packet, header, has_data ? length : 0);
    return true;
}

static bool parse_usbpcap(struct urb *urb, const struct chunk *packet)
{
    const uint8_t *bytes = packet->bytes;
    size_t header = packet->length < USBPCAP_HEADER ? 0 : le16(bytes);
    if (header < USBPCAP_HEADER || header > packet->length)
        return false;
    *urb = (struct urb){.bus = le16(bytes + 17),
                        .device = le16(bytes + 19),
                        .endpoint = bytes[21],
                        .type = bytes[22]};
    bool is_complete = bytes[16] & 1, is_in = urb->endpoint & ENDPOINT_IN;
    bool is_control = urb->type == TRANSFER_CONTROL && header > USBPCAP_HEADER;
    set_data(urb, packet, header, is_control || is_complete == is_in ? le32(bytes + 23) : 0);
    if (is_control && bytes[USBPCAP_HEADER] == USBPCAP_STAGE_SETUP &&
        urb->data.length >= SETUP_LENGTH) {
        urb->setup = urb->data.bytes;
        urb->data.bytes += SETUP_LENGTH;
        urb->data.length -= SETUP_LENGTH;
    }
    return true;
}

bool urb_parse(struct urb *urb, int link_type, const struct chunk *packet)
{
    if (link_type == DLT_USBPCAP)
        return parse_usbpcap(urb, packet);
    return parse_usbmon(urb, packet,
                        link_type == DLT_USB_LINUX ? USBMON_HEADER : USBMON_MMAPPED_HEADER);
}
