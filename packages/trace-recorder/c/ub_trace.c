/* SPDX-License-Identifier: MIT */
/*
 * The recorder. ub_trace.h describes its use. A buffer holds, in order:
 *
 *	struct trace | a frame for each open call | a count for each site | header | records
 *
 * The header and the records are at all times a valid call list, in the target's byte order.
 * Every function here is UB_NOTRACE, so this file can be built with the flags of the traced code.
 */
#include "ub_trace.h"

/*
 * UB_TRACE_STATE is the one variable outside the buffer: a `void *`, null until the trace starts.
 * By default it is in .data, because many stages run C before .bss is usable, or clear it late.
 * A stage with no writable .data defines it as a place of its own, such as a member of its global
 * data or `(*(void **)0x2000fffc)`.
 */
#ifndef UB_TRACE_STATE
static void *state __attribute__((section(".data")));
#define UB_TRACE_STATE state
#endif

/* Whether the processor is known to multiply. If not, the compiler may call a library for it. */
#ifndef UB_TRACE_MULTIPLIES
#if defined(__arm__) || defined(__aarch64__) || defined(__i386__) || defined(__x86_64__) || \
	defined(__riscv_mul)
#define UB_TRACE_MULTIPLIES 1
#else
#define UB_TRACE_MULTIPLIES 0
#endif
#endif

/* Tells the Linux adapter of each entry, and of its depth. */
#ifndef UB_TRACE_ON_ENTRY
#define UB_TRACE_ON_ENTRY(level)
#endif

/* Chooses by the form of the trace. The packed form is there only inside ub_trace_packed.c. */
#ifndef IF_PACKED
#define IF_PACKED(trace, packed_way, plain_way) (plain_way)
#endif

#define FORMAT_VERSION 1
#define FUNCTION_LIST 0
#define CALL_LIST 1
#define ENTRY_FLAG 0x40000000u
#define TIME_MASK 0x3fffffffu
#define UNKNOWN_CALLER 0xffffffffu
#define MAX_TEXT_SIZE 0x80000000u
#define MAX_LIST_SIZE 0xffffffffu

/* The reasons for which recording is halted. */
#define PAUSED 1u
#define FULL 2u

struct header {
	uint32_t type;
	uint32_t version;
	uint32_t count;
	uint32_t spare;
	/* 64-bit fields, split so that a header needs only the alignment of the counts */
	uint32_t text_base[2];
	uint32_t spare_too[2];
};

struct record {
	uint32_t function;
	uint32_t caller;
	uint32_t flags;
};

struct call_list {
	struct header header;
	struct record records[];
};

/* An open call. Its addresses are as the hooks got them, so its exit matches after a relocation. */
struct frame {
	uintptr_t function;
	uintptr_t return_address;
	/* 0 if it is not recorded. Else 1 more than its entry's index, or if packed, its offset */
	uint32_t entry;
};

struct trace {
	bool busy;
	unsigned char halted;
	bool filter_excludes;
	bool packed;
	unsigned int depth;
	unsigned int depth_limit;
	unsigned int max_depth;
	uint32_t halted_at;
	uint32_t text_size;
	uint32_t sites;
	/* Bytes for records. An entry takes the room for its exit too, so an exit always fits. */
	uint32_t list_size;
	uint32_t free_size;
	uintptr_t text_start;
	/* From text_start, so that the filter follows a relocation */
	uintptr_t filter_offset;
	uintptr_t filter_span;
	unsigned long (*clock_us)(void);
	uint32_t *site_counts;
	struct call_list *list;
	struct ub_trace_counts counts;
	struct frame frames[];
};

/* This fails to compile if UB_TRACE_BUFFER_SIZE() leaves too little, alignment included. */
#define LEAST_SIZE (sizeof(struct trace) + sizeof(struct frame) + sizeof(struct header))
typedef char size_check[sizeof(void *) - 1 + LEAST_SIZE <= UB_TRACE_BUFFER_SIZE(0, 1, 0) ? 1 : -1];

/* Sizes. A record and a frame are three words each, which no shift can index. */

