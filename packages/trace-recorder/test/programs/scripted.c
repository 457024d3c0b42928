/*
 * Makes real calls as its arguments say, on a scripted clock, then writes the dump to stdout. A
 * failed request, and each `stats`, prints a line on stderr. The words of a script are:
 *
 *	a( ... )	calls a (or b to e), which does what the brackets hold
 *	loop=N( ... )	does what it holds N times
 *	+N		lets N microseconds pass
 *	try( ... )	does what the brackets hold, until a `throw` jumps out with longjmp()
 *	catch( ... )	the same, and then calls ub_trace_unwind()
 *	calls=N frames=N counts=N skew=N slow-clock=N text=N
 *			the configuration for the next `start` or `hand-over`
 *	packed=N ring=N	likewise: the bytes for blocks, in place of `calls`, and whether they are a ring
 *
 * and the names of the recorder's requests. Each buffer is allocated at its exact size, and freed
 * once the recorder has left it, so that AddressSanitizer sees any stray access.
 */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ub_trace.h"

extern char _init[], etext[];

static char **word;
static volatile unsigned long time_us;
static unsigned long calls = 1000, frames = 16, counts, skew, slow_clock, text, clock_reads;
static unsigned long packed, ring;
static char *memory;
static jmp_buf *handler;

static UB_NOTRACE void run_block(void);

static void a(void) { run_block(); }
static void b(void) { run_block(); }
static void c(void) { run_block(); }
static void d(void) { run_block(); }
static void e(void) { run_block(); }
static void (*const functions[])(void) = { a, b, c, d, e };

static UB_NOTRACE unsigned long plain_clock(void)
{
	clock_reads++;
	return time_us;
}

static unsigned long read_timer(void)
{
	return time_us;
}

static unsigned long instrumented_clock(void)
{
	return read_timer();
}

static UB_NOTRACE bool check(enum ub_trace_status status)
{
	static const char *const names[] = { "OK", "NOT_STARTED", "INVALID", "TOO_SMALL", "BUSY" };

	if (status != UB_TRACE_OK)
		fprintf(stderr, "%s: %s\n", word[-1], names[status]);
	return status == UB_TRACE_OK;
}

static UB_NOTRACE void use_new_buffer(enum ub_trace_status (*request)(const struct ub_trace_config *))
{
	size_t text_size = text ? text : (uintptr_t)etext - (uintptr_t)_init;
	size_t size = packed ? UB_TRACE_PACKED_SIZE(packed, frames, counts ? text_size : 0) :
			       UB_TRACE_BUFFER_SIZE(calls, frames, counts ? text_size : 0);
	char *fresh = memset(malloc(skew + size), 0xa5, skew + size);
	const struct ub_trace_config config = {
		.buffer = fresh + skew,
		.buffer_size = size,
		.text_start = (uintptr_t)_init,
		.text_size = text_size,
		.clock_us = slow_clock ? instrumented_clock : plain_clock,
		.max_depth = frames,
		.count_calls = counts,
	};

	if (check(request(&config))) {
		free(memory);
		memory = fresh;
	} else {
		free(fresh);
	}
}

static UB_NOTRACE enum ub_trace_status start(const struct ub_trace_config *config)
{
#ifdef PACKS
	if (packed)
		return ub_trace_start_packed(config, (enum ub_trace_keep)ring);
#endif
	return ub_trace_start(config);
}

static UB_NOTRACE void print_stats(void)
{
	struct ub_trace_stats s;

	if (!check(ub_trace_get_stats(&s)))
		return;
	fprintf(stderr,
		"{\"calls\":%lu,\"untracked\":%lu,\"tooDeep\":%lu,\"filtered\":%lu,\"dropped\":%lu,"
		"\"recorded\":%lu,\"reentered\":%lu,\"deepest\":%lu,\"freeSize\":%zu,\"depthLimit\":%u,"
		"\"paused\":%d,\"depth\":%u,\"clockReads\":%lu}\n",
		s.counts.calls, s.counts.untracked, s.counts.too_deep, s.counts.filtered,
		s.counts.dropped, s.counts.recorded, s.counts.reentered, s.counts.deepest, s.free_size,
		s.depth_limit, s.paused, ub_trace_depth(), clock_reads);
}

