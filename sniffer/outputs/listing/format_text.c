#include "decoders/maps/map.h"
#include "decoders/record/describe.h"
#include "sniffer/outputs/listing/format_marks.h"
#include "sniffer/outputs/listing/formats.h"
#include "sniffer/text/time_of_day.h"

#define INDENT "        "
#define DEVICE_COLUMN "    "
#define NAME_COLUMN_MAX 32
#define REGISTERS_A_ROW 8
#define BITS_A_ROW 32
#define RAW_ROW_MAX (32 + REGISTERS_A_ROW * sizeof " ffff 65535")

#define PLAIN "\033[0m"
#define BOLD "\033[1m"
#define FAINT "\033[2m"
#define RED "\033[31m"
#define GREEN "\033[32m"
#define YELLOW "\033[33m"
#define CYAN "\033[36m"

static void paint(const struct listing *listing, const char *colour, struct text *out)
{
    if (listing->colour)
        text_add(out, colour);
}

static void add_painted(const struct listing *listing, const char *colour, const char *string,
                        struct text *out)
{
    paint(listing, colour, out);
    text_add(out, string);
    paint(listing, PLAIN, out);
}

void format_transaction(const struct listing *listing, const struct transaction *transaction,
                        bool is_last, struct text *out)
{
    const struct record *request = &transaction->request;
    bool is_cut_off = is_last && transaction->outcome == OUTCOME_UNKNOWN;
    if (!transaction_times_out(transaction) && !is_cut_off)
        return;
    text_add(out, INDENT);
    paint(listing, YELLOW, out);
    text_add(out, "no response");
    if (request->number != listing->last_number) {
        text_add(out, " to #");
        text_add_uint(out, request->number);
    }
    text_add(out, is_cut_off ? " in the capture" : "");
    paint(listing, PLAIN, out);
    text_add_char(out, '\n');
}

void format_interruption(int64_t time_ns, const char *what, struct text *out)
{
    text_add(out, "   -- ");
    if (time_ns != NO_TIME) {
        text_add_time_of_day(out, time_ns);
        text_add(out, "  ");
    }
    text_add_printable(out, what, strlen(what));
    text_add_char(out, '\n');
}

static void mark_new_day(struct listing *listing, int64_t time_ns, struct text *out)
{
    if (!time_has_date(time_ns))
        return;
    int64_t day_ns = start_of_day_ns(time_ns);
    /* A change to or from summer time moves midnight by an hour. */
    if (listing->day_ns && day_ns - listing->day_ns > 7200 * NS_PER_S) {
        text_add(out, "   -- ");
        text_add_date(out, time_ns);
        text_add_char(out, '\n');
    }
    listing->day_ns = day_ns;
}

static void add_device(int device, struct text *out)
{
    char *at = start_spelling(out, 2 * strlen(DEVICE_COLUMN));
    if (!at)
        return;
    spell_string(device == UNKNOWN ? at : spell_short(at, device), DEVICE_COLUMN);
    end_spelling(out, at + strlen(DEVICE_COLUMN));
}

static void add_heading(const struct listing *listing, const struct record *record,
                        struct text *out)
{
    static const char *const colours[] = {CYAN, GREEN, YELLOW, RED, RED};
    static const char *const marks[] = {"  > ", "  < ", "  < ", "  ! ", "  ? "};
    paint(listing, FAINT, out);
    text_add_padded(out, record->number, 5, ' ');
    text_add_char(out, ' ');
    if (record->start_ns != NO_TIME)
        text_add_time_of_day(out, record->start_ns);
    if (listing->names_buses)
        text_add_format(out, "%sbus %u", record->start_ns == NO_TIME ? "" : "  ", record->bus);
    paint(listing, PLAIN, out);
    paint(listing, colours[record->kind], out);
    text_add_bytes(out, marks[record->kind], strlen("  > "));
    add_device(record->device, out);
    describe_record(record, out);
    paint(listing, PLAIN, out);
    /* The description has said "cut off" already. */
    if (record->notes & ~(unsigned)NOTE_TRUNCATED) {
        paint(listing, YELLOW, out);
        text_add(out, "  [");
        describe_notes(record->notes & ~(unsigned)NOTE_TRUNCATED, out);
        text_add_char(out, ']');
        paint(listing, PLAIN, out);
    }
    text_add_char(out, '\n');
}