#if UB_TRACE_MULTIPLIES
#define SIZE_OF(count, type) ((count) * sizeof(type))
#define ITEM(array, index) (&(array)[index])
#else
static UB_NOTRACE size_t thrice(size_t count)
{
	size_t twice = count << 1;

	/* Hidden from the compiler, which would make a product of the sum again */
	__asm__("" : "+r"(twice));
	return twice + count;
}

#define SIZE_OF(count, type) \
	(sizeof(type) % 3 ? (count) * sizeof(type) : thrice(count) * (sizeof(type) / 3))
#define ITEM(array, index) \
	((__typeof__(&*(array)))((uintptr_t)(array) + SIZE_OF(index, *(array))))
#endif

/* Memory. The stores are volatile, or the compiler would turn these into memcpy() and memset(). */

static UB_NOTRACE void copy(volatile void *to, const void *from, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((volatile unsigned char *)to)[i] = ((const unsigned char *)from)[i];
}

static UB_NOTRACE void clear(volatile void *to, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((volatile unsigned char *)to)[i] = 0;
}

/* Exclusion. A hook that finds the trace busy does nothing, which also ends a clock's recursion. */

static UB_NOTRACE enum ub_trace_status acquire(struct trace *trace)
{
	if (!trace)
		return UB_TRACE_NOT_STARTED;
	if (trace->busy)
		return UB_TRACE_BUSY;
	trace->busy = true;
	UB_BARRIER();
	return UB_TRACE_OK;
}

static UB_NOTRACE enum ub_trace_status release(struct trace *trace, enum ub_trace_status status)
{
	UB_BARRIER();
	trace->busy = false;
	return status;
}

/* Recording */

/* Time stands still during a halt, so that no call is charged with work that was not recorded. */
static UB_NOTRACE uint32_t now(const struct trace *trace)
{
	return trace->halted ? trace->halted_at : (uint32_t)trace->clock_us() & TIME_MASK;
}

static UB_NOTRACE void halt(struct trace *trace, unsigned char reason)
{
	trace->halted_at = now(trace);
	trace->halted |= reason;
}

static UB_NOTRACE void append(struct trace *trace, uint32_t function, uint32_t caller,
			      uint32_t kind)
{
	struct record *record = ITEM(trace->list->records, trace->list->header.count);

	record->function = function;
	record->caller = caller;
	record->flags = kind | now(trace);
	UB_BARRIER();
	trace->list->header.count++;
}

static UB_NOTRACE uint32_t caller_offset(const struct trace *trace, const struct frame *frame)
{
	/* A call that never returns can be a function's last instruction: step back into it. */
	uintptr_t address = UB_CODE_ADDRESS(frame->return_address) - 1;

	/* An inlined function reports the return address of the function that it is part of. */
	if (frame != trace->frames && frame->return_address == frame[-1].return_address)
		address = UB_CODE_ADDRESS(frame[-1].function);
	address -= trace->text_start;
	return address < trace->text_size ? (uint32_t)address : UNKNOWN_CALLER;
}

/* Returns the count of the reason to leave a call out, or NULL if it is wanted. */
static UB_NOTRACE unsigned long *reason_to_skip(struct trace *trace, uintptr_t offset,
						unsigned int level)
{
	if (offset >= trace->text_size)
		return &trace->counts.untracked;
	if (level >= trace->depth_limit)
		return &trace->counts.too_deep;
	if ((offset - trace->filter_offset <= trace->filter_span) == trace->filter_excludes)
		return &trace->counts.filtered;
	return NULL;
}

static UB_NOTRACE void append_entry(struct trace *trace, struct frame *frame, uintptr_t offset)
{
	if (trace->free_size < UB_TRACE_CALL_SIZE) {
		halt(trace, FULL);
		trace->counts.dropped++;
		return;
	}
	trace->free_size -= UB_TRACE_CALL_SIZE;
	trace->counts.recorded++;
	append(trace, (uint32_t)offset, caller_offset(trace, frame), ENTRY_FLAG);
	frame->entry = trace->list->header.count;
}

static UB_NOTRACE void append_exit(struct trace *trace, uint32_t entry)
{
	const struct record *record = ITEM(trace->list->records, entry - 1);

	append(trace, record->function, record->caller, 0);
}

