/* SPDX-License-Identifier: MIT */
/*
 * Traces the main thread of a Linux program, and writes the dump when the program exits:
 *
 *	gcc -finstrument-functions -o program program.c ub_trace_host.c
 *
 * This file includes ub_trace.c, so do not link that as well. The program needs no change, and
 * may use ub_trace.h to pause, filter and so on. The environment can set:
 *
 *	UB_TRACE_FILE		where to write the dump; ub.trace by default
 *	UB_TRACE_CALLS		the buffer's size, in calls of 24 bytes; 10000000 by default
 *	UB_TRACE_DEPTH		the depth limit; UB_TRACE_MAX_DEPTH by default
 *	UB_TRACE_COUNTS		1 to write the function list before the call list
 *	UB_TRACE_PACKED		1 for the packed form
 *	UB_TRACE_RING		1 for the packed form as a ring, written on a fatal signal too
 *	UB_TRACE_SAMPLE_HZ	samples a second, in place of calls; no instrumenting is needed
 *
 * The last three need the other files of this folder beside this one.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "ub_trace.h"

/* The stack pointer of each open call, as it was when the call began. */
static uintptr_t stack_at_entry[UB_TRACE_MAX_DEPTH];
#define CALLERS_STACK() ((uintptr_t)__builtin_dwarf_cfa())
#define UB_TRACE_ON_ENTRY(level) (stack_at_entry[level] = CALLERS_STACK())

/* Other threads see a null pointer here, so their calls are ignored. */
static __thread void *thread_trace;
#define UB_TRACE_STATE thread_trace

#ifdef __has_include
#if __has_include("ub_blocks.h") && __has_include("ub_trace_packed.c")
#define HAS_PACKED_FORM
#endif
#if __has_include("ub_blocks.h") && __has_include("ub_sample_host.h")
#define HAS_SAMPLER
#endif
#endif

#ifdef HAS_PACKED_FORM
#include "ub_trace_packed.c"
#else
#include "ub_trace.c"
#endif
#ifdef HAS_SAMPLER
#include "ub_sample_host.h"
#endif

#define DEFAULT_CALLS 10000000
#define MAX_CALLS 80000000
#define MAX_SAMPLE_HZ 1000000

/* The first priority open to programs: before their constructors, and after their destructors. */
#define OUTERMOST 101

/* From the C library's start files. Some machines have no _init. */
extern void _init(void) __attribute__((weak));
extern void _start(void);

static struct {
	struct timespec started;
	void *trace;
	pid_t process;
	/* An absolute path, since the program may change its directory */
	char *path;
	/* What a fatal signal writes, as it lies in the buffer */
	struct ub_blocks *blocks;
} host;

static UB_NOTRACE unsigned long monotonic_us(void)
{
	struct timespec time;
	int64_t ns;

	clock_gettime(CLOCK_MONOTONIC, &time);
	ns = (int64_t)(time.tv_sec - host.started.tv_sec) * 1000000000 + time.tv_nsec -
	     host.started.tv_nsec;
	return (unsigned long)(ns / 1000);
}

static UB_NOTRACE void refuse(const char *what, const char *fix)
{
	fprintf(stderr, "ub_trace: error: %s: %s; %s\n", what, strerror(errno), fix);
	_exit(1);
}

static UB_NOTRACE unsigned long number_setting(const char *name, unsigned long fallback,
					       unsigned long most)
{
	const char *text = secure_getenv(name);
	unsigned long value;
	char *end;

	if (!text || !*text)
		return fallback;
	value = strtoul(text, &end, 10);
	if (*text < '0' || *text > '9' || *end || value > most) {
		fprintf(stderr, "ub_trace: error: %s is \"%s\"; "
			"give a whole number from 0 to %lu\n", name, text, most);
		_exit(2);
	}
	return value;
}

