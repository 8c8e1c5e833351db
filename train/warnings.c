#include "train/warnings.h"

#include <math.h>
#include <stdlib.h>

#include "data/history/date.h"
#include "train/bounds/correlated_inputs.h"

enum {
    MOST_NAMED = 20,
    FEWEST_SETTINGS_FOR_R2 = 3 /* fewer leave it next to no variance to explain */
};

/* A mean error that the scatter of real cuts explains. */
#define WELL_FITTED_PERCENT 5.0

/* Mean errors far beyond that scatter. A speed that is solved for errs several times as much as
 * the measured depth. */
#define POOR_MEASURED_PERCENT 20.0
#define POOR_TARGET_PERCENT 50.0

/* Below this, the model leaves more of the variance than it explains. */
#define POOR_R2 0.5

/* A lower bound below this share of the estimate more than doubles the time of a cut. */
#define LEAST_USEFUL_BOUND 0.5

static void warn_of_unseen_categories(const records *all, subset kept, message_list *warnings)
{
    for (size_t k = 0; k < all->schema.count; k++) {
        const text_list *names = &all->schema.columns[k].categories;
        bool seen[LIMIT_CATEGORIES] = {0};
        text_list unseen = {0};
        for (size_t i = 0; i < kept.count && names->count > 0; i++)
            seen[(size_t)records_row(all, kept.index[i])[k]] = true;
        for (size_t i = 0; i < names->count; i++)
            if (!seen[i] &&
                !(all->schema.columns[k].role == ROLE_QUALITY && records_are_of_shop(all)) &&
                !(k == schema_main_category(&all->schema) && all->schema.handbook.is_used))
                text_list_add(&unseen, "%s", names->items[i]);
        message_add_listing(warnings, CODE_UNCUT_MATERIAL, &unseen, 8,
                            "the model learned nothing of %s {}, whose records were all left out "
                            "or held out; if " SETTING("group") " did that, use " CHOICE(
                                "holdout", "0") " for a model to deploy",
                            all->schema.columns[k].name);
    }
}

static void warn_of_poor_fit(const records *all, training *out)
{
    const metrics *target = &out->test.on_target;
    /* A fold of a sparse chart lacks a material's last plate, and must guess far beyond the rest. A
     * missing setting would show in the records that were fitted too. */
    if (out->recipe.curves != NULL && out->train.on_measured.aard_percent < WELL_FITTED_PERCENT)
        return;
    if (target->r2 < POOR_R2 && target->limits >= FEWEST_TO_TELL &&
        group_count_settings(all, out->test.part) >= FEWEST_SETTINGS_FOR_R2)
        message_add(&out->warnings, CODE_WEAK_MODEL,
                    "the model explains little of %s on unseen records (r2 %.2f); is a "
                    "setting missing from the inputs?",
                    all->schema.columns[all->schema.target].name, target->r2);
    else if ((out->test.on_measured.aard_percent > POOR_MEASURED_PERCENT ||
              target->aard_percent > POOR_TARGET_PERCENT) &&
             out->wild.doubtful.count == 0 && score_is_relative(all, all->schema.measured))
        message_add(&out->warnings, CODE_WEAK_MODEL,
                    "the model is off by %.0f%% on unseen records; is a setting, such as the "
                    "material, missing from the columns?",
                    target->aard_percent);
}

static void warn_of_bounds(const calibration *calibrated, training *out)
{
    const network *fitted = &out->saved.network;
    if (fitted->origin.bounds_method == BOUNDS_PARAMETRIC && !out->saved.schema.handbook.is_used &&
        !records_are_of_shop(calibrated->over->all))
        message_add(
            &out->warnings, CODE_WEAK_MODEL,
            "too few records to measure %g%% bounds (that takes %zu different "
            "settings, and there are %zu), so they rest in part on the scatter that is usual",
            100 * calibrated->confidence, calibration_plates_needed(calibrated->confidence),
            calibrated->over->groups.count);
    const scaling *measured = &fitted->columns[fitted->measured];
    const double lower_share = exp(-fitted->bounds.below * measured->span);
    if (measured->logarithm && lower_share < LEAST_USEFUL_BOUND)
        message_add(&out->warnings, CODE_WEAK_MODEL,
                    "the bounds are of little use: the lower one is only %.2g%% of the estimate; "
                    "%s",
                    100 * lower_share,
                    fitted->format == 1 && out->saved.schema.handbook.is_used
                        ? "format 1 has one margin for its whole range, so upgrade the controller, "
                          "or train without " SETTING("machine")
                        : "cut more different settings");
    held_warn(&out->held, &out->warnings);
}

