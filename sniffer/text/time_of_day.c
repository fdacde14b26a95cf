#include "sniffer/text/time_of_day.h"

#include <time.h>

#define FIRST_DATE_NS (100000000 * NS_PER_S)

bool time_has_date(int64_t time_ns)
{
    return time_ns >= FIRST_DATE_NS;
}

/* Remembers the last minute asked for: most records share theirs with the one before. */
static const struct tm *calendar(int64_t time_ns)
{
    static _Thread_local time_t minute_began = -60;
    static _Thread_local struct tm parts;
    time_t second = time_ns / NS_PER_S;
    if (second < minute_began || second >= minute_began + 60) {
        (time_has_date(time_ns) ? localtime_r : gmtime_r)(&second, &parts);
        minute_began = second - parts.tm_sec;
    }
    parts.tm_sec = (int)(second - minute_began);
    return &parts;
}

void text_add_time_of_day(struct text *text, int64_t time_ns)
{
    const struct tm *parts = calendar(time_ns);
    char *at = start_spelling(text, strlen("00:00:00.000"));
    if (!at)
        return;
    at = spell_string(spell_triple(at, parts->tm_hour, 2), ":");
    at = spell_string(spell_triple(at, parts->tm_min, 2), ":");
    at = spell_string(spell_triple(at, parts->tm_sec, 2), ".");
    end_spelling(text, spell_triple(at, time_ns % NS_PER_S / NS_PER_MS, 3));
}

void text_add_date(struct text *text, int64_t time_ns)
{
    if (!time_has_date(time_ns))
        return;
    const struct tm *parts = calendar(time_ns);
    text_add_format(text, "%04d-%02d-%02d", parts->tm_year + 1900, parts->tm_mon + 1,
                    parts->tm_mday);
}

int64_t start_of_day_ns(int64_t time_ns)
{
    const struct tm *parts = calendar(time_ns);
    int64_t seconds = parts->tm_hour * 3600 + parts->tm_min * 60 + parts->tm_sec;
    return (time_ns / NS_PER_S - seconds) * NS_PER_S;
}

void text_add_seconds(struct text *text, int64_t time_ns)
{
    text_add_fixed(text, (time_ns + NS_PER_US / 2) / NS_PER_US, 6);
}

int64_t at_time_of_day_ns(int64_t time_ns, int days_later, int64_t of_day_ns)
{
    struct tm parts = *calendar(time_ns);
    int seconds = (int)(of_day_ns / NS_PER_S);
    parts.tm_mday += days_later;
    parts.tm_hour = seconds / 3600;
    parts.tm_min = seconds / 60 % 60;
    parts.tm_sec = seconds % 60;
    parts.tm_isdst = -1;
    return (time_has_date(time_ns) ? mktime : timegm)(&parts) * NS_PER_S + of_day_ns % NS_PER_S;
}
