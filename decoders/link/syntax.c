#include "decoders/link/syntax.h"

#include "decoders/link/rtu/frame.h"

const struct syntax rtu_syntax = {.byte_width = 1, .check_width = CRC_SIZE};

enum fit contents_fit(const struct contents *contents)
{
    if (!contents->checks)
        return FIT_NONE;
    return (enum fit)larger(layout_fit(contents->bytes, contents->length, ROLE_REQUEST),
                            layout_fit(contents->bytes, contents->length, ROLE_REPLY));
}

size_t checked_length_at(const struct syntax *syntax, const uint8_t *bytes, size_t available,
                         enum fit least)
{
    size_t length = available ? syntax->length_at(bytes, available) : 0;
    if (!length || length > available)
        return 0;
    struct contents contents;
    syntax->read(bytes, length, &contents);
    return contents_fit(&contents) >= least ? length : 0;
}

void record_decode(struct record *record)
{
    if (record->pdu.length)
        return;
    if (record->mode == MODE_RTU) {
        rtu_decode(record);
        return;
    }
    struct contents contents;
    syntax_of(record->mode)->read(record->frame.bytes, record->frame.length, &contents);
    record_set_contents(record, contents.bytes, contents.length);
}

size_t checked_pdu_length(const struct record *record)
{
    const struct frame *frame = &record->frame;
    if (record->mode == MODE_RTU)
        return crc_holds(frame->bytes, frame->length) ? frame->length - CRC_SIZE : 0;
    struct contents contents;
    syntax_of(record->mode)->read(frame->bytes, frame->length, &contents);
    return contents.checks ? contents.length : 0;
}
