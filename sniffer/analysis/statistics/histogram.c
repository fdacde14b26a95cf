#include "sniffer/analysis/statistics/histogram.h"

#define UNIT_NS 8192
#define STEPS 8 /* buckets to a doubling */

static size_t bucket_of(int64_t interval_ns)
{
    uint64_t units = (uint64_t)interval_ns / UNIT_NS;
    if (units < STEPS)
        return units;
    int doublings = __builtin_clzll(STEPS) - __builtin_clzll(units);
    return (size_t)smaller(doublings * STEPS + (int64_t)(units >> doublings),
                           HISTOGRAM_BUCKETS - 1);
}

int64_t histogram_bucket_start_ns(size_t bucket)
{
    if (bucket < STEPS)
        return (int64_t)bucket * UNIT_NS;
    return (int64_t)(STEPS + bucket % STEPS) * UNIT_NS << (bucket / STEPS - 1);
}

static void add_to_bucket(struct histogram *histogram, size_t bucket, uint32_t count, double sum_ns)
{
    if (histogram->counts[bucket] > UINT32_MAX - count)
        return;
    histogram->count += count;
    histogram->counts[bucket] += count;
    histogram->sums_ns[bucket] += sum_ns;
}

static int64_t mean_ns(const struct histogram *histogram, size_t bucket)
{
    return (int64_t)(histogram->sums_ns[bucket] / (double)larger(histogram->counts[bucket], 1));
}

static void widen(struct histogram *histogram, int64_t least_ns, int64_t most_ns)
{
    histogram->least_ns = histogram->count ? smaller(histogram->least_ns, least_ns) : least_ns;
    histogram->most_ns = larger(histogram->most_ns, most_ns);
}

void histogram_add(struct histogram *histogram, int64_t interval_ns)
{
    if (interval_ns == NO_TIME)
        return;
    interval_ns = smaller(larger(interval_ns, 0), TIME_MAX);
    widen(histogram, interval_ns, interval_ns);
    add_to_bucket(histogram, bucket_of(interval_ns), 1, (double)interval_ns);
}

void histogram_merge(struct histogram *into, const struct histogram *from)
{
    if (from->count == 0)
        return;
    widen(into, from->least_ns, from->most_ns);
    for (size_t i = 0; i < HISTOGRAM_BUCKETS; i++)
        add_to_bucket(into, i, from->counts[i], from->sums_ns[i]);
}

int64_t histogram_percentile(const struct histogram *histogram, unsigned percent)
{
    if (histogram->count == 0)
        return NO_TIME;
    /* Among few intervals, a high percentile is the longest, which is known exactly. */
    if ((histogram->count - 1) * 100 < histogram->count * percent)
        return histogram->most_ns;
    uint64_t seen = 0;
    for (size_t i = 0; i < HISTOGRAM_BUCKETS; i++) {
        seen += histogram->counts[i];
        if (seen && seen * 100 >= histogram->count * percent)
            return smaller(larger(mean_ns(histogram, i), histogram->least_ns), histogram->most_ns);
    }
    return histogram->most_ns;
}

uint64_t histogram_count_below(const struct histogram *histogram, int64_t limit_ns)
{
    uint64_t count = 0;
    for (size_t i = 0; i < HISTOGRAM_BUCKETS; i++)
        count += mean_ns(histogram, i) < limit_ns ? histogram->counts[i] : 0;
    return count;
}
