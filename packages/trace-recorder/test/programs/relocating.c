/*
 * A bare-metal stage that runs from ROM with no .data or .bss, overflows an early buffer, copies
 * itself to RAM, and hands the trace over there. Its variables and buffers are at fixed addresses.
 * With PACKED defined the trace is packed, and the early buffer is large enough.
 */
#include "bare-metal.h"

/* The build puts the recorder's state pointer at RAM itself. */
#define TIME_US (*(volatile unsigned long *)(RAM + 4))
#define EARLY_BUFFER ((char *)RAM + 0x101)
#ifdef PACKED
#define MAIN_BUFFER ((char *)RAM + 0xe03)
#define BUFFER_SIZE(calls, depth, text) UB_TRACE_PACKED_SIZE(24 * (calls), depth, text)
#define EARLY_CALLS 15
#define START(config) ub_trace_start_packed(config, UB_TRACE_KEEP_FIRST)
#else
#define MAIN_BUFFER ((char *)RAM + 0x803)
#define BUFFER_SIZE UB_TRACE_BUFFER_SIZE
#define EARLY_CALLS 4
#define START ub_trace_start
#endif
#define OUTPUT ((char *)RAM + 0x1c01)
#define OUTPUT_SIZE 0x3f0
#define NEW_TEXT ((char *)RAM + 0x2000)
#define MAX_DEPTH 8

#define FUNCTION static __attribute__((noinline))

static UB_NOTRACE unsigned long clock_us(void)
{
	return TIME_US;
}

static UB_NOTRACE void require(enum ub_trace_status status)
{
	const char byte = (char)status;

	if (status != UB_TRACE_OK) {
		send(&byte, 1);
		power_off(false);
	}
}

static UB_NOTRACE void configure(struct ub_trace_config *config, char *buffer, size_t calls)
{
	config->text_start = (uintptr_t)_start;
	config->text_size = (uintptr_t)image_end - (uintptr_t)_start;
	config->buffer = buffer;
	config->buffer_size = BUFFER_SIZE(calls, MAX_DEPTH, config->text_size);
	config->link_address = 0;
	config->clock_us = clock_us;
	config->max_depth = MAX_DEPTH;
	config->count_calls = true;
}

/* The smallest instrumented functions, next to a tiny one that is not: as close as they can be. */
FUNCTION void first(void) {}
FUNCTION UB_NOTRACE void between(void) { __asm__(""); }
FUNCTION void second(void) {}

FUNCTION void delay(unsigned long us)
{
	TIME_US += us;
}

FUNCTION void hidden(void)
{
	delay(40);
}

FUNCTION void load_image(void)
{
	first();
	between();
	second();
	hidden();
	delay(500);
}

/* It is entered at its new address while the recorder still has the old one. */
FUNCTION void run_from_ram(void)
{
	struct ub_trace_config config;

	TIME_US += 6;
	configure(&config, MAIN_BUFFER, 20);
	require(ub_trace_hand_over(&config));
	for (volatile char *byte = EARLY_BUFFER; byte < MAIN_BUFFER; byte++)
		*byte = 0x5a;
	load_image();
}

FUNCTION void dram_init(void)
{
	delay(100);
	delay(200);
	delay(3000); /* the early buffer is full by now */
}

/* It is entered at its old address, and returns there after the hand-over. */
FUNCTION void run_from_rom(void)
{
	uintptr_t shift = (uintptr_t)NEW_TEXT - (uintptr_t)_start;
	volatile char *to = NEW_TEXT;

	dram_init();
	for (uintptr_t from = (uintptr_t)_start; from < (uintptr_t)image_end; from++)
		*to++ = *(const char *)from;
	((void (*)(void))((uintptr_t)run_from_ram + shift))();
	TIME_US += 7;
}

UB_NOTRACE void reset(void)
{
	struct ub_trace_config config;
	size_t used = 0;

	TIME_US = 1000;
	configure(&config, EARLY_BUFFER, EARLY_CALLS);
	require(START(&config));
	require(ub_trace_set_filter(UB_TRACE_EXCEPT, (uintptr_t)hidden, (uintptr_t)hidden));
	run_from_rom();
	require(ub_trace_write_functions(OUTPUT, OUTPUT_SIZE, &used));
	require(ub_trace_write_calls(OUTPUT, OUTPUT_SIZE, &used));
	send(OUTPUT, used);
	power_off(true);
}
