/* The right type gives numbers of an everyday size, which move in small steps, and whose words
 * carry into each other. Each function here gives a cost to the lack of one of these. */
#include "decoders/maps/recognition/cost.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

#define WORD 65536
#define SIZES_SAMPLED 24
#define STEP_WEIGHT 3         /* steps are not independent, so their mean counts only this often */
#define RANDOM_STEP_BITS 12.0 /* a random word takes steps of 13.6 */
#define SMALL_STEP 512        /* a random word takes so small a step once in 64 times */
#define CARRY_BONUS_MAX 24    /* the most that carries can take off the cost */

static double bits_in(double number)
{
    return log2(1 + fabs(number));
}

static double integer_size_cost(const struct point *point, double number)
{
    if (number == -1)
        return point->size == 2 ? 3 : 3.5;
    bool is_one_bit = point->size == 2 && exp2(logb(number)) == number;
    return fmin(is_one_bit ? 11 : INFINITY,
                bits_in(number) + log2(point_width(point)) - 1 + (number < 0 ? 2 : 0));
}

/* A float that was typed in or rounded has few digits, binary or decimal. */
static double mantissa_cost(const struct point *point, uint64_t raw, double number)
{
    bool is_single = point->type == TYPE_FLOAT32;
    int width = is_single ? 23 : 52;
    int binary = width - __builtin_ctzll(raw | UINT64_C(1) << width);
    struct number shortest =
        is_single ? number_from_float((float)number) : number_from_double(number);
    bool is_round = fabs(number) < 1e5 && fmod(number, 1.0 / 16) == 0;
    return fmin(width, 2 + fmin(is_round ? binary + 1 : width, bits_in((double)shortest.digits)));
}

static double float_size_cost(const struct point *point, uint64_t raw, double number)
{
    if (!isfinite(number))
        return 8.0 * point->size;
    double exponent = log2(fabs(number));
    double excess = fmax(0, fmax(-6 - exponent, exponent - 20));
    if (excess > 30)
        return 12.0 * point->size;
    return 4 + excess / 2 + (number < 0 ? 2 : 0) + mantissa_cost(point, raw, number);
}

/* Zeros suit every type, so they count only if there is nothing else. */
static double size_cost(const struct series *series)
{
    const struct point *point = series->point;
    size_t stride = series->count / SIZES_SAMPLED + 1, seen = 0, count = 0;
    double sum = 0;
    for (size_t i = 0; i < series->count; i++) {
        if (series->numbers[i] == 0 || seen++ % stride)
            continue;
        sum += point_is_float(point) ? float_size_cost(point, series->raw[i], series->numbers[i])
                                     : integer_size_cost(point, series->numbers[i]);
        count++;
    }
    if (count)
        return sum / (double)count;
    if (point_is_float(point))
        return series->raw[0] ? 15 : 3; /* -0, or 0 */
    return point->size == 2 ? 3 : 3.5;
}

/* A counter needs more than 16 bits, and a state does not. A float that counts up below 1 is more
 * likely a large integer. */
static double width_cost(const struct series *series)
{
    bool only_rises = series->rises >= 2 && series->falls <= series->rises / 40;
    if (point_is_float(series->point))
        return only_rises && series->most < 0.1 && series->least > 0.9 * series->most ? 8 : 0;
    if (series->point->size == 2)
        return only_rises && series->least * series->most >= 0 && fabs(series->most) > 100 ? 5 : 0;
    bool is_state = series->least == 0 && series->most > 0 && series->most < 64 && !only_rises;
    return is_state || series->most < -4096 ? 3 : 0;
}

/* A measurement that moves only in its sixth digit is more likely a constant beside a small one. */
static double narrow_range_cost(const struct series *series)
{
    if (series->point->size == 2 || !series->falls || series_counts_up(series))
        return 0;
    double size = fmax(fabs(series->least), fabs(series->most));
    double range_ratio_bits = log2(size / (series->most - series->least));
    return fmin(20, 1.5 * fmax(0, range_ratio_bits - (point_is_float(series->point) ? 14 : 9)));
}

