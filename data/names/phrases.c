#include "data/names/phrases.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

bool phrase_matches(const char *words, const char *patterns)
{
    char *padded = text_format("_%s_", words);
    char *list = text_copy(patterns);
    bool found = false;
    for (char *rest = list; rest != NULL && !found;)
        found = fnmatch(strsep(&rest, " "), padded, 0) == 0;
    free(list);
    free(padded);
    return found;
}

/* The bytes of the mark that ends a clause here, or 0. "i.O.", "1,02" and "cut-through" go on. */
static size_t clause_end(const char *at, const char *start)
{
    if (strncmp(at, "–", strlen("–")) == 0 || strncmp(at, "—", strlen("—")) == 0)
        return strlen("—");
    if (*at == '-' || *at == '.')
        return at[1] == ' ' || (at > start && at[-1] == ' ');
    return strchr(",;:/()!", *at) != NULL && !isdigit((unsigned char)at[1]);
}

void phrase_split(const char *remark, text_list *clauses)
{
    for (const char *start = remark, *at = remark; *start != '\0';) {
        const size_t mark = *at != '\0' ? clause_end(at, start) : 0;
        if (mark == 0 && *at != '\0') {
            at++;
            continue;
        }
        char *written = text_copy_trimmed(start, (size_t)(at - start));
        char *words = text_to_name(written);
        if (*words != '\0')
            text_list_add(clauses, "%s", words);
        free(words);
        free(written);
        start = at += mark;
    }
}
