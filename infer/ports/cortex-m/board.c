/* Start-up code for Arm's MPS2 boards, as QEMU emulates them. */
#include "board.h"

#define REGISTER(address)                                                                          \
    (*(volatile uint32_t *)(address)) /* NOLINT(performance-no-int-to-ptr)                         \
                                       */
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88U)
#define SYSTICK_CONTROL REGISTER(0xE000E010U)
#define SYSTICK_RELOAD REGISTER(0xE000E014U)
#define SYSTICK_VALUE REGISTER(0xE000E018U)

enum {
    SEMIHOSTING_PRINT = 0x04,
    SEMIHOSTING_EXIT = 0x18,
    EXIT_NORMALLY = 0x20026,
    EXIT_WITH_ERROR = 0x20023
};

/* From link.ld. */
extern uint32_t stack_top[], data_start[], data_end[], data_in_flash[], bss_start[], bss_end[];

static void semihost(uint32_t operation, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text)
{
    semihost(SEMIHOSTING_PRINT, (uintptr_t)text);
}

void board_print_number(uint32_t value)
{
    char digits[11];
    char *first = digits + sizeof digits - 1;
    *first = '\0';
    do {
        *--first = (char)('0' + value % 10);
        value /= 10;
    } while (value > 0);
    board_print(first);
}

uint32_t board_ticks(void)
{
    return 0xFFFFFFU - SYSTICK_VALUE;
}

static void on_fault(void)
{
    board_print("processor fault\n");
    semihost(SEMIHOSTING_EXIT, EXIT_WITH_ERROR);
}

static void on_reset(void)
{
    const uint32_t *from = data_in_flash;
    for (uint32_t *to = data_start; (uintptr_t)to < (uintptr_t)data_end; to++)
        *to = *from++;
    for (uint32_t *to = bss_start; (uintptr_t)to < (uintptr_t)bss_end; to++)
        *to = 0;
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= 0xFU << 20; /* the FPU is off after reset */
    __asm__ volatile("dsb\n isb");
#endif
    SYSTICK_RELOAD = 0xFFFFFFU;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = 5; /* running, on the processor's clock */
    semihost(SEMIHOSTING_EXIT, main() == 0 ? EXIT_NORMALLY : EXIT_WITH_ERROR);
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {on_reset, on_fault, on_fault}};