static UB_NOTRACE char *dump_path(void)
{
	const char *file = secure_getenv("UB_TRACE_FILE");
	char *directory, *path;

	if (!file || !*file)
		file = "ub.trace";
	directory = *file == '/' ? NULL : getcwd(NULL, 0);
	if (asprintf(&path, "%s%s%s", directory ? directory : "", directory ? "/" : "", file) < 0)
		refuse("cannot name the dump", "free some memory");
	free(directory);
	return path;
}

/* Pages are given only when touched, so a short run uses little of a large buffer. */
static UB_NOTRACE void *reserve(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	return memory == MAP_FAILED ? NULL : memory;
}

/* The first object that the loader lists is the program, whose address varies if it is a PIE. */
static UB_NOTRACE int find_text(struct dl_phdr_info *program, size_t size, void *result)
{
	struct ub_trace_config *config = result;
	uintptr_t start = 0, end = 0;

	(void)size;
	for (int i = 0; i < program->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &program->dlpi_phdr[i];

		if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_X))
			continue;
		if (!end)
			start = program->dlpi_addr + segment->p_vaddr;
		end = program->dlpi_addr + segment->p_vaddr + segment->p_memsz;
	}
	/* Count from the lowest code symbol: GNU linkers may put tables before it. */
	if (_init && UB_CODE_ADDRESS(_init) < UB_CODE_ADDRESS(_start))
		start = UB_CODE_ADDRESS(_init);
	/* A link address of 0 would mean "none". The file's header is there, so no code is lost. */
	if (start == program->dlpi_addr)
		start += UB_TRACE_SITE_SIZE;
	config->text_start = start;
	config->text_size = end - start;
	config->link_address = start - program->dlpi_addr;
	return 1;
}

/* This uses only what a signal handler may. */
static UB_NOTRACE bool save(const void *dump, size_t size)
{
	const int file = dump ? open(host.path, O_WRONLY | O_CREAT | O_TRUNC, 0666) : -1;
	ssize_t written = 0;

	if (file < 0)
		return false;
	for (size_t done = 0; done < size && written >= 0; done += (size_t)written) {
		written = write(file, (const char *)dump + done, size - done);
		if (written < 0 && errno == EINTR)
			written = 0;
	}
	return close(file) == 0 && written >= 0;
}

static UB_NOTRACE void *reserve_buffer(size_t size)
{
	void *buffer = reserve(size);

	if (!buffer)
		refuse("cannot reserve the buffer", "lower UB_TRACE_CALLS");
	return buffer;
}

#if !defined(HAS_PACKED_FORM) || !defined(HAS_SAMPLER)
static UB_NOTRACE void refuse_absent(const char *what)
{
	errno = ENOENT;
	refuse(what, "build with all the recorder's files beside ub_trace_host.c");
}
#endif

#if defined(HAS_PACKED_FORM) || defined(HAS_SAMPLER)
static UB_NOTRACE void save_and_die(int signal)
{
	if (getpid() == host.process && host.blocks)
		save(host.blocks->dump, host.blocks->size);
	raise(signal);
}

/* A program that hangs never exits. The signals that it handles or ignores are left to it. */
static UB_NOTRACE void save_when_killed(void)
{
	static const int fatal[] = { SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGABRT, SIGSEGV, SIGBUS };
	struct sigaction action = { .sa_flags = (int)SA_RESETHAND }, old;

	action.sa_handler = save_and_die;
	sigfillset(&action.sa_mask);
	for (size_t i = 0; i < sizeof(fatal) / sizeof(fatal[0]); i++)
		if (!sigaction(fatal[i], NULL, &old) && old.sa_handler == SIG_DFL)
			sigaction(fatal[i], &action, NULL);
}

/* The bytes for blocks: those of so many plain calls, and at least the two that a ring needs. */
static UB_NOTRACE size_t block_room(unsigned long calls)
{
	const size_t room = UB_TRACE_CALL_SIZE * (size_t)calls;

	return room > ub_least_room(true) ? room : ub_least_room(true);
}
#endif

