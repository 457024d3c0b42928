/*
 * Plays the records of a little-endian call list, from stdin, through the recorder's hooks, and writes
 * the dump to stdout. The code that it stands for need not exist. The arguments are:
 *
 *	plain|first|latest	the form, and what a packed trace keeps
 *	BYTES			the size of the whole buffer
 *	MAX_DEPTH
 *	[live]			writes the buffer as it lies, in place of the dump
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ub_trace.h"

#define TEXT 0x10000000u
#define TEXT_SIZE 0x40000000u
#define HEADER_WORDS 8

static unsigned long time_us;

static unsigned long clock_us(void)
{
	return time_us;
}

/* U-Boot's traces have exits of calls that began before them, which a real program would not. */
static void play(uint32_t records)
{
	uint32_t record[3], depth = 0;
	uint32_t *open = malloc(sizeof(*open) * (records + 1));

	while (records-- && fread(record, sizeof(record), 1, stdin) == 1) {
		void *function = (void *)(uintptr_t)(TEXT + record[0]);
		void *return_address = (void *)((uintptr_t)TEXT + record[1] + 1);

		time_us = record[2];
		if (record[2] >> 30) {
			open[depth++] = record[0];
			__cyg_profile_func_enter(function, return_address);
		} else if (depth) {
			__cyg_profile_func_exit((void *)(uintptr_t)(TEXT + open[--depth]), return_address);
		}
	}
	free(open);
}

int main(int argc, char **argv)
{
	const size_t size = strtoul(argv[2], NULL, 0);
	const struct ub_trace_config config = {
		.buffer = memset(malloc(size), 0xa5, size),
		.buffer_size = size,
		.text_start = TEXT,
		.text_size = TEXT_SIZE,
		.clock_us = clock_us,
		.max_depth = (unsigned int)atoi(argv[3]),
	};
	const enum ub_trace_keep keep =
		strcmp(argv[1], "latest") ? UB_TRACE_KEEP_FIRST : UB_TRACE_KEEP_LATEST;
	uint32_t header[HEADER_WORDS];
	struct ub_trace_stats stats;

	if (strcmp(argv[1], "plain") ? ub_trace_start_packed(&config, keep) : ub_trace_start(&config))
		return 1;
	if (fread(header, sizeof(header), 1, stdin) != 1)
		return 1;
	play(header[2]);
	ub_trace_get_stats(&stats);
	fprintf(stderr, "{\"recorded\":%lu,\"dropped\":%lu}\n", stats.counts.recorded,
		stats.counts.dropped);
	if (argc > 4)
		fwrite(config.buffer, 1, size, stdout);
	else
		fwrite(stats.call_list, 1, stats.call_list_size, stdout);
	return 0;
}