/* Word 0 is the lowest. The highest has a sign, which for a float is left off. */
static int word_at(const struct series *series, size_t index, unsigned word)
{
    const struct point *point = series->point;
    uint16_t bits = (uint16_t)(series->raw[index] >> 16 * word);
    if (word + 1U < point->size / 2U)
        return bits;
    return point_is_float(point) ? bits & 0x7fff : point_is_signed(point) ? (int16_t)bits : bits;
}

/* How one word of a series moves. */
struct word_steps {
    unsigned word;
    int steps[SAMPLES_MAX];       /* to each sample from the one before */
    int short_steps[SAMPLES_MAX]; /* the short way round, if it has a word above to carry into */
    unsigned changes;
    unsigned wraps;   /* leaps from one end of its range to the other */
    double step_bits; /* the mean size of a change */
};

static void find_steps(const struct series *series, unsigned word, struct word_steps *found)
{
    bool may_wrap = word + 1U < series->point->size / 2U;
    double bits = 0, product = 1; /* one logarithm serves many steps */
    found->word = word;
    found->changes = found->wraps = 0;
    for (size_t i = 1; i < series->count; i++) {
        int step = found->steps[i] = word_at(series, i, word) - word_at(series, i - 1, word);
        step += may_wrap ? WORD * ((step < -WORD / 2) - (step > WORD / 2)) : 0;
        found->short_steps[i] = step;
        found->changes += step != 0;
        found->wraps += abs(step) > WORD - 8 * SMALL_STEP;
        product *= 1 + abs(step);
        if (product > DBL_MAX / (2 * WORD)) {
            bits += log2(product);
            product = 1;
        }
    }
    found->step_bits = (bits + log2(product)) / fmax(1, found->changes);
}

static bool is_random(const struct word_steps *word)
{
    return word->step_bits > RANDOM_STEP_BITS;
}

/* A rounded float leaves the low bits of a word at 0, and its steps are smaller than they look. */
static double unused_low_bits(const struct series *series, unsigned word)
{
    unsigned used = 0x8000;
    for (size_t i = 0; i < series->count; i++)
        used |= (uint16_t)(series->raw[i] >> 16 * word);
    return point_is_float(series->point) && used % 8 == 0 ? __builtin_ctz(used) : 0;
}

static double weight_of(unsigned changes)
{
    return STEP_WEIGHT * changes / (changes + 2.0);
}

/* When a word carries, it steps one way and the word above the other. This compares each step with
 * its mirror image, which is as likely if the two are unrelated. Of a ramp or a wave, the change in
 * the step shows more than the step does. */
static double carry_bonus(const struct series *series, const struct word_steps *lower,
                          const struct word_steps *upper, bool of_step_changes)
{
    double sum = 0, squares = 0;
    for (size_t i = 1 + of_step_changes; i < series->count; i++) {
        double high = upper->short_steps[i] - (of_step_changes ? upper->short_steps[i - 1] : 0);
        double low = lower->steps[i] - (of_step_changes ? lower->steps[i - 1] : 0);
        double gain = log2((1 + fabs(high * WORD - low)) / (1 + fabs(high * WORD + low)));
        sum += gain;
        squares += gain * gain;
    }
    return fmin(CARRY_BONUS_MAX, fmax(0, is_random(lower) ? sum - 2.5 * sqrt(squares) : sum));
}

/* A short float may leap over its lower word and leave that as it was. */
static bool may_skip_low_word(const struct series *series, size_t index,
                              const struct word_steps *lower)
{
    return point_is_float(series->point) && lower->steps[index] == 0 &&
           word_at(series, index, lower->word) % 256 == 0;
}

/* In a whole number that is scaled by 65535, the lower word falls as the upper one rises. */
static bool is_scaled_by_65535(const struct series *series)
{
    for (size_t i = 0; i < series->count; i++)
        if (fmod(series->numbers[i], WORD - 1) != 0)
            return false;
    return !point_is_float(series->point);
}

/* A ramp may by chance step by little more than a whole number of words, time after time. */
static bool is_steady_ramp(size_t index, const int *lower, const int *upper)
{
    return index > 1 && abs(lower[index]) > 16 && abs(lower[index] - lower[index - 1]) <= 2 &&
           upper[index] == upper[index - 1];
}

/* Unrelated words show when the upper one moves while the lower hardly does, or the lower
 * one wraps round and nothing carries. */