static UB_NOTRACE enum ub_trace_status start_packed(struct ub_trace_config *config,
						    unsigned long calls, bool ring)
{
	enum ub_trace_status status = UB_TRACE_INVALID;

#ifdef HAS_PACKED_FORM
	config->buffer_size =
		UB_TRACE_PACKED_SIZE(block_room(calls), config->max_depth, counted_text(config));
	config->buffer = reserve_buffer(config->buffer_size);
	status = ub_trace_start_packed(config, ring ? UB_TRACE_KEEP_LATEST : UB_TRACE_KEEP_FIRST);
	if (status == UB_TRACE_OK && ring) {
		host.blocks = blocks_of(thread_trace);
		save_when_killed();
	}
#else
	(void)config, (void)calls, (void)ring;
	refuse_absent("cannot pack without ub_trace_packed.c");
#endif
	return status;
}

static UB_NOTRACE void start_samples(const struct ub_trace_config *text, unsigned long calls,
				     bool ring, unsigned long hz)
{
#ifdef HAS_SAMPLER
	struct ub_sample_config config = {
		.buffer_size = UB_SAMPLE_BUFFER_SIZE(block_room(calls)),
		.text_start = text->text_start,
		.text_size = text->text_size,
		.link_address = text->link_address,
		.period_us = (uint32_t)((1000000 + hz / 2) / hz),
		.keep = ring ? UB_TRACE_KEEP_LATEST : UB_TRACE_KEEP_FIRST,
	};

	config.buffer = reserve_buffer(config.buffer_size);
	if (!start_sampling(&config))
		refuse("cannot sample this program", "unset UB_TRACE_SAMPLE_HZ, and trace its calls");
	host.blocks = sample_blocks(UB_SAMPLE_STATE);
	if (ring)
		save_when_killed();
#else
	(void)text, (void)calls, (void)ring, (void)hz;
	refuse_absent("cannot sample without ub_sample.c");
#endif
}

static UB_NOTRACE enum ub_trace_status start_plain(struct ub_trace_config *config,
						   unsigned long calls)
{
	config->buffer_size = UB_TRACE_BUFFER_SIZE(calls, config->max_depth, counted_text(config));
	config->buffer = reserve_buffer(config->buffer_size);
	return ub_trace_start(config);
}

__attribute__((constructor(OUTERMOST))) static UB_NOTRACE void start_with_program(void)
{
	struct ub_trace_config config = {
		.clock_us = monotonic_us,
		.max_depth = UB_TRACE_MAX_DEPTH,
		.count_calls = number_setting("UB_TRACE_COUNTS", 0, 1),
	};
	unsigned long calls = number_setting("UB_TRACE_CALLS", DEFAULT_CALLS, MAX_CALLS);
	unsigned long depth = number_setting("UB_TRACE_DEPTH", config.max_depth, config.max_depth);
	unsigned long hz = number_setting("UB_TRACE_SAMPLE_HZ", 0, MAX_SAMPLE_HZ);
	bool ring = number_setting("UB_TRACE_RING", 0, 1);
	bool packed = number_setting("UB_TRACE_PACKED", 0, 1) || ring;

	host.path = dump_path();
	host.process = getpid();
	clock_gettime(CLOCK_MONOTONIC, &host.started);
	dl_iterate_phdr(find_text, &config);
	if (hz) {
		start_samples(&config, calls, ring, hz);
		return;
	}
	if ((packed ? start_packed(&config, calls, ring) : start_plain(&config, calls)) !=
	    UB_TRACE_OK) {
		errno = EFBIG;
		refuse("cannot trace this program", "its code must be under 2 GiB");
	}
	ub_trace_set_depth_limit((unsigned int)depth);
	host.trace = thread_trace;
}

/* Before glibc 2.34 it is in libdl, which a C program must not need. */
#pragma weak dlsym

void *__cxa_begin_catch(void *exception);

/*
 * Clang calls no exit hook in the functions that a C++ exception leaves. So this stands before the
 * C++ library's start of a `catch`, and ends the calls whose stack is gone. It is weak, to give way
 * to a library that is linked statically, and hidden, to leave shared objects alone.
 */
