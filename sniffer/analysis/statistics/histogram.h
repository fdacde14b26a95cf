/* The spread of an interval, in constant memory. */
#pragma once

#include "decoders/base/basics.h"

/* Eight buckets to each doubling, from 8 microseconds to over half an hour. */
#define HISTOGRAM_BUCKETS 208

/* All zero is empty. */
struct histogram {
    uint64_t count;
    int64_t least_ns;
    int64_t most_ns;
    uint32_t counts[HISTOGRAM_BUCKETS];
    double sums_ns[HISTOGRAM_BUCKETS];
};

/* A negative interval counts as 0, and NO_TIME not at all. */
void histogram_add(struct histogram *histogram, int64_t interval_ns);
void histogram_merge(struct histogram *into, const struct histogram *from);

/* The mean of the bucket that holds this percentile, or NO_TIME if the histogram is empty. */
int64_t histogram_percentile(const struct histogram *histogram, unsigned percent);

/* The intervals in the buckets whose mean is below `limit_ns`. */
uint64_t histogram_count_below(const struct histogram *histogram, int64_t limit_ns);

/* Where a bucket starts; it ends where the next one does. */
int64_t histogram_bucket_start_ns(size_t bucket);
