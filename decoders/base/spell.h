/* Numbers and strings written at a pointer, for a caller that knows there is room. Each returns
 * the end, adds no NUL, and may write up to SPELL_SLACK characters beyond the end. */
#pragma once

#include "decoders/base/basics.h"

#define SPELL_SLACK 8
#define MILLION 1000000

static inline char *spell_string(char *at, const char *string)
{
    return mempcpy(at, string, strlen(string));
}

#define TEN_AFTER(s) s "0" s "1" s "2" s "3" s "4" s "5" s "6" s "7" s "8" s "9"
#define HUNDRED_AFTER(s) \
    TEN_AFTER(s "0") \
    TEN_AFTER(s "1") \
    TEN_AFTER(s "2") \
    TEN_AFTER(s "3") \
    TEN_AFTER(s "4") \
    TEN_AFTER(s "5") TEN_AFTER(s "6") TEN_AFTER(s "7") TEN_AFTER(s "8") TEN_AFTER(s "9")

static inline const uint8_t *triple_of(size_t number)
{
    static const uint8_t triples[3 * 1000 + SPELL_SLACK] = HUNDRED_AFTER("0") HUNDRED_AFTER("1")
        HUNDRED_AFTER("2") HUNDRED_AFTER("3") HUNDRED_AFTER("4") HUNDRED_AFTER("5")
            HUNDRED_AFTER("6") HUNDRED_AFTER("7") HUNDRED_AFTER("8") HUNDRED_AFTER("9");
    return triples + 3 * number;
}

/* The last `count` of the three digits of `number`. */
static inline char *spell_triple(char *at, size_t number, size_t count)
{
    memcpy(at, triple_of(number) + 3 - count, 4);
    return at + count;
}

/* The six digits of `number`, the first in the lowest byte, each as a value from 0 to 9. */
static inline uint64_t six_digits(uint32_t number)
{
    uint64_t high = le64(triple_of(number / 1000)), low = le64(triple_of(number % 1000));
    return (high & 0x0f0f0f) | (low & 0x0f0f0f) << 24;
}

/* The last `count` of what six_digits() gave. */
static inline char *spell_last_digits(char *at, uint64_t digits, size_t count)
{
    uint64_t letters = digits >> 8 * (6 - count) | UINT64_MAX / 0xff * '0';
    letters = le64((const uint8_t *)&letters); /* in memory's order */
    memcpy(at, &letters, SPELL_SLACK);
    return at + count;
}

/* The last `count` of the six digits of `number`. */
static inline char *spell_digits(char *at, uint32_t number, unsigned count)
{
    return spell_last_digits(at, six_digits(number), count);
}

/* Below a million. It has no branch, since the length of a reading cannot be predicted. */
static inline char *spell_short(char *at, uint32_t number)
{
    uint64_t digits = six_digits(number), last = UINT64_C(1) << 8 * 5;
    return spell_last_digits(at, digits, 6 - (size_t)__builtin_ctzll(digits | last) / 8);
}

static inline char *spell_uint(char *at, uint64_t number)
{
    uint32_t groups[3];
    size_t count = 0;
    for (; number >= MILLION; number /= MILLION)
        groups[count++] = number % MILLION;
    at = spell_short(at, (uint32_t)number);
    while (count)
        at = spell_digits(at, groups[--count], 6);
    return at;
}

#define HEX_ROW(s) TEN_AFTER(s) s "a" s "b" s "c" s "d" s "e" s "f"

/* Two hex digits, in lower case. */
static inline char *spell_byte(char *at, uint8_t byte)
{
    static const char pairs[] = HEX_ROW("0") HEX_ROW("1") HEX_ROW("2") HEX_ROW("3") HEX_ROW("4")
        HEX_ROW("5") HEX_ROW("6") HEX_ROW("7") HEX_ROW("8") HEX_ROW("9") HEX_ROW("a") HEX_ROW("b")
            HEX_ROW("c") HEX_ROW("d") HEX_ROW("e") HEX_ROW("f");
    return mempcpy(at, pairs + 2 * (size_t)byte, 2);
}

/* The low `digits` hex digits of `number`; an even count. */
static inline char *spell_hex(char *at, uint64_t number, unsigned digits)
{
    for (; digits; digits -= 2)
        at = spell_byte(at, (uint8_t)(number >> 4 * (digits - 2)));
    return at;
}
