#include "data/names/remarks.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/phrases.h"

static const char negations[] =
    "_no_ _not_ _non_ _never_ _none_ _without_ _t_ _wasnt_ _isnt_ _didnt_ _kein* _nicht_ _nein_ "
    "_ohne_ _не_ _нет_ _ні_ _немає_ _нема_ _без_";

/* A guess, or a fault that was over before this cut. */
static const char hedges[] =
    "_maybe_ _perhaps_ _possibl* _probabl* _suspect* _might_ _could_ _may_ _or_ _if_ _unlikely_ "
    "_ruled_ _check* _after_ _before_ _earlier_ _previous* _yesterday_ _despite_ _almost_ _nearly_ "
    "_free_ _vielleicht_ _evtl_ _eventuell_ _vermutlich_ _wohl_ _möglich* _verdacht_ _oder_ _nach_ "
    "_trotz_ _geprüft_ _ausgeschlossen_ _возможно_ _может_ _наверно* _вероятно_ _или_ "
    "_после_ _провер* _исключ* _можливо_ _мабуть_ _може_ _або_ _чи_ _після_ _перевір*";

static const char clogs[] =
    "_clog* _blockage_ _verstopf* *verstopfung_ _засор* _забил* _забит* _засміч* _забив* _закупор*";
static const char blocks[] = "_blocked_ _plugged_ _jam_ _jammed_ _blockiert_";
static const char feeds[] =
    "_garnet_ _abrasive_ _sand_ _grit_ _hopper_ _abrasiv* _granat* _trichter_ *behälter_ _абразив* "
    "_гранат* _бункер* _песок_ _песка_ _пісок_ _піску_";
static const char run_out[] =
    "_empty_ _out_ _leer* _alle_ _aus_ _ausgegangen_ _пуст* _порожн* *кончил* *кінчив*";
static const char no_feed[] =
    "_no_garnet_ _no_abrasive_ _no_sand_ _no_garnet_flow_ _no_abrasive_flow_ _kein_abrasiv_ "
    "_kein_abrasivmittel_ _kein_granat_ _kein_granatsand_ _kein_sand_ _нет_абразива_ _нет_песка_ "
    "_нет_граната_ _нема*_абразиву_ _нема*_піску_ _нема*_гранату_";

static const char edges[] = "_edge* _finish_ _surface_ *kante* _oberfläche_ *schnittfläche_ "
                            "_кромк* _край_ _края_ _крайк* _поверхн*";
static const char roughs[] =
    "_rough* _poor_ _bad_ _reject* _rau_ _raue* _rauh* _grob* _schlecht* _груб* _шерохов* _шорстк* "
    "_плох* _поган* _рван*";
static const char too_rough[] = "*_too_rough_* *_striation* *_zu_rau_* *_zu_rauh_* *_riefen_*";

/* Each holds a negation of its own. */
static const char *const not_through[] = {
    "not_cut_through", "not_cut_thru",   "not_through",  "not_thru",      "t_cut_through",
    "t_go_through",    "not_go_through", "not_separate", "failed_to_cut", "uncut",
    "nicht_durch",     "nicht_getrennt", "не_прорез",    "не_проріз",     "непрорез",
    "непроріз",        "недорез",        "недоріз"};

static bool has_word(const text_list *words, const char *patterns)
{
    for (size_t i = 0; i < words->count; i++)
        if (phrase_matches(words->items[i], patterns))
            return true;
    return false;
}

/* Blanks the words that say so, in order that their negation denies nothing else. */
static bool take_not_through(char *clause)
{
    for (size_t i = 0; i < COUNT_OF(not_through); i++) {
        char *found = strstr(clause, not_through[i]);
        if (found != NULL) {
            memset(found, '_', strlen(not_through[i]));
            return true;
        }
    }
    return false;
}

/* Sets `says_more` for a phrase that gives no reason, and speaks of no clog either. */
static failure_reason reason_of_clause(char *clause, bool *says_more)
{
    const bool is_not_through = take_not_through(clause);
    failure_reason found = is_not_through ? REASON_NOT_THROUGH : REASON_UNKNOWN;
    text_list words = {0};
    text_list_split(&words, clause, '_');
    const bool is_sure = !has_word(&words, negations) && !has_word(&words, hedges);
    const bool names_feed = has_word(&words, feeds);
    if (phrase_matches(clause, no_feed) ||
        (is_sure && (has_word(&words, clogs) || (names_feed && has_word(&words, run_out)) ||
                     (has_word(&words, blocks) &&
                      (names_feed || has_word(&words, "_nozzle_ _tube_ *düse_"))))))
        found = REASON_CLOG;
    else if (is_sure && !is_not_through &&
             ((has_word(&words, edges) && has_word(&words, roughs)) ||
              phrase_matches(clause, too_rough)))
        found = REASON_ROUGH_EDGE;
    *says_more |=
        found == REASON_UNKNOWN && strchr(clause, '_') != NULL && !has_word(&words, clogs);
    text_list_free(&words);
    return found;
}

failure_reason remark_weightier(failure_reason a, failure_reason b)
{
    static const int weights[] = {
        [REASON_ROUGH_EDGE] = 1, [REASON_NOT_THROUGH] = 2, [REASON_CLOG] = 3};
    return weights[b] > weights[a] ? b : a;
}

