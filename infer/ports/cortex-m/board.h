/* The little that the example needs of its board. Replace board.c with your own start-up code. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

/* Called after reset. A result of 0 ends the emulator with success. */
int main(void);

/* These print through semihosting, which needs an emulator or a debugger. */
void board_print(const char *text);
void board_print_number(uint32_t value);

/* SysTick, counting up at the processor's clock and wrapping at 2^24. */
uint32_t board_ticks(void);

#endif
