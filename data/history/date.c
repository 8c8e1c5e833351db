#include "data/history/date.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "base/text.h"

#define DIGITS "0123456789"
#define SECONDS_A_DAY 86400.0

enum {
    LONGEST_DATE = 80, /* bytes: a weekday, a month and a time in Cyrillic */
    FIRST_YEAR = 1970,
    LAST_YEAR = 2199,
    /* A spreadsheet's serial numbers for 1970, 1990 and 2100. Smaller ones are job numbers. */
    SERIAL_OF_DAY_0 = 25569,
    FIRST_SERIAL = 32874,
    LAST_SERIAL = 73051
};

/* English, German, Ukrainian and Russian, in the forms that follow a day's number too. */
static const char *const months[] = {
    "jan|january|januar|jän|jänner|січ|січень|січня|янв|январь|января",
    "feb|february|februar|лют|лютий|лютого|фев|февр|февраль|февраля",
    "mar|march|mär|märz|mrz|maerz|бер|берез|березень|березня|мар|март|марта",
    "apr|april|кві|квіт|квітень|квітня|апр|апрель|апреля",
    "may|mai|тра|трав|травень|травня|май|мая",
    "jun|june|juni|чер|черв|червень|червня|июн|июнь|июня",
    "jul|july|juli|лип|липень|липня|июл|июль|июля",
    "aug|august|сер|серп|серпень|серпня|авг|август|августа",
    "sep|sept|september|вер|верес|вересень|вересня|сен|сент|сентябрь|сентября",
    "oct|october|okt|oktober|жов|жовт|жовтень|жовтня|окт|октябрь|октября",
    "nov|november|лис|лист|листоп|листопад|листопада|ноя|нояб|ноябрь|ноября",
    "dec|december|dez|dezember|гру|груд|грудень|грудня|дек|декабрь|декабря"};

static const char *const idle_words[] = {
    "t|z|utc|gmt|st|nd|rd|th|of|at|den|um|uhr|г|р|года|року|в|о",
    "mon|tue|tues|wed|thu|thur|thurs|fri|sat|sun|mo|di|mi|do|fr|sa|so",
    "monday|tuesday|wednesday|thursday|friday|saturday|sunday",
    "montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag",
    "пн|вт|ср|чт|пт|сб|вс|нд",
    "понедельник|вторник|среда|четверг|пятница|суббота|воскресенье",
    "понеділок|вівторок|середа|четвер|п|ятниця|субота|неділя"};

typedef struct {
    int numbers[3];
    size_t digits[3];
    size_t count;
    int month;     /* by its name, or 0 */
    char mark;     /* what follows the first number */
    bool has_time; /* and then `seconds` is since midnight */
    int seconds;
} date_parts;

static int take_digits(const char **text, size_t count)
{
    int value = 0;
    for (size_t i = 0; i < count; i++)
        value = 10 * value + (*(*text)++ - '0');
    return value;
}

/* 14:30 or 14:30:05.2. An offset from UTC is passed over: the shop's own clock counts. */
static bool take_time(const char **text, size_t digits, date_parts *parts)
{
    if (digits > 2 || parts->has_time || strspn(*text + digits + 1, DIGITS) != 2)
        return false;
    const int hour = take_digits(text, digits);
    ++*text;
    const int minute = take_digits(text, 2);
    *text += strspn(*text, DIGITS ":.");
    const char *offset = *text + (**text == ' ');
    if (parts->count > 0 && (*offset == '+' || *offset == '-'))
        *text = offset + 1 + strspn(offset + 1, DIGITS ":");
    parts->has_time = true;
    parts->seconds = 60 * (60 * hour + minute);
    return hour < 24 && minute < 60;
}

static bool take_number(const char **text, date_parts *parts)
{
    const size_t digits = strspn(*text, DIGITS);
    if ((*text)[digits] == ':')
        return take_time(text, digits, parts);
    if (digits > 4 || digits == 3 || parts->count == COUNT_OF(parts->numbers))
        return false;
    parts->digits[parts->count] = digits;
    parts->numbers[parts->count] = take_digits(text, digits);
    if (parts->count++ == 0)
        parts->mark = **text;
    return true;
}