failure_reason remark_reason(const char *text)
{
    failure_reason found = REASON_UNKNOWN;
    bool is_denied = strchr(text, '?') != NULL;
    bool says_more = false;
    text_list clauses = {0};
    phrase_split(text, &clauses);
    for (size_t i = 0; i < clauses.count; i++) {
        char *clause = clauses.items[i];
        /* "clog: no", "clog, maybe" */
        is_denied |= i > 0 && strchr(clause, '_') == NULL &&
                     (phrase_matches(clause, negations) || phrase_matches(clause, hedges));
        found = remark_weightier(found, reason_of_clause(clause, &says_more));
    }
    /* A cut near its limit is rough too, so what else was said may be that it did not part. */
    is_denied |= says_more && found == REASON_ROUGH_EDGE;
    text_list_free(&clauses);
    return is_denied ? REASON_UNKNOWN : found;
}

const char *remark_of_reason(failure_reason reason)
{
    static const char *const words[] = {[REASON_UNKNOWN] = "",
                                        [REASON_NOT_THROUGH] = "not through",
                                        [REASON_ROUGH_EDGE] = "rough edge",
                                        [REASON_CLOG] = "clog"};
    return words[reason];
}

static const char nozzles[] =
    "_nozzle_ _nozzles_ _tube_ _düse_ _duese_ _düsen_ _fokus*düse_ _fokus*rohr_ _mischrohr_ "
    "_abrasivdüse_ _schneiddüse_ _сопло_ _сопла_ _трубка_ _трубку_ _трубки_";
static const char renewals[] =
    "_new_ _fresh_ _changed_ _change_ _replaced_ _replacement_ _swapped_ _swap_ _renewed_ _neu_ "
    "_neue_ _neues_ _neuer_ _gewechselt_ _getauscht_ _ausgetauscht_ _ersetzt_ _erneuert_ _wechsel_ "
    "_нова_ _нове_ _нову_ _новий_ _новый_ _новое_ _новая_ _новую_ _замена_ _заменен* _заменён* "
    "_заменил* _поменял* "
    "_смена_ _сменил* _заміна_ _замінен* _замінил* _замінив_ _поміня* _зміна_";
static const char renewed_nozzles[] = "*düsenwechsel_ _duesenwechsel_ *düsentausch_ "
                                      "_fokus*rohrwechsel_ _mischrohrwechsel_";
static const char fillers[] =
    "_a_ _the_ _and_ _was_ _is_ _has_ _been_ _of_ _with_ _today_ _just_ _brand_ _fitted_ "
    "_installed_ _put_ _in_ _mixing_ _focus_ _focusing_ _focussing_ _abrasive_ _orifice_ _jewel_ "
    "_worn_ _mm_ _[0-9]_ _[0-9]*[0-9]_ _[0-9]*mm_ _die_ _der_ _das_ _des_ _eine_ _ein_ _und_ "
    "_wurde_ _mit_ _heute_ _eingebaut_ _montiert_ _eingesetzt_ _wasserdüse_ _и_ _і_ _та_ _мм_ "
    "_сегодня_ _сьогодні_ _установлен* _установил* _поставил* _поставлен* _встановлен* _встановил* "
    "_фокусир* _фокусу* _смесител* _змішув*";

/* In any clause, these make the change a plan: "to do: new nozzle". */
static const char plans[] =
    "*_need* *_order* *_to_do_* *_todo_* *_tomorrow_* *_soon_* *_next_* *_due_* *_plan* "
    "*_pending_* "
    "*_requir* *_should_* *_must_* *_yet_* *_later_* _no_ *_bestell* *_nötig_* *_morgen_* *_bald_* "
    "*_fällig_* *_geplant_* _nein_ *_нуж* *_надо_* *_заказ* *_завтра_* _нет_ *_потрібн* *_треба_* "
    "*_замов* _ні_";

/* Every cell of a file comes here, and few get further. Each stem leaves out its first letter. */
static bool may_name_nozzle(const char *text)
{
    static const char *const stems[] = {"ozzle", "OZZLE", "ube",  "UBE", "üse", "ÜSE",  "uese",
                                        "UESE",  "rohr",  "ROHR", "опл", "ОПЛ", "рубк", "РУБК"};
    if (strnlen(text, sizeof "new tube") < strlen("new tube"))
        return false;
    for (size_t i = 0; i < COUNT_OF(stems); i++)
        if (strstr(text, stems[i]) != NULL)
            return true;
    return false;
}

static nozzle_remark nozzle_of_clause(const char *clause)
{
    text_list words = {0};
    text_list_split(&words, clause, '_');
    const bool is_renewed = has_word(&words, renewed_nozzles) ||
                            (has_word(&words, nozzles) && has_word(&words, renewals));
    /* "change nozzle" is an order, and "nozzle change" a report. */
    bool is_plain = !text_is_one_of(words.items[0], "change|swap");
    for (size_t i = 0; i < words.count && is_renewed; i++) {
        const char *word = words.items[i];
        is_plain &= phrase_matches(word, nozzles) || phrase_matches(word, renewals) ||
                    phrase_matches(word, renewed_nozzles) || phrase_matches(word, fillers);
    }
    text_list_free(&words);
    if (!is_renewed)
        return NOZZLE_UNSAID;
    return is_plain ? NOZZLE_CHANGED : NOZZLE_DOUBTFUL;
}

nozzle_remark remark_nozzle(const char *text)
{
    if (!may_name_nozzle(text))
        return NOZZLE_UNSAID;
    nozzle_remark found = NOZZLE_UNSAID;
    bool is_plan = strchr(text, '?') != NULL;
    text_list clauses = {0};
    phrase_split(text, &clauses);
    for (size_t i = 0; i < clauses.count; i++) {
        const nozzle_remark own = nozzle_of_clause(clauses.items[i]);
        found = own > found ? own : found;
        is_plan |= phrase_matches(clauses.items[i], plans);
    }
    text_list_free(&clauses);
    return found == NOZZLE_CHANGED && is_plan ? NOZZLE_DOUBTFUL : found;
}
