/* A damaged model is refused, whatever the damage. */
#define JETFEED_INTERNAL
#include "infer/jetfeed.h"

#include "base/random.h"
#include "tests/support/support.h"

static buffer trained(void)
{
    shell("awk NR%%41==1 %s >cuts.csv", SAMPLE);
    run("train cuts.csv --model rbf --neurons 2 -o m.jfm");
    return read_bytes("m.jfm");
}

static void set_u32(char *at, size_t value)
{
    for (size_t i = 0; i < 4; i++)
        at[i] = (char)(value >> 8 * i & 0xFF);
}

/* Opens a copy of exactly this size, so that ASan sees any read past it, with a valid checksum. */
static jetfeed_status open_sealed(const char *bytes, size_t size, jetfeed_model *view)
{
    char *copy = keep(memory_copy(bytes, size, 1));
    set_u32(copy + 8, size);
    set_u32(copy + size - 4, jf_crc32((const uint8_t *)copy, size - 4));
    return jetfeed_open(view, copy, size);
}

static char *section(const buffer *file, const char *tag)
{
    return (char *)memory_require(memmem(file->bytes, file->size, tag, 4)) + 8;
}

TEST(checksum_is_the_standard_crc32)
{
    assert_int_equal(jf_crc32((const uint8_t *)"123456789", 9), 0xCBF43926U);
}

TEST(every_flipped_bit_is_refused)
{
    const buffer file = trained();
    jetfeed_model view;
    assert_int_equal(jetfeed_open(&view, file.bytes, file.size), JETFEED_OK);
    for (size_t bit = 0; bit < 8 * file.size; bit++) {
        uint8_t *byte = (uint8_t *)file.bytes + bit / 8;
        *byte ^= (uint8_t)(1U << bit % 8);
        assert_int_not_equal(jetfeed_open(&view, file.bytes, file.size), JETFEED_OK);
        *byte ^= (uint8_t)(1U << bit % 8);
    }
}

TEST(every_other_length_is_refused)
{
    const buffer file = trained();
    jetfeed_model view;
    for (size_t size = 0; size <= file.size + 1; size++) {
        char *copy = memory_copy(file.bytes, size, 1);
        assert_int_equal(jetfeed_open(&view, copy, size) == JETFEED_OK, size == file.size);
        free(copy);
    }
    assert_int_equal(jetfeed_open(&view, NULL, 100), JETFEED_NOT_A_MODEL);
}

TEST(a_refused_model_answers_nothing)
{
    const float values[JETFEED_MAX_COLUMNS] = {0};
    jetfeed_model view;
    jetfeed_answer answer = {1, 1, 1, 1, 1};
    float measured = 1;
    assert_int_equal(jetfeed_open(&view, "pressure,speed\n1,2\n", 19), JETFEED_NOT_A_MODEL);
    assert_int_equal(jetfeed_predict(&view, values, &answer), JETFEED_NOT_A_MODEL);
    assert_int_equal(jetfeed_evaluate(&view, values, &measured), JETFEED_NOT_A_MODEL);
    assert_true(answer.value == 0 && answer.lower == 0 && answer.upper == 0 && measured == 0);
    assert_int_equal(jetfeed_column_count(&view), 0);
    assert_int_equal(jetfeed_find_column(&view, "speed"), -1);
    assert_true(jetfeed_confidence(&view) == 0);
}

TEST(later_sections_are_skipped_only_in_lower_case)
{
    const buffer file = trained();
    jetfeed_model view;
    char *tag = section(&file, "orig") - 8;
    memcpy(tag, (const char[]){'n', 'e', 'x', 't'}, 4);
    assert_int_equal(open_sealed(file.bytes, file.size, &view), JETFEED_OK);
    tag[0] = 'N';
    assert_int_equal(open_sealed(file.bytes, file.size, &view), JETFEED_NEWER_FORMAT);
    memcpy(tag, (const char[]){'T', 'R', 'N', 'D'}, 4);
    assert_int_equal(open_sealed(file.bytes, file.size, &view), JETFEED_DAMAGED);
    set_u32(file.bytes + 4, JETFEED_FORMAT_VERSION + 1);
    assert_int_equal(open_sealed(file.bytes, file.size, &view), JETFEED_NEWER_FORMAT);
}

TEST(impossible_contents_are_refused_despite_a_good_checksum)
{
    static const struct {
        const char *tag;
        int offset;
        uint32_t value;
    } faults[] = {{"COLS", 0, 0x000001},   {"COLS", 0, 0x040306}, {"COLS", 8, 0x7FC00000},
                  {"COLS", 8, 0},          {"COLS", 16, 0},       {"COLS", -4, 0xFFFFFF},
                  {"TRND", 0, 0x7F800000}, {"HIDN", 0, 3},        {"HIDN", 4, 0xFFC00000},
                  {"BNDS", 4, 0xBF800000}, {"NAME", 0, 0}};
    const buffer file = trained();
    jetfeed_model view;
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        const buffer copy = {keep(memory_copy(file.bytes, file.size, 1)), file.size};
        set_u32(section(&copy, faults[i].tag) + faults[i].offset, faults[i].value);
        assert_int_equal(open_sealed(copy.bytes, copy.size, &view), JETFEED_DAMAGED);
    }
}

TEST(a_section_of_the_wrong_size_is_refused)
{
    const buffer file = trained();
    jetfeed_model view;
    for (size_t i = 0; i < JF_REGION; i++) {
        char *copy = keep(memory_copy(file.bytes, file.size, 1));
        char *contents = copy + (section(&file, ((const char *const[])JF_TAGS)[i]) - file.bytes);
        const size_t size = jf_u32((const uint8_t *)contents - 4);
        set_u32(contents - 4, 0);
        memmove(contents, contents + size, file.size - (size_t)(contents - copy) - size);
        assert_int_equal(open_sealed(copy, file.size - size, &view), JETFEED_DAMAGED);
    }
}

TEST(whatever_opens_gives_finite_answers)
{
    const buffer file = trained();
    const float values[JETFEED_MAX_COLUMNS] = {335, 11, 3, 1, 1.5F, 17};
    gsl_rng *generator = random_open(1, 0);
    size_t answered = 0;
    for (int round = 0; round < 3000; round++) {
        char *copy = keep(memory_copy(file.bytes, file.size, 1));
        jetfeed_model view;
        jetfeed_answer answer;
        for (int i = 0; i < 3; i++)
            copy[12 + gsl_rng_uniform_int(generator, file.size - 12)] =
                (char)gsl_rng_uniform_int(generator, 256);
        open_sealed(copy, file.size, &view);
        answered += jetfeed_predict(&view, values, &answer) == JETFEED_OK;
        assert_true(isfinite(answer.lower) && isfinite(answer.upper));
        assert_between(answer.value, answer.lower, answer.upper);
    }
    assert_true(answered > 300);
    gsl_rng_free(generator);
}

RUN_TESTS(CASE(checksum_is_the_standard_crc32), CASE(every_flipped_bit_is_refused),
          CASE(every_other_length_is_refused), CASE(a_refused_model_answers_nothing),
          CASE(later_sections_are_skipped_only_in_lower_case),
          CASE(impossible_contents_are_refused_despite_a_good_checksum),
          CASE(a_section_of_the_wrong_size_is_refused), CASE(whatever_opens_gives_finite_answers))