static bool take_word(const char *word, date_parts *parts)
{
    const int noon = 12 * 3600;
    if (parts->has_time && text_is_one_of(word, "am|pm")) {
        parts->seconds = parts->seconds % noon + (*word == 'p' ? noon : 0);
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(months) && parts->month == 0; i++) {
        if (text_is_one_of(word, months[i])) {
            parts->month = (int)i + 1;
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(idle_words); i++)
        if (text_is_one_of(word, idle_words[i]))
            return true;
    return *word == '\0';
}

static bool split(const char *text, date_parts *parts)
{
    static const char marks[] = " ./-,'";
    bool ok = strlen(text) <= LONGEST_DATE;
    *parts = (date_parts){0};
    for (text += strspn(text, marks); ok && *text != '\0'; text += strspn(text, marks)) {
        const size_t letters = strcspn(text, DIGITS " ./-,'");
        if (letters == 0) {
            ok = take_number(&text, parts);
            continue;
        }
        char *written = text_copy_trimmed(text, letters);
        char *word = text_fold(written);
        ok = take_word(word, parts);
        free(word);
        free(written);
        text += letters;
    }
    return ok && parts->count == (parts->month > 0 ? 2U : 3U);
}

/* NaN for a day that the calendar lacks. */
static double day_of(int year, int month, int day)
{
    if (year < FIRST_YEAR || year > LAST_YEAR)
        return NAN;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    const time_t seconds = timegm(&date);
    return date.tm_mon == month - 1 && date.tm_mday == day ? (double)seconds / SECONDS_A_DAY : NAN;
}

static int year_at(const date_parts *parts, size_t place)
{
    const int year = parts->numbers[place];
    if (parts->digits[place] != 2)
        return year;
    return year + (year < FIRST_YEAR % 100 ? 2000 : 1900);
}

static double day_in_order(const date_parts *parts, date_order order)
{
    const int *numbers = parts->numbers;
    const bool year_is_first = parts->digits[0] == 4;
    if (parts->month > 0)
        return year_is_first ? day_of(numbers[0], parts->month, numbers[1])
                             : day_of(year_at(parts, 1), parts->month, numbers[0]);
    if (year_is_first || (order == DATES_YMD && parts->digits[2] != 4))
        return day_of(year_at(parts, 0), numbers[1], numbers[2]);
    const double day_first = day_of(year_at(parts, 2), numbers[1], numbers[0]);
    const double month_first = day_of(year_at(parts, 2), numbers[0], numbers[1]);
    if (order == DATES_MDY)
        return month_first;
    if (order == DATES_DMY || parts->mark == '.')
        return day_first;
    return fabs(day_first - month_first) > 0 ? NAN : fmin(day_first, month_first);
}

/* 20260302, or a serial number such as 46083.5. */
static double day_of_number(const char *text, size_t digits)
{
    const int number = take_digits(&text, digits);
    if (digits == 8)
        return *text == '\0' ? day_of(number / 10000, number / 100 % 100, number % 100) : NAN;
    double day = number - SERIAL_OF_DAY_0;
    double place = 1;
    text += *text == '.' || *text == ',';
    const size_t decimals = strspn(text, DIGITS);
    for (size_t i = 0; i < size_min(decimals, 5); i++) {
        place /= 10;
        day += place * (text[i] - '0');
    }
    return number >= FIRST_SERIAL && number < LAST_SERIAL && text[decimals] == '\0' ? day : NAN;
}

bool date_parse(const char *text, date_order order, double *day)
{
    const size_t digits = strspn(text, DIGITS);
    date_parts parts;
    if (digits == 5 || digits == 8)
        *day = day_of_number(text, digits);
    else
        *day =
            split(text, &parts) ? day_in_order(&parts, order) + parts.seconds / SECONDS_A_DAY : NAN;
    return !isnan(*day);
}

bool date_needs_order(const char *text)
{
    date_parts parts;
    return split(text, &parts) && parts.month == 0 && parts.digits[0] != 4 && parts.mark != '.';
}

static double fixed_today = NAN;

void date_fix_today(double day)
{
    fixed_today = day;
}

double date_today(void)
{
    if (!isnan(fixed_today))
        return fixed_today;
    const char *fixed = getenv("SOURCE_DATE_EPOCH");
    char *end = NULL;
    const long long seconds = fixed != NULL ? strtoll(fixed, &end, 10) : 0;
    if (fixed != NULL && end != fixed && *end == '\0')
        return floor((double)seconds / SECONDS_A_DAY);
    const time_t now = time(NULL);
    struct tm local = {0};
    localtime_r(&now, &local);
    return floor((double)(now + local.tm_gmtoff) / SECONDS_A_DAY);
}

number_text date_format(double day)
{
    const double farthest = 1e6; /* days that gmtime_r surely takes */
    const time_t seconds = (time_t)(SECONDS_A_DAY * floor(fmax(-farthest, fmin(day, farthest))));
    number_text shown = {{0}};
    struct tm date;
    strftime(shown.text, sizeof shown.text, "%Y-%m-%d", gmtime_r(&seconds, &date));
    return shown;
}
