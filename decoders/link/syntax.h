/* How a mode wraps a PDU in a frame. */
#pragma once

#include "decoders/record/record.h"

/* What a frame holds, as far as it can be read. */
struct contents {
    bool checks; /* its checksum and its length are right, so this is a PDU */
    bool is_cut; /* it lacks its end */
    size_t length;
    uint8_t bytes[RECORD_BYTES_MAX / 2];
};

struct syntax {
    size_t pdu_at;      /* in the frame */
    size_t byte_width;  /* how many of the frame's bytes spell one of the PDU's */
    size_t check_width; /* of the checksum, which follows the PDU */

    /* These are NULL for RTU: nothing marks its frames, and its PDU is read in place. */
    void (*read)(const uint8_t *frame, size_t length, struct contents *contents);
    /* The length of the frame that begins here; more than `available` if it may go on; 0 if none
     * does. */
    size_t (*length_at)(const uint8_t *bytes, size_t available);
};

extern const struct syntax rtu_syntax, ascii_syntax, tcp_syntax;

static inline const struct syntax *syntax_of(enum mode mode)
{
    return mode == MODE_RTU ? &rtu_syntax : mode == MODE_ASCII ? &ascii_syntax : &tcp_syntax;
}

/* How well a frame's PDU fits its function, in the better direction. FIT_NONE unless it checks. */
enum fit contents_fit(const struct contents *contents);

/* The length of the ASCII or TCP frame that begins here, if it checks and fits so well; else 0. */
size_t checked_length_at(const struct syntax *syntax, const uint8_t *bytes, size_t available,
                         enum fit least);

/* Fills in the PDU, device and function of a record whose mode, bytes, kind and role are set,
 * unless it has its PDU already. */
void record_decode(struct record *record);

/* The length of the PDU in a record's bytes, or 0 if they do not check. */
size_t checked_pdu_length(const struct record *record);