static double unrelated_words_cost(const struct series *series, const struct word_steps *lower,
                                   const struct word_steps *upper)
{
    double sum = 0;
    for (size_t i = 1; i < series->count; i++) {
        int size = abs(lower->steps[i]);
        if (upper->steps[i] == 0)
            sum += !is_random(lower) && size > WORD - 8 * SMALL_STEP ? 5 : 0;
        else if (!may_skip_low_word(series, i, lower))
            sum += size < SMALL_STEP && !is_steady_ramp(i, lower->steps, upper->steps) ? 5 : -1.5;
    }
    return fmin(2 * CARRY_BONUS_MAX, fmax(0, sum));
}

static double word_pair_cost(const struct series *series, const struct word_steps *lower,
                             const struct word_steps *upper)
{
    if (upper->changes && is_scaled_by_65535(series))
        return -fmin(CARRY_BONUS_MAX, 3.0 * upper->changes);
    double carries = fmax(carry_bonus(series, lower, upper, false),
                          is_random(lower) ? carry_bonus(series, lower, upper, true) : 0);
    bool misses_carries = is_random(lower) && lower->changes >= 20 && !upper->changes;
    return unrelated_words_cost(series, lower, upper) - carries + (misses_carries ? 2 : 0);
}

double number_cost(const struct series *series)
{
    double cost = size_cost(series) + width_cost(series) + narrow_range_cost(series);
    unsigned count = series->point->size / 2U;
    if (count == 0)
        return cost;
    struct word_steps words[SAMPLE_WORDS];
    for (unsigned i = 0; i < count; i++) {
        find_steps(series, i, &words[i]);
        cost += weight_of(words[i].changes) * (words[i].step_bits - unused_low_bits(series, i));
        if (i)
            cost += word_pair_cost(series, &words[i - 1], &words[i]);
    }
    /* Only a lower word has a reason for wrapping round, or for being random. */
    const struct word_steps *highest = &words[count - 1];
    return cost + fmin(12, 3.0 * highest->wraps) +
           3 * weight_of(highest->changes) * fmax(0, highest->step_bits - RANDOM_STEP_BITS);
}

double flags_cost(const struct series *series)
{
    unsigned changes = 0, flips = 0, leaps = 0, set = 0;
    for (size_t i = 0; i < series->count; i++) {
        uint64_t flipped = i ? series->raw[i] ^ series->raw[i - 1] : 0;
        set += (unsigned)__builtin_popcountll(series->raw[i]);
        flips += (unsigned)__builtin_popcountll(flipped);
        changes += flipped != 0;
        leaps += flipped && fabs(series->numbers[i] - series->numbers[i - 1]) >= 4;
    }
    bool flips_singly = flips * 10 <= changes * 11 && series->most - series->least >= 3;
    bool is_sparse = flips <= changes * 2.5 && leaps * 2 > changes && set <= 2 * series->count;
    if (!changes || !(flips_singly || is_sparse))
        return INFINITY;
    double as_flags =
        2 + 2.0 * set / (double)series->count + weight_of(changes) * 2 * flips / changes;
    return fmin(as_flags, number_cost(series) - fmin(changes / 2.0, 4));
}

static double letter_cost(uint8_t letter)
{
    if (!letter)
        return 0.75;
    if (letter > '~' || letter < ' ')
        return INFINITY;
    return letter == ' ' ? 3 : isalnum(letter) ? 5 : strchr("./-_:%", letter) ? 6 : 11;
}

double text_cost(const struct register_history *history, enum order order)
{
    unsigned first = order == ORDER_BADC, changes = 0, changed_letters = 0;
    double sum = 0;
    for (size_t i = 0; i < history->sample_count; i++) {
        const uint8_t *now = history->samples[i].bytes,
                      *before = history->samples[i - (i > 0)].bytes;
        if (!now[first] && now[!first])
            return INFINITY;
        sum += letter_cost(now[0]) + letter_cost(now[1]);
        changes += be16(now) != be16(before);
        changed_letters += (now[0] != before[0]) + (now[1] != before[1]);
    }
    return sum / history->sample_count +
           weight_of(changes) * 6 * changed_letters / fmax(1, changes);
}
