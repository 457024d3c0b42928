/* Checks what ub_trace.h promises about arguments and buffers. A broken promise fails an assert. */
#include <assert.h>
#include <string.h>

#include "ub_trace.h"

#define TEXT 0x8000
#define TEXT_SIZE 0x100
#define HEADER_SIZE 32
#define SIZE(calls) UB_TRACE_BUFFER_SIZE(calls, 4, TEXT_SIZE)

static char memory[3 * SIZE(8)];
static void (*in_clock)(void);

static unsigned long clock_us(void)
{
	if (in_clock)
		in_clock();
	return 7;
}

static const struct ub_trace_config good = {
	.buffer = memory + SIZE(8),
	.buffer_size = SIZE(8),
	.text_start = TEXT,
	.text_size = TEXT_SIZE,
	.clock_us = clock_us,
	.max_depth = 4,
	.count_calls = true,
};

/* What `request` returns for the good configuration with one change. */
#define WITH(request, change) (config = good, config.change, request(&config))
static struct ub_trace_config config;

static void call(uintptr_t function)
{
	__cyg_profile_func_enter((void *)function, (void *)(TEXT + 9));
	__cyg_profile_func_exit((void *)function, (void *)(TEXT + 9));
}

static struct ub_trace_stats stats(void)
{
	struct ub_trace_stats result;

	assert(ub_trace_get_stats(&result) == UB_TRACE_OK);
	return result;
}

static uint64_t text_base(void)
{
	uint64_t base;

	memcpy(&base, (const char *)stats().call_list + 16, sizeof(base));
	return base;
}

static void assert_control_returns(enum ub_trace_status status)
{
	assert(ub_trace_hand_over(&good) == status);
	assert(ub_trace_pause() == status);
	assert(ub_trace_resume() == status);
	assert(ub_trace_wipe() == status);
	assert(ub_trace_set_depth_limit(1) == status);
	assert(ub_trace_set_filter(UB_TRACE_ALL, 0, 0) == status);
	assert(ub_trace_unwind(0) == status);
}

static void not_started(void)
{
	struct ub_trace_stats none;
	size_t used = 0;

	call(TEXT);
	assert_control_returns(UB_TRACE_NOT_STARTED);
	assert(ub_trace_get_stats(&none) == UB_TRACE_NOT_STARTED);
	assert(ub_trace_write_functions(memory, sizeof(memory), &used) == UB_TRACE_NOT_STARTED);
	assert(ub_trace_write_calls(memory, sizeof(memory), &used) == UB_TRACE_NOT_STARTED);
	assert(used == 0 && ub_trace_depth() == 0);
}

static void bad_config(void)
{
	assert(ub_trace_start(&good) == UB_TRACE_OK);
	call(TEXT);
	assert(ub_trace_start(NULL) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_start, buffer = NULL) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_start, clock_us = NULL) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_start, text_size = 0) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_start, text_size = (size_t)-16) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_start, max_depth = 0) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_start, max_depth = UB_TRACE_MAX_DEPTH + 1) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_start, buffer_size = 0) == UB_TRACE_TOO_SMALL);
	assert(WITH(ub_trace_start, buffer_size = SIZE(0) - 1) == UB_TRACE_TOO_SMALL);
	assert(stats().counts.recorded == 1);
}

static void overlap(void)
{
	char before[HEADER_SIZE + UB_TRACE_CALL_SIZE];

	assert(ub_trace_start(&good) == UB_TRACE_OK);
	call(TEXT);
	memcpy(before, stats().call_list, sizeof(before));
	assert(WITH(ub_trace_hand_over, buffer = memory + SIZE(8) + 64) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_hand_over, buffer = memory + 64) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_hand_over, count_calls = false) == UB_TRACE_INVALID);
	assert(WITH(ub_trace_hand_over, buffer_size = SIZE(9)) == UB_TRACE_OK);
	assert(stats().free_size == 8 * UB_TRACE_CALL_SIZE);
	assert(WITH(ub_trace_hand_over, buffer = memory) == UB_TRACE_OK);
	assert(WITH(ub_trace_hand_over, buffer = memory + SIZE(8)) == UB_TRACE_OK);
	assert(stats().call_list_size == sizeof(before));
	assert(!memcmp(before, stats().call_list, sizeof(before)));
}

