#include "models/questions/fixed_settings.h"

#include <math.h>
#include <stdlib.h>

#include "data/names/qualities.h"

const char *fixed_setting_value(const fixed_setting *setting, const double *row)
{
    return setting->values.items[setting->parent == NO_COLUMN ? 0 : (size_t)row[setting->parent]];
}

bool fixed_setting_matches(const fixed_setting *setting, const double *row, const column *given,
                           double value)
{
    const char *tested = fixed_setting_value(setting, row);
    if (isnan(value) || *tested == '\0')
        return true;
    if (column_is_category(given))
        return (size_t)value >= given->categories.count ||
               column_same_name(setting->column.role, given->categories.items[(size_t)value],
                                tested);
    const double factor = unit_factor(&given->unit, &setting->column.unit);
    const double level = setting->column.role == ROLE_QUALITY ? quality_level(tested) : NAN;
    const double number = !isnan(level) ? level : strtod(tested, NULL);
    return fabs((isnan(factor) ? value : value * factor) - number) <= 0.005 * fabs(number);
}

size_t fixed_setting_find(const schema *of, size_t index, const column *columns, size_t count)
{
    column wanted = of->fixed[index].column;
    if (schema_count_role(of, wanted.role) > 1)
        wanted.role = ROLE_NONE;
    return column_find_match(columns, count, &wanted);
}

bool fixed_setting_is_number(const fixed_setting *setting)
{
    number_reading reading;
    for (size_t i = 0; i < setting->values.count; i++)
        if (*setting->values.items[i] != '\0' &&
            (!number_scan(setting->values.items[i], &reading) || *reading.suffix != '\0'))
            return false;
    return setting->column.role != ROLE_MATERIAL;
}

void fixed_setting_explain(const fixed_setting *setting, const double *row, text_list *sentences)
{
    const column *described = &setting->column;
    text_list_add(sentences, "%s was tested only at %s%s%s, and %s", described->name,
                  fixed_setting_value(setting, row), unit_gap(&described->unit),
                  described->unit.symbol,
                  described->role == ROLE_QUALITY ? "no record vouches for this one"
                                                  : "the model's answer is for that");
}