#define RECORD_ENTRY(trace, frame, offset) \
	IF_PACKED(trace, pack_entry(trace, frame, (uint32_t)(offset)), append_entry(trace, frame, offset))

static UB_NOTRACE void count_call(struct trace *trace, uintptr_t offset)
{
	trace->counts.calls++;
	if (trace->depth > trace->counts.deepest)
		trace->counts.deepest = trace->depth;
	if (trace->sites && offset < trace->text_size) {
		uint32_t *count = &trace->site_counts[offset / UB_TRACE_SITE_SIZE];

		if (*count != 0xffffffffu)
			++*count;
	}
}

/* Calls deeper than max_depth have no frame: they only add to the depth. */
static UB_NOTRACE unsigned int frames_in_use(const struct trace *trace)
{
	return trace->depth < trace->max_depth ? trace->depth : trace->max_depth;
}

static UB_NOTRACE void end_calls_below(struct trace *trace, unsigned int depth)
{
	for (unsigned int level = frames_in_use(trace); level > depth; level--) {
		uint32_t entry = ITEM(trace->frames, level - 1)->entry;

		if (entry)
			IF_PACKED(trace, pack_exit(trace, level), append_exit(trace, entry));
	}
	trace->depth = depth;
}

/*
 * After a change, records the open calls that are now wanted, so that later calls get their true
 * parents. Those outside a recorded call cannot be joined: their entries would come after its.
 */
static UB_NOTRACE void join_open_calls(struct trace *trace)
{
	unsigned int end = frames_in_use(trace);
	unsigned int level = end;

	while (level && !ITEM(trace->frames, level - 1)->entry)
		level--;
	for (; level < end && !trace->halted; level++) {
		struct frame *frame = ITEM(trace->frames, level);
		uintptr_t offset = UB_CODE_ADDRESS(frame->function) - trace->text_start;

		if (!reason_to_skip(trace, offset, level))
			RECORD_ENTRY(trace, frame, offset);
	}
}

/* The hooks. They are `used` because link-time optimization may not see the calls to them. */

__attribute__((used)) UB_NOTRACE void __cyg_profile_func_enter(void *function, void *return_address)
{
	struct trace *trace = UB_TRACE_STATE;
	unsigned int level;

	if (acquire(trace) != UB_TRACE_OK) {
		if (trace && !(trace->halted & PAUSED))
			trace->counts.reentered++;
		return;
	}
	level = trace->depth++;
	if (level < trace->max_depth) {
		ITEM(trace->frames, level)->function = (uintptr_t)function;
		ITEM(trace->frames, level)->return_address = (uintptr_t)return_address;
		ITEM(trace->frames, level)->entry = 0;
		UB_TRACE_ON_ENTRY(level);
	}
	if (!(trace->halted & PAUSED)) {
		uintptr_t offset = UB_CODE_ADDRESS(function) - trace->text_start;
		unsigned long *skipped = reason_to_skip(trace, offset, level);

		count_call(trace, offset);
		if (skipped)
			++*skipped;
		else
			RECORD_ENTRY(trace, ITEM(trace->frames, level), offset);
	}
	release(trace, UB_TRACE_OK);
}

__attribute__((used)) UB_NOTRACE void __cyg_profile_func_exit(void *function, void *return_address)
{
	struct trace *trace = UB_TRACE_STATE;
	unsigned int depth;

	(void)return_address;
	if (acquire(trace) != UB_TRACE_OK)
		return;
	depth = trace->depth;
	/*
	 * Any frames above the matching one were left by longjmp(). With no match, this call is
	 * older than the trace, so all of them were.
	 */
	if (depth <= trace->max_depth)
		while (depth && ITEM(trace->frames, depth - 1)->function != (uintptr_t)function)
			depth--;
	end_calls_below(trace, depth ? depth - 1 : 0);
	release(trace, UB_TRACE_OK);
}

/* Starting and moving */

static UB_NOTRACE size_t counted_text(const struct ub_trace_config *config)
{
	return config->count_calls ? config->text_size : 0;
}

static UB_NOTRACE size_t overhead(const struct ub_trace_config *config)
{
	return UB_TRACE_BUFFER_SIZE(0, 0, counted_text(config)) +
	       SIZE_OF(config->max_depth, uintptr_t[3]);
}