__attribute__((weak, visibility("hidden"))) UB_NOTRACE void *__cxa_begin_catch(void *exception)
{
	static __thread union {
		void *address;
		void *(*call)(void *exception);
	} next;
	unsigned int depth = ub_trace_depth();

	if (depth <= UB_TRACE_MAX_DEPTH) {
		while (depth && stack_at_entry[depth - 1] < CALLERS_STACK())
			depth--;
		ub_trace_unwind(depth);
	}
	if (!next.address && dlsym)
		next.address = dlsym(RTLD_NEXT, "__cxa_begin_catch");
	if (!next.address) {
		errno = ENOSYS;
		refuse("cannot find the C++ library", "link with -Wl,--no-as-needed -ldl");
	}
	return next.call(exception);
}

/* Leaves room for full lists, since the main thread is still running if another called exit(). */
static UB_NOTRACE void *make_dump(const struct trace *trace, size_t *used)
{
	size_t function_list = sizeof(struct header) + 2 * sizeof(uint32_t) * trace->sites;
	size_t size = function_list + sizeof(struct header) + trace->list_size;
	void *dump = reserve(size);

	if (dump && trace->sites)
		ub_trace_write_functions(dump, size, used);
	if (dump)
		ub_trace_write_calls(dump, size, used);
	return dump;
}

static UB_NOTRACE bool save_or_complain(const void *dump, size_t size)
{
	const bool saved = save(dump, size);

	if (!saved)
		fprintf(stderr, "ub_trace: error: cannot write %s: %s; set UB_TRACE_FILE\n",
			host.path, strerror(errno));
	return saved;
}

static UB_NOTRACE void end_calls(void)
{
	struct ub_trace_stats stats;
	unsigned long enough;
	size_t size = 0;
	void *dump;

	/* exit() leaves calls open. If another thread called it, they are not ours to end. */
	if (ub_trace_unwind(0) == UB_TRACE_NOT_STARTED)
		thread_trace = host.trace;
	if (ub_trace_get_stats(&stats) != UB_TRACE_OK)
		return;
	dump = make_dump(thread_trace, &size);
	enough = stats.counts.recorded + stats.counts.dropped;
	/* A packed call seldom takes a third of the room of a plain one. */
	if (((struct trace *)thread_trace)->packed)
		enough = enough / 3 + 1;
	ub_trace_stop();
	if (!save_or_complain(dump, size))
		return;
	if (stats.counts.dropped)
		fprintf(stderr,
			"ub_trace: warning: the buffer filled, and the last %lu calls are missing; "
			"set UB_TRACE_CALLS=%lu or lower UB_TRACE_DEPTH\n",
			stats.counts.dropped, enough);
	else if (!stats.counts.calls)
		fprintf(stderr,
			"ub_trace: warning: no call was seen; build with -finstrument-functions\n");
}

static UB_NOTRACE void end_samples(void)
{
#ifdef HAS_SAMPLER
	struct ub_sample_stats stats;

	if (ub_sample_get_stats(&stats) != UB_TRACE_OK)
		return;
	stop_sample_timer();
	ub_sample_stop();
	if (!save_or_complain(stats.dump, stats.dump_size))
		return;
	if (stats.dropped)
		fprintf(stderr,
			"ub_trace: warning: the buffer filled, and the last %lu samples are missing; "
			"raise UB_TRACE_CALLS or lower UB_TRACE_SAMPLE_HZ\n", stats.dropped);
	else if (!stats.recorded)
		fprintf(stderr, "ub_trace: warning: no sample was taken, as the program used too "
			"little processor time; raise UB_TRACE_SAMPLE_HZ or give it more work\n");
#endif
}

__attribute__((destructor(OUTERMOST))) static UB_NOTRACE void end_with_program(void)
{
	/* A child of fork() has a copy of the trace, and must not replace its parent's dump. */
	if (getpid() != host.process)
		return;
	if (host.trace)
		end_calls();
	else
		end_samples();
}
