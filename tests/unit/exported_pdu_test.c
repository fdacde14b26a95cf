#include "decoders/capture/exported_pdu.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

static enum exported_pdu_result decode(struct exported_pdu *exported, const char *number,
                                       const char *rest)
{
    char text[128];
    snprintf(text, sizeof text, "mbtap/1 line=9600,8N1 | kind=noise no=%s%s", number, rest);
    return exported_pdu_decode_text(exported, text, &(struct frame){.length = 1});
}

Test(exported_pdu, reads_numbers_of_every_length_as_strtoull_does)
{
    static struct exported_pdu exported;
    for (int length = 1; length <= 18; length++) {
        char number[20];
        snprintf(number, sizeof number, "%.*s", length, "908172635409182736");
        for (int is_last = 0; is_last <= 1; is_last++) {
            cr_assert_eq(decode(&exported, number, is_last ? "" : " took=99999999"), EXPORTED_OURS);
            cr_assert_eq(exported.record.original_number, strtoull(number, NULL, 10));
        }
    }
}

Test(exported_pdu, takes_no_other_character_for_a_digit)
{
    static struct exported_pdu exported;
    for (int other = 1; other <= UINT8_MAX; other++) {
        char number[] = {'1', '2', (char)other, '4', '5', '6', '7', '8', '9', '\0'};
        if (other != ' ' && (other < '0' || other > '9'))
            cr_assert_eq(decode(&exported, number, ""), EXPORTED_MALFORMED, "%#x", other);
    }
}
