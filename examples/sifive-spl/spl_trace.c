/* SPDX-License-Identifier: MIT */
/* Traces U-Boot's SPL on the SiFive HiFive Unleashed: see docs/recorder.md. */
#include "ub_trace.h"

/* Call the first at the top of board_init_f(), and the second once DRAM works. */
void spl_trace_start(void);
void spl_trace_to_dram(void);

/* From U-Boot */
extern char __image_copy_start[], __image_copy_end[];
int printf(const char *format, ...);
void spl_board_prepare_for_boot(void);

#define HARTS 5
/* The timer of the core-local interruptor, which counts microseconds from reset. */
#define MTIME 0x0200bff8
/* On-chip memory between the SPL's image and its stacks. */
#define SRAM_BUFFER 0x08100000
#define SRAM_BUFFER_SIZE 0x80000
/* DRAM that neither the SPL, OpenSBI nor U-Boot uses before the prompt. */
#define DRAM_BUFFER 0x90000000
#define DRAM_BUFFER_SIZE 0x1000000

/* Every hart runs instrumented code. Each has its own pointer, and only one starts a trace. */
static void *traces[HARTS] __attribute__((section(".data")));

static inline UB_NOTRACE unsigned long this_hart(void)
{
	unsigned long hart;

	__asm__("csrr %0, mhartid" : "=r"(hart));
	return hart;
}

#define UB_TRACE_STATE traces[this_hart()]
#include "ub_trace_packed.c"

static UB_NOTRACE unsigned long mtime_us(void)
{
	return *(volatile uint32_t *)MTIME;
}

static UB_NOTRACE struct ub_trace_config config_at(uintptr_t buffer, size_t size)
{
	return (struct ub_trace_config){
		.buffer = (void *)buffer,
		.buffer_size = size,
		.text_start = (uintptr_t)__image_copy_start,
		.text_size = (size_t)(__image_copy_end - __image_copy_start),
		.clock_us = mtime_us,
		.max_depth = 64,
	};
}

UB_NOTRACE void spl_trace_start(void)
{
	const struct ub_trace_config config = config_at(SRAM_BUFFER, SRAM_BUFFER_SIZE);

	ub_trace_start_packed(&config, UB_TRACE_KEEP_FIRST);
}

UB_NOTRACE void spl_trace_to_dram(void)
{
	const struct ub_trace_config config = config_at(DRAM_BUFFER, DRAM_BUFFER_SIZE);

	ub_trace_hand_over(&config);
}

/* The SPL calls this before it jumps to the next stage. */
UB_NOTRACE void spl_board_prepare_for_boot(void)
{
	struct ub_trace_stats stats;

	ub_trace_pause();
	if (ub_trace_get_stats(&stats) == UB_TRACE_OK)
		printf("Traced %lu calls: --address %lx --size %lx\n", stats.counts.recorded,
		       (unsigned long)stats.call_list, (unsigned long)stats.call_list_size);
}
