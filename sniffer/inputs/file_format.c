#include "sniffer/inputs/file_format.h"

#include "decoders/link/rtu/frame.h"
#include "decoders/link/syntax.h"
#include "sniffer/inputs/file_magic.h"
#include "sniffer/inputs/logs/runs.h"
#include "sniffer/inputs/pcap/container.h"
#include "sniffer/text/encoding.h"

#include <ctype.h>

#define TAR_MODE_AT 100 /* after the first name, which is padded with zeros */
#define TAR_MAGIC_AT 257
#define EARLY_LOOK 256 /* enough to tell that bytes are no text */
#define FULL_LOOK 4096

static const char *const format_names[] = {[FILE_PCAP] = "pcap",
                                           [FILE_RAW] = "raw",
                                           [FILE_TEXT] = "text",
                                           [FILE_HEX] = "hex",
                                           [FILE_DECIMAL] = "decimal"};

bool format_by_name(const char *name, enum file_format *format, struct error *error)
{
    for (*format = FILE_PCAP; *format < COUNT_OF(format_names); ++*format)
        if (strcmp(name, format_names[*format]) == 0)
            return true;
    return fail(error, "unknown input format '%s'; use pcap, raw, text, hex or decimal", name);
}

/* Whether a frame is among the bytes, with a function code that text would not hold. */
static bool holds_binary_frame(const uint8_t *data, size_t length)
{
    for (size_t i = 0; i + 1 < length; i++)
        if (data[i + 1] < ' ' && frame_length_at(data + i, length - i))
            return true;
    return false;
}

/* Where the first line of text that spells out bytes ends, or 0. */
static size_t end_of_byte_line(const uint8_t *data, size_t length, struct encoding encoding)
{
    char line[FULL_LOOK + 1];
    size_t count = 0;
    for (size_t at = 0; at + encoding.width <= length; at += encoding.width) {
        uint32_t unit = encoding_unit(encoding, data + at);
        if (unit != '\n' && unit != '\r') {
            line[count++] = (char)(unit && unit < 0x80 ? unit : '?');
            continue;
        }
        line[count] = '\0';
        count = 0;
        if (line_has_bytes(line))
            return at + encoding.width;
    }
    return 0;
}

/* ":0103006B00028F" and a line end, again and again. The first and last line may be cut. */
static bool is_modbus_ascii(const uint8_t *data, size_t length)
{
    size_t frames = 0;
    for (size_t i = 0; i < length; i++) {
        bool starts_line = i == 0 || data[i - 1] == '\n';
        if (data[i] == ':' && starts_line)
            frames++;
        else if (!isxdigit(data[i]) && data[i] != '\r' && data[i] != '\n')
            return false;
    }
    return frames > 0;
}

/* The same with parity bits or stray bytes, which no log holds. */
static bool is_unclean_modbus_ascii(const uint8_t *data, size_t length)
{
    size_t framed = 0;
    bool is_unclean = false;
    for (size_t i = 0; i < length; i++) {
        if (i == 0 || !isprint(data[i - 1]))
            framed += checked_length_at(&ascii_syntax, data + i, length - i, FIT_FREE);
        is_unclean |= !isprint(data[i]) && !isspace(data[i]);
    }
    return is_unclean && 2 * framed > length;
}

/* Whichever comes first decides: a frame in binary, or a line that spells out bytes. After a
 * control character such a line may be the text inside a frame, and has to wait. */
static enum file_format format_by_content(const uint8_t *data, size_t length, bool is_all)
{
    size_t text_end = 0;
    for (size_t i = 0; i < ENCODING_COUNT && !text_end; i++)
        text_end = end_of_byte_line(data, length, encodings[i]);
    bool is_clean = text_end && text_likeness(data, text_end) == PURE_TEXT;
    size_t undecided = is_clean ? text_end : length;
    if (holds_binary_frame(data, undecided) || is_unclean_modbus_ascii(data, length))
        return FILE_RAW;
    if (undecided >= EARLY_LOOK && (!text_end || text_end > EARLY_LOOK) &&
        (text_likeness(data, EARLY_LOOK) == UNLIKE_TEXT || is_modbus_ascii(data, EARLY_LOOK)))
        return FILE_RAW;
    if (is_clean || (text_end && is_all))
        return FILE_TEXT;
    if (!is_all)
        return FILE_UNKNOWN;
    bool is_text = text_likeness(data, length) >= LIKE_TEXT && !is_modbus_ascii(data, length);
    return is_text ? FILE_TEXT : FILE_RAW;
}

enum compression guess_compression(struct stream *stream)
{
    const struct file_magic *magic = find_file_magic(stream);
    return magic ? magic->compression : COMPRESSION_NONE;
}

static bool is_tar(struct stream *stream)
{
    return stream->length > TAR_MODE_AT &&
           memcmp(stream->data + TAR_MODE_AT - 1,
                  "\0"
                  "0",
                  2) == 0 &&
           stream_await(stream, TAR_MAGIC_AT + 5) &&
           memcmp(stream->data + TAR_MAGIC_AT, "ustar", 5) == 0;
}

static enum file_format refuse(const struct stream *stream, const char *what, const char *cure,
                               struct error *error)
{
    error_set(error, "%s is %s, which mbtap does not read; %s", stream->name, what, cure);
    return FILE_UNKNOWN;
}

enum file_format guess_format(struct stream *stream, struct error *error)
{
    if (container_at(stream))
        return FILE_PCAP;
    const struct file_magic *magic = find_file_magic(stream);
    if (magic && magic->compression)
        return refuse(stream, "compressed twice", "unpack it once", error);
    if (magic)
        return refuse(stream, magic->what, magic->cure, error);
    enum file_format format = FILE_UNKNOWN;
    while (format == FILE_UNKNOWN) {
        bool is_all = stream->ended || stream->length >= FULL_LOOK;
        format = format_by_content(stream->data, smaller(stream->length, FULL_LOOK), is_all);
        if (format == FILE_UNKNOWN)
            stream_fill(stream);
    }
    return is_tar(stream) ? refuse(stream, "a tar archive", "unpack it, and name the folder", error)
                          : format;
}
