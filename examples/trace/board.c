/* Gives the recorder a buffer, the text's start and a clock, runs the boot, and saves the dump. */
#include <stdio.h>

#include "board.h"
#include "ub_trace.h"

#define MAX_CALLS 2000
#define MAX_DEPTH 16

/* The two ends of the code, from the linker. `_init` is the lowest code symbol of the map. */
extern char _init[], etext[];

static char buffer[UB_TRACE_BUFFER_SIZE(MAX_CALLS, MAX_DEPTH, 0)];
static unsigned long board_time_us;

UB_NOTRACE void spend_us(unsigned long us)
{
	board_time_us += us;
}

/* On a real board this reads a timer. A scripted clock gives the same trace on every machine. */
static UB_NOTRACE unsigned long clock_us(void)
{
	return board_time_us;
}

/* On a real board this would go to a UART, a card or the network. */
static UB_NOTRACE bool save(const char *path, const void *data, size_t size)
{
	FILE *file = fopen(path, "wb");

	return file && fwrite(data, 1, size, file) == size && fclose(file) == 0;
}

UB_NOTRACE int main(int argc, char **argv)
{
	const char *path = argc > 1 ? argv[1] : "boot.trace";
	const struct ub_trace_config config = {
		.buffer = buffer,
		.buffer_size = sizeof(buffer),
		.text_start = (uintptr_t)_init,
		.text_size = (uintptr_t)etext - (uintptr_t)_init,
		.clock_us = clock_us,
		.max_depth = MAX_DEPTH,
	};
	struct ub_trace_stats stats;

	if (ub_trace_start(&config) != UB_TRACE_OK) {
		fprintf(stderr, "cannot start the recorder\n");
		return 1;
	}
	board_boot();
	ub_trace_get_stats(&stats);
	if (stats.counts.recorded != stats.counts.calls) {
		fprintf(stderr, "some calls were not recorded: raise MAX_CALLS or MAX_DEPTH\n");
		return 1;
	}
	if (!save(path, stats.call_list, stats.call_list_size)) {
		perror(path);
		return 1;
	}
	printf("%s: %lu calls in %lu us\n", path, stats.counts.calls, board_time_us);
	return 0;
}
