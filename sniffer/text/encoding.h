/* UTF-8 and the code pages, UTF-16 and UTF-32, told apart with or without a byte-order mark. */
#pragma once

#include "decoders/base/basics.h"

struct encoding {
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
};

#define ENCODING_COUNT 5
extern const struct encoding encodings[ENCODING_COUNT];

static inline uint32_t encoding_unit(struct encoding encoding, const uint8_t *bytes)
{
    return (uint32_t)uint_at(bytes, encoding.width, encoding.big_endian);
}

/* The encoding in which the bytes look most like text. */
struct encoding guess_encoding(const uint8_t *data, size_t length);

enum likeness { UNLIKE_TEXT, MAYBE_TEXT, LIKE_TEXT, PURE_TEXT };

enum likeness text_likeness(const uint8_t *data, size_t length);