static void add_name(const char *name, size_t width, struct text *out)
{
    char *at = start_spelling(out, strlen(INDENT "  ") + MAP_NAME_MAX);
    if (!at)
        return;
    at = spell_string(at, INDENT);
    memset(at, ' ', NAME_COLUMN_MAX); /* a fixed size takes no call */
    size_t length = (size_t)(stpcpy(at, name) - at);
    at[length] = ' ';
    end_spelling(out, spell_string(at + larger(length, width), "  "));
}

static void add_value(const struct listing *listing, const struct value *value, size_t name_width,
                      struct text *out)
{
    add_name(value->name, name_width, out);
    paint(listing, value->alarm ? RED : BOLD, out);
    describe_reading(value, out);
    paint(listing, PLAIN, out);
    if (value->text) {
        bool caveat = value->uncertain || !value->shown;
        text_add(out, caveat ? "  (" : "  ");
        if (value->uncertain)
            add_painted(listing, YELLOW, UNCERTAIN_MARK, out);
        add_painted(listing, caveat ? YELLOW : PLAIN, value->text, out);
        if (caveat)
            text_add_char(out, ')');
    }
    if (value->alarm)
        add_painted(listing, RED, "  ALARM", out);
    text_add_char(out, '\n');
}

/* " 002a 0100  = 42 256" */
static char *spell_registers(char *at, const uint8_t *data, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        *at++ = ' ';
        at = spell_hex(at, be16(data + 2 * i), 4);
    }
    at = spell_string(at, "  =");
    for (size_t i = first; i < end; i++) {
        *at++ = ' ';
        at = spell_short(at, be16(data + 2 * i));
    }
    return at;
}

/* " 10110011 1" */
static char *spell_bits(char *at, const uint8_t *data, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        if ((i - first) % 8 == 0)
            *at++ = ' ';
        *at++ = (char)('0' + (data[i / 8] >> i % 8 & 1));
    }
    return at;
}

static void add_raw_run(const struct value *value, struct text *out)
{
    const struct raw_run *run = &value->run;
    bool bits = table_holds_bits(value->table);
    size_t row = bits ? BITS_A_ROW : REGISTERS_A_ROW;
    for (size_t done = 0; done < run->count; done += row) {
        char *at = start_spelling(out, RAW_ROW_MAX);
        if (!at)
            return;
        at = spell_hex(spell_string(at, INDENT "0x"), value->address + done, 4);
        size_t end = run->first + smaller(done + row, run->count);
        *at++ = ' ';
        at = (bits ? spell_bits : spell_registers)(at, run->data, run->first + done, end);
        *at++ = '\n';
        end_spelling(out, at);
    }
}

static void add_values(const struct listing *listing, const struct values *values, struct text *out)
{
    size_t name_width = 0;
    for (size_t i = 0; i < values->count; i++)
        if (!values->items[i].run.count)
            name_width =
                larger(name_width, smaller(strlen(values->items[i].name), NAME_COLUMN_MAX));
    for (size_t i = 0; i < values->count; i++) {
        if (values->items[i].run.count)
            add_raw_run(values->items + i, out);
        else
            add_value(listing, values->items + i, name_width, out);
    }
}

PER_RECORD void format_text(struct listing *listing, const struct record *record,
                            const struct values *values, struct text *out)
{
    listing->last_number = record->number;
    mark_new_day(listing, record->start_ns, out);
    add_heading(listing, record, out);
    if (values->remark) {
        text_add(out, INDENT);
        text_add(out, values->remark);
        text_add_char(out, '\n');
    }
    add_values(listing, values, out);
    if (listing->marks)
        format_comments(listing->marks, out);
}