static UB_NOTRACE enum ub_trace_status check_config(const struct ub_trace_config *config,
						    size_t record_size)
{
	if (!config || !config->buffer || !config->clock_us)
		return UB_TRACE_INVALID;
	if (!config->text_size || config->text_size > MAX_TEXT_SIZE)
		return UB_TRACE_INVALID;
	if (!config->max_depth || config->max_depth > UB_TRACE_MAX_DEPTH)
		return UB_TRACE_INVALID;
	if (config->buffer_size < overhead(config) ||
	    config->buffer_size - overhead(config) < record_size)
		return UB_TRACE_TOO_SMALL;
	return UB_TRACE_OK;
}

static UB_NOTRACE struct trace *trace_in(const struct ub_trace_config *config)
{
	size_t padding = -(uintptr_t)config->buffer & (sizeof(void *) - 1);

	return (void *)((char *)config->buffer + padding);
}

/* Sets all that a config decides. `taken` bytes of the call list are spoken for. */
static UB_NOTRACE void apply_config(struct trace *trace, const struct ub_trace_config *config,
				    uint32_t taken)
{
	size_t list_size = config->buffer_size - overhead(config);
	size_t sites = (counted_text(config) + UB_TRACE_SITE_SIZE - 1) / UB_TRACE_SITE_SIZE;

	trace->max_depth = config->max_depth;
	trace->text_start = UB_CODE_ADDRESS(config->text_start);
	trace->text_size = (uint32_t)config->text_size;
	trace->clock_us = config->clock_us;
	trace->sites = (uint32_t)sites;
	trace->site_counts = (uint32_t *)ITEM(trace->frames, trace->max_depth);
	trace->list = (struct call_list *)&trace->site_counts[trace->sites];
	trace->list_size = list_size < MAX_LIST_SIZE ? (uint32_t)list_size : MAX_LIST_SIZE;
	trace->free_size = trace->list_size - taken;
}

static UB_NOTRACE void clear_site_counts(struct trace *trace)
{
	clear(trace->site_counts, trace->sites * sizeof(uint32_t));
}

static UB_NOTRACE void set_text_base(struct trace *trace, uintptr_t address)
{
	uint64_t base = UB_CODE_ADDRESS(address);

	copy(trace->list->header.text_base, &base, sizeof(base));
}

static UB_NOTRACE struct trace *prepare(const struct ub_trace_config *config)
{
	struct trace *trace;

	ub_trace_stop();
	trace = trace_in(config);
	clear(trace, sizeof(*trace));
	apply_config(trace, config, 0);
	trace->depth_limit = config->max_depth;
	trace->filter_span = (uintptr_t)-1;
	clear_site_counts(trace);
	clear(trace->list, sizeof(struct header));
	trace->list->header.type = CALL_LIST;
	trace->list->header.version = FORMAT_VERSION;
	set_text_base(trace, config->link_address ? config->link_address : config->text_start);
	return trace;
}

static UB_NOTRACE enum ub_trace_status publish(struct trace *trace)
{
	UB_BARRIER();
	UB_TRACE_STATE = trace;
	/* ROM ignores a store, so read the pointer back. */
	UB_BARRIER();
	return UB_TRACE_STATE == trace ? UB_TRACE_OK : UB_TRACE_NOT_STARTED;
}

UB_NOTRACE enum ub_trace_status ub_trace_start(const struct ub_trace_config *config)
{
	enum ub_trace_status status = check_config(config, 0);

	return status == UB_TRACE_OK ? publish(prepare(config)) : status;
}

static UB_NOTRACE size_t call_list_size(uint32_t records)
{
	return sizeof(struct header) + SIZE_OF(records, struct record);
}

/* The bytes in use from the list's header on. */
#define LIST_BYTES(trace)                                            \
	IF_PACKED(trace, sizeof(struct header) + packed_size(trace), \
		  call_list_size((trace)->list->header.count))

