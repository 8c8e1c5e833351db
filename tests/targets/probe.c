/* Firmware for the tests. It answers the questions of cases.h from a copy of the model at an odd
 * address, and prints the bits of each answer, then the most instructions and stack that one took.
 */
#include "jetfeed.h"

/* Written by the test: the model as probed_jfm, and float questions[][JETFEED_MAX_COLUMNS]. */
#include "cases.h"

#ifdef __arm__
#include "board.h"
#else
#include <stdio.h>
#define board_print(text) fputs(text, stdout)
#define board_print_number(value) printf("%lu", (unsigned long)(value))
#define board_ticks() 0U
#endif

enum {
    INSTRUCTIONS_PER_TICK = 40,
    PAINTED_WORDS = 512
};

#define PAINT 0xA5A5A5A5U

static uint32_t storage[sizeof probed_jfm / 4 + 2];
static jetfeed_model model;
static jetfeed_answer answer;

static void print_word(uint32_t value)
{
    board_print_number(value);
    board_print(" ");
}

static void print_float(float value)
{
    const union {
        float number;
        uint32_t bits;
    } word = {value};
    print_word(word.bits);
}

/* Forty calls take as many ticks as one takes instructions. */
static uint32_t count_instructions(const float *values, int bare, uint32_t most)
{
    const uint32_t start = board_ticks();
    for (int i = 0; i < INSTRUCTIONS_PER_TICK; i++)
        (void)(bare ? jetfeed_evaluate(&model, values, &answer.value)
                    : jetfeed_predict(&model, values, &answer));
    const uint32_t count = (board_ticks() - start) & 0xFFFFFFU;
    return count > most ? count : most;
}

static uint32_t count_stack(const float *values)
{
    uint32_t words = 0;
#ifdef __arm__
    volatile uint32_t *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (words = 1; words <= PAINTED_WORDS; words++)
        *(top - words) = PAINT;
    (void)jetfeed_predict(&model, values, &answer);
    for (words = PAINTED_WORDS; *(top - words) == PAINT; words--)
        continue;
#endif
    (void)values;
    return 4 * words;
}

int main(void)
{
    volatile unsigned char *odd = (unsigned char *)storage + 1;
    uint32_t evaluate = 0;
    uint32_t predict = 0;
    uint32_t stack = 0;
    for (size_t i = 0; i < sizeof probed_jfm; i++)
        odd[i] = probed_jfm[i];
    if (!probed_self_test(&model) ||
        jetfeed_open(&model, (unsigned char *)storage + 1, sizeof probed_jfm) != JETFEED_OK)
        return 1;
    for (size_t i = 0; i < sizeof questions / sizeof questions[0]; i++) {
        const uint32_t used = count_stack(questions[i]);
        stack = used > stack ? used : stack;
        evaluate = count_instructions(questions[i], 1, evaluate);
        predict = count_instructions(questions[i], 0, predict);
        print_float(answer.value);
        print_float(answer.lower);
        print_float(answer.upper);
        print_word(answer.flags);
    }
    print_word(evaluate);
    print_word(predict);
    print_word(stack);
    return 0;
}
