#ifndef ACME_UART_H
#define ACME_UART_H

#include <dtplat.h>

#define ACME_UART_DEEP_FIFO 1

struct acme_uart_plat {
	/* First, as driver model copies the node's values to the start of the struct. */
	DTPLAT(struct dtd_acme_uart);
};

struct acme_uart_priv {
	unsigned long base;
	unsigned int baudrate;
};

#endif