static void spare_bytes(void)
{
	assert(WITH(ub_trace_start, buffer_size = SIZE(2) - 1) == UB_TRACE_OK);
	call(TEXT);
	call(TEXT);
	assert(stats().counts.recorded == 1 && stats().counts.dropped == 1);
}

static void text_edges(void)
{
	assert(ub_trace_start(&good) == UB_TRACE_OK);
	call(TEXT - 2);
	call(TEXT + TEXT_SIZE);
	assert(stats().counts.untracked == 2 && stats().counts.recorded == 0);
	call(TEXT);
	call(TEXT + TEXT_SIZE - 2);
	assert(stats().counts.untracked == 2 && stats().counts.recorded == 2);
	assert(stats().sites == TEXT_SIZE / UB_TRACE_SITE_SIZE);
}

static void relocation(void)
{
	assert(ub_trace_start(&good) == UB_TRACE_OK);
	assert(ub_trace_set_filter(UB_TRACE_ONLY, TEXT + 0x20, TEXT + 0x20) == UB_TRACE_OK);
	assert(WITH(ub_trace_hand_over, text_start = 2 * TEXT) == UB_TRACE_OK);
	call(TEXT + 0x20);
	call(2 * TEXT + 0x20);
	call(2 * TEXT + 0x40);
	assert(stats().counts.untracked == 1);
	assert(stats().counts.recorded == 1 && stats().counts.filtered == 1);
	assert(text_base() == TEXT);
	assert(WITH(ub_trace_hand_over, link_address = 0x100) == UB_TRACE_OK && text_base() == 0x100);
	assert(WITH(ub_trace_start, link_address = 0x200) == UB_TRACE_OK && text_base() == 0x200);
}

static void output_sizes(void)
{
	enum { FUNCTIONS = HEADER_SIZE + 2 * 8, BOTH = FUNCTIONS + HEADER_SIZE + 3 * 24 };
	unsigned char out[BOTH + 1];

	assert(ub_trace_start(&good) == UB_TRACE_OK);
	call(TEXT);
	call(TEXT);
	call(TEXT + 0x20);
	for (size_t size = 0; size <= BOTH; size++) {
		size_t used = 0, written = size < FUNCTIONS ? 0 : size < BOTH ? FUNCTIONS : BOTH;

		memset(out, 0xee, sizeof(out));
		assert(ub_trace_write_functions(out, size, &used) ==
		       (size < FUNCTIONS ? UB_TRACE_TOO_SMALL : UB_TRACE_OK));
		assert(ub_trace_write_calls(out, size, &used) ==
		       (size < BOTH ? UB_TRACE_TOO_SMALL : UB_TRACE_OK));
		assert(used == BOTH);
		for (size_t i = written; i < sizeof(out); i++)
			assert(out[i] == 0xee);
	}
	assert(stats().call_list_size == BOTH - FUNCTIONS);
	assert(!memcmp(out + FUNCTIONS, stats().call_list, BOTH - FUNCTIONS));
}

static size_t seen_size;

static void interrupt(void)
{
	assert_control_returns(UB_TRACE_BUSY);
	seen_size = 0;
	ub_trace_write_calls(NULL, 0, &seen_size);
	assert(stats().call_list_size == seen_size);
}

static void busy(void)
{
	assert(ub_trace_start(&good) == UB_TRACE_OK);
	in_clock = interrupt;
	call(TEXT);
	assert(seen_size == HEADER_SIZE + UB_TRACE_CALL_SIZE / 2);
	assert(stats().counts.recorded == 1 && !stats().paused);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*check)(void);
	} cases[] = {
		{ "not_started", not_started }, { "bad_config", bad_config }, { "overlap", overlap },
		{ "text_edges", text_edges }, { "relocation", relocation },
		{ "spare_bytes", spare_bytes }, { "output_sizes", output_sizes }, { "busy", busy },
	};

	for (size_t i = 0; argc == 2 && i < sizeof(cases) / sizeof(cases[0]); i++) {
		if (!strcmp(argv[1], cases[i].name)) {
			cases[i].check();
			return 0;
		}
	}
	return 1;
}
