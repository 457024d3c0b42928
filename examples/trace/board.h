/* The pretend board that boot.c runs on. Nothing here appears in the trace. */
#ifndef BOARD_H
#define BOARD_H

/* Stands for work: moves the board's clock on. */
void spend_us(unsigned long us);

/* The boot stage. */
void board_boot(void);

#endif