static void warn_of_fit(const records *all, training *out)
{
    const network *fitted = &out->saved.network;
    if (!recipe_has_neurons(&out->recipe) && out->notes.rank < out->notes.unknowns)
        message_add(&out->warnings, CODE_WEAK_MODEL,
                    "the records cannot tell all the inputs' effects apart (rank %zu of "
                    "%zu); vary each setting on its own",
                    out->notes.rank, out->notes.unknowns);
    if (out->recipe.goal > 0 && out->train.on_measured.rmse > out->recipe.goal)
        message_add(&out->warnings, CODE_WEAK_MODEL,
                    "the goal was not reached: the training RMSE is %.4g with %zu neurons",
                    out->train.on_measured.rmse, fitted->neurons);
    warn_of_poor_fit(all, out);
}

static void warn_of_unchecked_charts(const records *all, const findings *shop,
                                     message_list *warnings)
{
    for (size_t i = 0; i < all->file_names.count && shop->sources != NULL; i++)
        if (!shop->sources[i].is_checked)
            message_add(
                warnings, CODE_UNCHECKED_CHART,
                "%s: no cut has checked this chart, so its speeds get a wide margin; \"" TASK(
                    "suggest") "\" gives tests that win it back",
                all->file_names.items[i]);
}

static void warn_of_loss(const history *times, const findings *shop, message_list *warnings)
{
    const jump_finding *loss = findings_recent_loss(shop, times);
    if (loss != NULL)
        message_add(warnings, CODE_SUDDEN_LOSS,
                    "the machine may have slowed suddenly %s%s, and the safe speeds allow for "
                    "that; look at the garnet, "
                    "the orifice and the pressure",
                    times->has_dates ? "by " : "lately",
                    times->has_dates ? date_format(round(loss->day)).text : "");
}

static void warn_of_wild(const text_list *wild, const char *outcome, message_list *warnings)
{
    for (size_t i = 0; i < wild->count && i < MOST_NAMED; i++)
        message_add(warnings, CODE_SUSPECT_RECORD, "%s %s", wild->items[i], outcome);
    if (wild->count > MOST_NAMED)
        message_add(warnings, CODE_SUSPECT_RECORD, "%zu more records are like those",
                    wild->count - MOST_NAMED);
}

void warnings_of_format(const network *saved, message_list *warnings)
{
    if (saved->format == 1 && saved->tops.count > 0)
        message_add(
            warnings, CODE_CONTROLLER_LIMIT,
            "a controller that runs jetfeed 1.0 or 1.1 does not hold this file's answers to "
            "the top speed; limit the feed there");
}

void warnings_of_training(const calibration *calibrated, subset kept, training *out)
{
    const records *all = calibrated->over->all;
    warn_of_wild(&out->wild.left_out, "It is left out; " SETTING("keep-wild") " keeps it",
                 &out->warnings);
    warn_of_wild(&out->wild.doubtful, "It may be true, so the safe speed allows for both",
                 &out->warnings);
    warn_of_unseen_categories(all, kept, &out->warnings);
    const correlated_inputs correlated = correlated_inputs_find(&out->saved.network, all, kept);
    correlated_inputs_warn(&correlated, &all->schema, &out->warnings);
    warn_of_bounds(calibrated, out);
    warn_of_fit(all, out);
    warnings_of_format(&out->saved.network, &out->warnings);
    warn_of_unchecked_charts(all, &out->shop, &out->warnings);
    warn_of_loss(&all->history, &out->shop, &out->warnings);
}