static UB_NOTRACE bool can_move(const struct trace *old, const struct ub_trace_config *config)
{
	uintptr_t old_end = (uintptr_t)old->list + LIST_BYTES(old);
	uintptr_t start = (uintptr_t)config->buffer;

	if (config->text_size != old->text_size || config->max_depth != old->max_depth)
		return false;
	if (trace_in(config) == old)
		return config->count_calls == (old->sites != 0);
	return start >= old_end || (start < (uintptr_t)old &&
				    (uintptr_t)old - start >= config->buffer_size);
}

UB_NOTRACE enum ub_trace_status ub_trace_hand_over(const struct ub_trace_config *config)
{
	struct trace *old = UB_TRACE_STATE;
	enum ub_trace_status status = acquire(old);
	struct trace *trace;
	uint32_t taken;

	if (status != UB_TRACE_OK)
		return status;
	taken = IF_PACKED(old, packed_room(old), old->list_size - old->free_size);
	status = check_config(config, taken);
	if (status != UB_TRACE_OK)
		return release(old, status);
	if (!can_move(old, config))
		return release(old, UB_TRACE_INVALID);

	/* Where the buffer stays, each of these copies is onto itself. */
	trace = trace_in(config);
	copy(trace, old, sizeof(*old) + SIZE_OF(frames_in_use(old), struct frame));
	apply_config(trace, config, taken);
	if (old->sites)
		copy(trace->site_counts, old->site_counts, trace->sites * sizeof(uint32_t));
	else
		clear_site_counts(trace);
	copy(trace->list, old->list, LIST_BYTES(old));
	if (config->link_address)
		set_text_base(trace, config->link_address);
	UB_BARRIER();
	UB_TRACE_STATE = trace;

	if (IF_PACKED(trace, pack_on(trace, old), trace->free_size >= UB_TRACE_CALL_SIZE))
		trace->halted &= PAUSED;
	join_open_calls(trace);
	return release(trace, UB_TRACE_OK);
}

UB_NOTRACE void ub_trace_stop(void)
{
	UB_TRACE_STATE = NULL;
	UB_BARRIER();
}

/* Control */

UB_NOTRACE enum ub_trace_status ub_trace_pause(void)
{
	struct trace *trace = UB_TRACE_STATE;
	enum ub_trace_status status = acquire(trace);

	if (status != UB_TRACE_OK)
		return status;
	halt(trace, PAUSED);
	return release(trace, UB_TRACE_OK);
}

UB_NOTRACE enum ub_trace_status ub_trace_resume(void)
{
	struct trace *trace = UB_TRACE_STATE;
	enum ub_trace_status status = acquire(trace);

	if (status != UB_TRACE_OK)
		return status;
	trace->halted &= FULL;
	join_open_calls(trace);
	return release(trace, UB_TRACE_OK);
}

UB_NOTRACE enum ub_trace_status ub_trace_wipe(void)
{
	struct trace *trace = UB_TRACE_STATE;
	enum ub_trace_status status = acquire(trace);

	if (status != UB_TRACE_OK)
		return status;
	IF_PACKED(trace, wipe_packed(trace), (void)(trace->list->header.count = 0));
	trace->free_size = trace->list_size;
	trace->halted &= PAUSED;
	clear(&trace->counts, sizeof(trace->counts));
	clear_site_counts(trace);
	for (unsigned int level = frames_in_use(trace); level; level--)
		ITEM(trace->frames, level - 1)->entry = 0;
	join_open_calls(trace);
	return release(trace, UB_TRACE_OK);
}

UB_NOTRACE enum ub_trace_status ub_trace_set_depth_limit(unsigned int limit)
{
	struct trace *trace = UB_TRACE_STATE;
	enum ub_trace_status status = acquire(trace);

	if (status != UB_TRACE_OK)
		return status;
	if (limit > trace->max_depth)
		return release(trace, UB_TRACE_INVALID);
	trace->depth_limit = limit;
	join_open_calls(trace);
	return release(trace, UB_TRACE_OK);
}

UB_NOTRACE enum ub_trace_status ub_trace_set_filter(enum ub_trace_filter filter, uintptr_t first,
						    uintptr_t last)
{
	struct trace *trace = UB_TRACE_STATE;
	enum ub_trace_status status = acquire(trace);

	if (status != UB_TRACE_OK)
		return status;
	first = filter == UB_TRACE_ALL ? 0 : UB_CODE_ADDRESS(first);
	last = filter == UB_TRACE_ALL ? (uintptr_t)-1 : last;
	if (last < first)
		return release(trace, UB_TRACE_INVALID);
	trace->filter_offset = first - trace->text_start;
	trace->filter_span = last - first;
	trace->filter_excludes = filter == UB_TRACE_EXCEPT;
	join_open_calls(trace);
	return release(trace, UB_TRACE_OK);
}

