#include "decoders/capture/embedded_maps.h"
#include "decoders/capture/exported_pdu.h"
#include "decoders/capture/tags.h"
#include "decoders/link/syntax.h"

/* A stretch of a packet. */
struct slice {
    const char *at;
    size_t length;
};

/* The take_ functions read from the front of `words`, and move past what they have read. */
static inline bool take(struct slice *words, const char *prefix)
{
    size_t length = strlen(prefix);
    if (words->length < length || memcmp(words->at, prefix, length) != 0)
        return false;
    *words = (struct slice){words->at + length, words->length - length};
    return true;
}

static struct slice take_word(struct slice *words)
{
    const char *space = memchr(words->at, ' ', words->length);
    struct slice word = {words->at, space ? (size_t)(space - words->at) : words->length};
    *words = (struct slice){words->at + word.length, words->length - word.length};
    return word;
}

/* Reads the leading digits of eight characters, all at once. Returns how many there are. */
static inline size_t read_leading_digits(const char *at, uint64_t *number)
{
    const uint64_t each = UINT64_MAX / 0xff;
    uint64_t digits = le64((const uint8_t *)at) ^ each * '0';
    uint64_t others = (digits | (digits + each * (0x80 - 10))) & each * 0x80;
    size_t count = others ? (size_t)__builtin_ctzll(others) / 8 : 8;
    digits = count ? digits << 8 * (8 - count) : 0;
    uint64_t pairs = (digits * 10 + (digits >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    uint64_t fours = (pairs * 100 + (pairs >> 16)) & UINT64_C(0x0000ffff0000ffff);
    *number = (uint32_t)(fours * 10000 + (fours >> 32));
    return count;
}

static inline bool take_number(struct slice *words, int64_t *number)
{
    uint64_t sum = 0;
    size_t count = words->length >= 8 ? read_leading_digits(words->at, &sum) : 0;
    for (uint64_t digit;
         count < words->length && (digit = (uint8_t)words->at[count] - (uint64_t)'0') <= 9; count++)
        sum = sum * 10 + digit;
    *words = (struct slice){words->at + count, words->length - count};
    *number = (int64_t)sum;
    return count && count <= 19 && sum <= TIME_MAX;
}

static bool take_name(struct slice *words, const char *const *names, int64_t *index)
{
    struct slice word = take_word(words);
    for (*index = 0; names[*index]; ++*index)
        if (word.length == strlen(names[*index]) &&
            memcmp(word.at, names[*index], word.length) == 0)
            return true;
    return false;
}

static bool take_string(struct slice *words, char *buffer, size_t capacity)
{
    struct slice word = take_word(words);
    if (word.length >= capacity)
        return false;
    memcpy(buffer, word.at, word.length);
    buffer[word.length] = '\0';
    return true;
}

/* Keys that a later release adds are passed over. */
static bool skip_key(struct slice *words)
{
    return take(words, " ") && take_word(words).length;
}

static bool read_trace(struct slice words, struct exported_pdu *exported)
{
    struct trace *trace = &exported->trace;
    int64_t bus = 0;
    char line[32] = "";
    int64_t timing = TIMING_NONE, mode = MODE_RTU;
    bool ok = true;
    trace->maps[0] = '\0';
    trace->is_redacted = false;
    while (ok && words.length) {
        if (take(&words, " line="))
            ok = take_string(&words, line, sizeof line);
        else if (take(&words, " bus="))
            ok = take_number(&words, &bus) && bus <= BUSES_MAX;
        else if (take(&words, " times="))
            ok = take_name(&words, timing_names, &timing);
        else if (take(&words, " expects="))
            ok = take_name(&words, mode_names, &mode);
        else if (take(&words, " redacted=1"))
            trace->is_redacted = true;
        else if (take(&words, " maps="))
            ok = take_string(&words, trace->maps, sizeof trace->maps);
        else
            ok = skip_key(&words);
    }
    exported->bus = (unsigned)bus;
    trace->timing = (enum timing)timing;
    trace->mode = (enum mode)mode;
    return ok && line_parse(line, &trace->line);
}

static bool take_faulty(struct slice *words, struct record *record)
{
    do {
        int64_t index;
        if (!take_number(words, &index) || index >= record->frame.length)
            return false;
        record_mark_faulty(record, (size_t)index);
    } while (take(words, ","));
    return true;
}

static bool take_blanks(struct slice *words, struct blanks *blanks)
{
    do {
        int64_t first, last;
        if (!take_number(words, &first) || !take(words, "-") || !take_number(words, &last) ||
            last >= PDU_MAX)
            return false;
        while (first <= last)
            blanks_add(blanks, (size_t)first++);
    } while (take(words, ","));
    return true;
}

static bool take_redaction_key(struct slice *words, struct record *record)
{
    int64_t number;
    if (take(words, " blank="))
        return take_blanks(words, &record->blanks);
    if (take(words, " cause=")) {
        record->cause = take_name(words, cause_names, &number) ? (enum cause)number : CAUSE_GARBLED;
        return true;
    }
    if (!take(words, " missing="))
        return skip_key(words);
    bool ok = take_number(words, &number);
    record->missing = (uint16_t)smaller(number, FRAME_MAX);
    return ok;
}

static bool take_marks(struct slice *words, struct stored_marks *marks)
{
    if (!take(words, MARKS_KEY))
        return false;
    struct slice word = take_word(words);
    marks->text = word.at;
    marks->length = word.length;
    return true;
}

bool exported_pdu_next_mark(struct stored_marks *marks, struct mark *mark)
{
    struct slice words = {marks->text, marks->length};
    int64_t number, offset_ns;
    if (!take_number(&words, &number) || number > UINT32_MAX || !take(&words, ","))
        return false;
    bool is_earlier = take(&words, "-");
    if (!take_number(&words, &offset_ns) || !take(&words, ","))
        return false;
    const char *end = memchr(words.at, ';', words.length);
    size_t length = end ? (size_t)(end - words.at) : words.length, taken = length + (end != NULL);
    int64_t packet_ns = larger(smaller(marks->packet_ns, TIME_MAX), 0);
    mark->number = (uint32_t)number;
    mark->time_ns = is_earlier ? larger(packet_ns - offset_ns, 0)
                               : packet_ns + smaller(offset_ns, TIME_MAX - packet_ns);
    mark_decode_note(mark, words.at, length);
    marks->text = words.at + taken;
    marks->length = words.length - taken;
    return true;
}

static bool take_record_key(struct slice *words, struct exported_pdu *exported)
{
    struct record *record = &exported->record;
    int64_t number = 0;
    bool ok;
    if (take(words, " no=")) {
        ok = take_number(words, &number);
        record->original_number = (uint64_t)number;
    } else if (take(words, " kind=")) {
        ok = take_name(words, kind_names, &number);
        record->kind = (enum kind)number;
    } else if (take(words, " took=")) {
        ok = take_number(words, &record->end_ns);
    } else if (take(words, " gap=")) {
        ok = take_number(words, &record->silence_ns);
    } else if (take(words, " pause=")) {
        ok = take_number(words, &record->pause_ns);
    } else if (take(words, " blur=")) {
        ok = take_number(words, &record->blur_ns);
    } else if (take(words, " re=")) {
        ok = take_number(words, &number);
        record->original_request = (uint64_t)number;
    } else if (take(words, " of=")) {
        ok = take_number(words, &number);
        record->request_check = (uint16_t)number;
    } else if (take(words, " notes=")) {
        ok = take_number(words, &number);
        record->notes |= (unsigned)number & ((1U << NOTE_COUNT) - 1);
    } else if (take(words, " role=")) {
        ok = take_name(words, role_names, &number);
        record->role = (enum role)number;
    } else if (take(words, " side=")) {
        ok = take_name(words, side_names, &number);
        record->side = (enum side)number;
    } else if (take(words, " mode=")) {
        ok = take_name(words, mode_names, &number);
        record->mode = (enum mode)number;
    } else if (take(words, " client=")) {
        ok = take_number(words, &number) && number < CLIENTS_MAX;
        record->client = (uint8_t)number;
    } else if (take(words, " faulty=")) {
        ok = take_faulty(words, record);
    } else if (take(words, " learned=")) {
        ok = take_string(words, exported->learned, sizeof exported->learned);
    } else if (take(words, " follows=")) {
        ok = take_number(words, &exported->previous_file.time_ns) && take(words, ",") &&
             take_number(words, &number);
        exported->previous_file.packets = (uint64_t)number;
    } else {
        ok = take_marks(words, &exported->marks) || take_redaction_key(words, record);
    }
    return ok;
}

/* The file may have been damaged since it was written, so its word is not taken for the checksum.
 */
static void verify(struct record *record)
{
    if (record_is_intact(record)) {
        record->role = record->kind == KIND_REQUEST ? ROLE_REQUEST : ROLE_REPLY;
        if (checked_pdu_length(record) <
            (record->kind == KIND_EXCEPTION ? EXCEPTION_PDU_LENGTH : PDU_MIN))
            record->kind = KIND_CORRUPT;
    }
    if (record->blanks.any || record->cause)
        record->notes |= NOTE_REDACTED;
    if (record_is_intact(record) ||
        (record->cause == CAUSE_ENVELOPE && !(record->notes & NOTE_ENVELOPE)))
        record->cause = CAUSE_NONE;
    if (record->role != ROLE_REQUEST)
        record->notes &= ~(unsigned)NOTE_ECHO;
}

static bool read_record(struct slice words, int64_t time_ns, struct exported_pdu *exported)
{
    struct record *record = &exported->record;
    exported->learned[0] = '\0';
    exported->previous_file = (struct ring_link){0};
    while (words.length)
        if (!take_record_key(&words, exported))
            return false;
    if (record->end_ns != NO_TIME) {
        record->start_ns = larger(smaller(time_ns, TIME_MAX), 0);
        record->end_ns = smaller(record->start_ns + record->end_ns, TIME_MAX);
    }
    verify(record);
    return record->original_number != 0 &&
           (record->mode != MODE_RTU || record->frame.length <= FRAME_MAX);
}

static enum exported_pdu_result read_settings(struct slice *text, struct exported_pdu *exported)
{
    size_t known = exported->settings.length;
    if (!known || known > text->length || memcmp(text->at, exported->settings.text, known) != 0) {
        struct slice words = {text->at + strlen(MAGIC), text->length - strlen(MAGIC)};
        int64_t version;
        exported->settings.length = 0;
        if (!take_number(&words, &version))
            return EXPORTED_MALFORMED;
        if (version > EXPORTED_VERSION)
            return EXPORTED_NEWER;
        const char *bar = memmem(words.at, words.length, " | ", 3);
        known = bar ? (size_t)(bar - text->at) + 2 : 0;
        if (!bar || known > sizeof exported->settings.text ||
            !read_trace((struct slice){words.at, (size_t)(bar - words.at)}, exported))
            return EXPORTED_MALFORMED;
        memcpy(exported->settings.text, text->at, known);
        exported->settings.length = known;
        exported->trace_changed = true;
    }
    *text = (struct slice){text->at + known, text->length - known};
    return EXPORTED_OURS;
}

static struct slice unpadded(struct slice value)
{
    while (value.length && !value.at[value.length - 1])
        value.length--;
    return value;
}

static bool is_named(struct slice value, const char *name)
{
    return take(&value, name) && !unpadded(value).length;
}

static bool read_tags(const uint8_t *packet, size_t length, struct slice *dissector,
                      struct slice *text, size_t *frame_offset)
{
    bool has_maps = false;
    for (size_t at = 0; at + TAG_HEADER <= length;) {
        unsigned tag = be16(packet + at);
        struct slice value = {(const char *)packet + at + TAG_HEADER, be16(packet + at + 2)};
        at += TAG_HEADER + value.length;
        if (at > length)
            break;
        if (tag == TAG_DISSECTOR)
            *dissector = value;
        else if (tag == TAG_TEXT)
            *text = unpadded(value);
        *frame_offset = at;
        has_maps |= tag == TAG_MAP;
        if (tag == TAG_END && has_maps)
            keep_embedded_maps(packet, at);
        if (tag == TAG_END)
            return true;
    }
    return false;
}

static enum exported_pdu_result read_text(struct exported_pdu *exported, struct slice text,
                                          const uint8_t *frame, size_t length, int64_t time_ns)
{
    exported->trace_changed = false;
    enum exported_pdu_result result = read_settings(&text, exported);
    if (result != EXPORTED_OURS)
        return result;
    if (length && length <= RECORD_BYTES_MAX) {
        record_init(&exported->record, frame, length);
        if (read_record(text, time_ns, exported))
            return EXPORTED_OURS;
    }
    exported->settings.length = 0; /* so that the next good packet still reports a change */
    return EXPORTED_MALFORMED;
}

enum exported_pdu_result exported_pdu_decode_text(struct exported_pdu *exported, const char *text,
                                                  const struct frame *frame)
{
    if (strncmp(text, MAGIC, strlen(MAGIC)) != 0)
        return EXPORTED_OTHER;
    return read_text(exported, (struct slice){text, strlen(text)}, frame->bytes, frame->length, 0);
}

PER_RECORD enum exported_pdu_result exported_pdu_decode(struct exported_pdu *exported,
                                                        const uint8_t *packet, size_t length,
                                                        int64_t time_ns)
{
    struct slice dissector = {"", 0};
    struct slice text = {"", 0};
    if (!read_tags(packet, length, &dissector, &text, &exported->frame_offset))
        return EXPORTED_MALFORMED;
    exported->marks = (struct stored_marks){"", 0, time_ns};
    struct slice rest = text;
    if (take(&rest, MARKS_ALONE) && take_marks(&rest, &exported->marks))
        return EXPORTED_MARKS;
    if (text.length < strlen(MAGIC) || memcmp(text.at, MAGIC, strlen(MAGIC)) != 0)
        return is_named(dissector, "mbrtu") ? EXPORTED_FOREIGN_RTU : EXPORTED_OTHER;

    return read_text(exported, text, packet + exported->frame_offset,
                     length - exported->frame_offset, time_ns);
}
