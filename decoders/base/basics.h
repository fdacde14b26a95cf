/* Small helpers that every folder uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* A function that runs for every record has all that it calls inlined, but for what is RARE. */
#define PER_RECORD __attribute__((flatten))
#define RARE __attribute__((cold, noinline))

/* Times and intervals are nanoseconds in an int64_t. Times lie in 0..TIME_MAX. */
#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)
#define TIME_MAX (INT64_C(4294967295) * NS_PER_S) /* the last second that a pcap can hold */
#define NO_TIME INT64_MIN                         /* the source does not tell */
#define NEVER INT64_MAX                           /* a deadline that does not come */

static inline int64_t smaller(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* NO_TIME if either time is; 0 if they are out of order. */
static inline int64_t elapsed_ns(int64_t from_ns, int64_t to_ns)
{
    return from_ns == NO_TIME || to_ns == NO_TIME ? NO_TIME : larger(to_ns - from_ns, 0);
}

static inline uint16_t be16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t be32(const uint8_t *bytes)
{
    return (uint32_t)be16(bytes) << 16 | be16(bytes + 2);
}

static inline uint16_t le16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[1] << 8 | bytes[0]);
}

static inline uint32_t le32(const uint8_t *bytes)
{
    return (uint32_t)le16(bytes + 2) << 16 | le16(bytes);
}

static inline uint64_t le64(const uint8_t *bytes)
{
    uint64_t number;
    memcpy(&number, bytes, sizeof number);
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(number) : number;
}

/* A number of `width` bytes, for formats that may be in either byte order. */
static inline uint64_t uint_at(const uint8_t *bytes, size_t width, bool big_endian)
{
    if (width == 4) /* one load, where a pcap needs four a packet */
        return big_endian ? be32(bytes) : le32(bytes);
    uint64_t number = 0;
    for (size_t i = 0; i < width; i++)
        number = number << 8 | bytes[big_endian ? i : width - 1 - i];
    return number;
}

/* These end the program when memory runs out, so callers need not check. allocate() zeroes. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *items, size_t count, size_t size) __attribute__((returns_nonnull));
char *copy_string(const char *string) __attribute__((returns_nonnull));

/* What follows the last slash of a path. */
const char *file_name(const char *path);