static UB_NOTRACE void skip_block(void)
{
	for (int open = 1; open; word++)
		open += (strchr(*word, '(') != NULL) - (**word == ')');
}

static UB_NOTRACE void run_guarded_block(bool unwind)
{
	const unsigned int depth = ub_trace_depth();
	jmp_buf here, *outer = handler;
	char **first = word;

	handler = &here;
	if (setjmp(here) == 0) {
		run_block();
	} else {
		if (unwind)
			check(ub_trace_unwind(depth));
		word = first;
		skip_block();
	}
	handler = outer;
}

static UB_NOTRACE void repeat_block(unsigned long times)
{
	char **first = word;

	while (times--) {
		word = first;
		run_block();
	}
}

/* The range is one function, or two and all between them: `only=b` or `only=bd`. */
static UB_NOTRACE void set_filter(enum ub_trace_filter filter, const char *names)
{
	check(ub_trace_set_filter(filter, (uintptr_t)functions[names[0] - 'a'],
				  (uintptr_t)functions[names[strlen(names) - 1] - 'a']));
}

static UB_NOTRACE void run_word(const char *w)
{
	unsigned long n;
	char names[3];

	if (w[1] == '(') functions[w[0] - 'a']();
	else if (sscanf(w, "+%lu", &n) == 1) time_us += n;
	else if (sscanf(w, "loop=%lu(", &n) == 1) repeat_block(n);
	else if (!strcmp(w, "try(")) run_guarded_block(false);
	else if (!strcmp(w, "catch(")) run_guarded_block(true);
	else if (!strcmp(w, "throw")) longjmp(*handler, 1);
	else if (!strcmp(w, "start")) use_new_buffer(start);
	else if (!strcmp(w, "hand-over")) use_new_buffer(ub_trace_hand_over);
	else if (!strcmp(w, "stop")) ub_trace_stop(), free(memory), memory = NULL;
	else if (!strcmp(w, "pause")) check(ub_trace_pause());
	else if (!strcmp(w, "resume")) check(ub_trace_resume());
	else if (!strcmp(w, "wipe")) check(ub_trace_wipe());
	else if (!strcmp(w, "stats")) print_stats();
	else if (!strcmp(w, "all")) check(ub_trace_set_filter(UB_TRACE_ALL, 0, 0));
	else if (sscanf(w, "only=%2s", names) == 1) set_filter(UB_TRACE_ONLY, names);
	else if (sscanf(w, "except=%2s", names) == 1) set_filter(UB_TRACE_EXCEPT, names);
	else if (sscanf(w, "limit=%lu", &n) == 1) check(ub_trace_set_depth_limit(n));
	else if (sscanf(w, "unwind=%lu", &n) == 1) check(ub_trace_unwind(n));
	else if (sscanf(w, "calls=%lu", &calls) + sscanf(w, "frames=%lu", &frames) +
		 sscanf(w, "counts=%lu", &counts) + sscanf(w, "skew=%lu", &skew) +
		 sscanf(w, "packed=%lu", &packed) + sscanf(w, "ring=%lu", &ring) +
		 sscanf(w, "slow-clock=%lu", &slow_clock) + sscanf(w, "text=%lu", &text) != 1) abort();
}

static UB_NOTRACE void run_block(void)
{
	while (*word && **word++ != ')')
		run_word(word[-1]);
}

static UB_NOTRACE size_t write_lists(char *out, size_t size)
{
	size_t used = 0;

	if (counts)
		ub_trace_write_functions(out, size, &used);
	ub_trace_write_calls(out, size, &used);
	return used;
}

UB_NOTRACE int main(int argc, char **argv)
{
	size_t size;
	char *out;

	(void)argc;
	word = argv + 1;
	run_block();
	size = write_lists(NULL, 0);
	out = malloc(skew + size);
	fwrite(out + skew, 1, write_lists(out + skew, size), stdout);
	free(out);
	return 0;
}
