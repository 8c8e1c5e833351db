#include "models/formula.h"

#include <math.h>

static double origin_of(const scaling *scale)
{
    return scale->logarithm ? log((double)scale->min) : scale->min;
}

formula formula_of(const network *of, size_t slot)
{
    const scaling *measured = &of->columns[of->measured];
    const double *row = of->trend + (slot == FORMULA_SHARED ? 0 : slot + 1) * (1 + of->numbers);
    formula out = {.constant = row[0] * measured->span};
    if (slot == FORMULA_SHARED)
        out.constant += origin_of(measured);
    for (size_t k = 0; k < of->column_count; k++) {
        if (k == of->measured || of->columns[k].categories > 0)
            continue;
        out.coefficient[k] =
            row[1 + network_number_index(of, k)] * measured->span / of->columns[k].span;
        out.constant -= out.coefficient[k] * origin_of(&of->columns[k]);
    }
    return out;
}

static void write_term(FILE *out, bool is_product, const scaling *scale, const char *name,
                       double coefficient)
{
    if (is_product && scale->logarithm)
        fprintf(out, " * %s^%.6f", name, coefficient);
    else if (is_product)
        fprintf(out, " * exp(%.6g * %s)", coefficient, name);
    else
        fprintf(out, scale->logarithm ? " %c %.6g * ln(%s)" : " %c %.6g * %s",
                coefficient < 0 ? '-' : '+', fabs(coefficient), name);
}

char *formula_text(const model *of, size_t slot)
{
    const network *fitted = &of->network;
    const formula terms = formula_of(fitted, slot);
    const bool is_product = fitted->columns[fitted->measured].logarithm;
    buffer text;
    FILE *out = buffer_open(&text);
    if (slot == FORMULA_SHARED)
        fprintf(out, "%s = ", of->schema.columns[fitted->measured].name);
    else
        fputs(is_product ? "times " : "plus ", out);
    fprintf(out, "%.7g", is_product ? exp(terms.constant) : terms.constant);
    for (size_t k = 0; k < fitted->column_count; k++) {
        const bool shows_as_zero =
            is_product && fitted->columns[k].logarithm && fabs(terms.coefficient[k]) < 5e-7;
        if (terms.coefficient[k] != 0 && !shows_as_zero)
            write_term(out, is_product, &fitted->columns[k], of->schema.columns[k].name,
                       terms.coefficient[k]);
    }
    buffer_close(out);
    return text.bytes;
}