UB_NOTRACE unsigned int ub_trace_depth(void)
{
	const struct trace *trace = UB_TRACE_STATE;

	return trace ? trace->depth : 0;
}

UB_NOTRACE enum ub_trace_status ub_trace_unwind(unsigned int depth)
{
	struct trace *trace = UB_TRACE_STATE;
	enum ub_trace_status status = acquire(trace);

	if (status != UB_TRACE_OK)
		return status;
	if (depth > trace->depth)
		return release(trace, UB_TRACE_INVALID);
	end_calls_below(trace, depth);
	return release(trace, UB_TRACE_OK);
}

/*
 * Reading. These work on a busy trace too, so that a fault handler can save it. Each takes its
 * number of items once and keeps to it, since an interrupt may add more.
 */

UB_NOTRACE enum ub_trace_status ub_trace_get_stats(struct ub_trace_stats *stats)
{
	const struct trace *trace = UB_TRACE_STATE;

	if (!trace)
		return UB_TRACE_NOT_STARTED;
	copy(&stats->counts, &trace->counts, sizeof(stats->counts));
	stats->sites = trace->sites;
	stats->free_size = trace->free_size;
	stats->call_list = trace->list;
	stats->call_list_size = call_list_size(trace->list->header.count);
	stats->depth_limit = trace->depth_limit;
	stats->paused = trace->halted & PAUSED;
	IF_PACKED(trace, describe_packed(trace, stats), (void)0);
	return UB_TRACE_OK;
}

/* Claims `size` bytes of the output and writes a header. Returns what follows, or NULL. */
static UB_NOTRACE char *begin_list(const struct header *header, size_t size, void *out,
				   size_t out_size, size_t *used)
{
	size_t start = *used;

	*used += size;
	if (start > out_size || size > out_size - start)
		return NULL;
	copy((char *)out + start, header, sizeof(*header));
	return (char *)out + start + sizeof(*header);
}

UB_NOTRACE enum ub_trace_status ub_trace_write_functions(void *out, size_t size, size_t *used)
{
	const struct trace *trace = UB_TRACE_STATE;
	struct header header;
	uint32_t item[2];
	char *next;

	if (!trace)
		return UB_TRACE_NOT_STARTED;
	copy(&header, &trace->list->header, sizeof(header));
	header.type = FUNCTION_LIST;
	header.count = 0;
	for (uint32_t site = 0; site < trace->sites; site++)
		header.count += trace->site_counts[site] != 0;
	next = begin_list(&header, sizeof(header) + header.count * sizeof(item), out, size, used);
	if (!next)
		return UB_TRACE_TOO_SMALL;
	for (uint32_t site = 0; site < trace->sites && header.count; site++) {
		item[0] = site * UB_TRACE_SITE_SIZE;
		item[1] = trace->site_counts[site];
		if (item[1]) {
			copy(next, item, sizeof(item));
			next += sizeof(item);
			header.count--;
		}
	}
	return UB_TRACE_OK;
}

static UB_NOTRACE enum ub_trace_status write_records(const struct trace *trace, void *out,
						     size_t size, size_t *used)
{
	struct header header;
	char *next;

	copy(&header, &trace->list->header, sizeof(header));
	next = begin_list(&header, call_list_size(header.count), out, size, used);
	if (!next)
		return UB_TRACE_TOO_SMALL;
	copy(next, trace->list->records, SIZE_OF(header.count, struct record));
	return UB_TRACE_OK;
}

UB_NOTRACE enum ub_trace_status ub_trace_write_calls(void *out, size_t size, size_t *used)
{
	struct trace *trace = UB_TRACE_STATE;

	if (!trace)
		return UB_TRACE_NOT_STARTED;
	return IF_PACKED(trace, write_packed(trace, out, size, used),
			 write_records(trace, out, size, used));
}
