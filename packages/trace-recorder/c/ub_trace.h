/* SPDX-License-Identifier: MIT */
/*
 * Records the calls of code built with -finstrument-functions, in the format that proftool reads.
 *
 * The recorder is freestanding C99. It calls no library and allocates nothing: apart from one
 * pointer (see UB_TRACE_STATE in ub_trace.c), all that it knows is in the buffer that you give it.
 * It follows one thread of execution, with the interrupts that nest in it.
 *
 * Build ub_trace.c, or in its place ub_trace_packed.c, which adds ub_trace_start_packed().
 *
 * The call list stays balanced whatever is changed while calls are open: a call has an exit in the
 * list only if it has an entry there, and gets that exit even if recording has stopped since.
 */
#ifndef UB_TRACE_H
#define UB_TRACE_H

#include <stdbool.h>
#include <stddef.h>

/* U-Boot's <stdint.h> defines no types. */
#ifdef __UBOOT__
#include <linux/types.h>
#else
#include <stdint.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Keeps a function out of the trace. Put it on the clock, and on code that runs without RAM. */
#define UB_NOTRACE __attribute__((no_instrument_function))

/* Keeps the compiler from moving memory accesses across a point that an interrupt relies on. */
#define UB_BARRIER() __asm__ __volatile__("" ::: "memory")

/* A code pointer on these machines has the instruction set (Thumb, microMIPS) in its low bit. */
#if defined(__arm__) || defined(__mips__)
#define UB_CODE_ADDRESS(pointer) ((uintptr_t)(pointer) & ~(uintptr_t)1)
#else
#define UB_CODE_ADDRESS(pointer) ((uintptr_t)(pointer))
#endif

/* The bytes of text that share one call count. */
#define UB_TRACE_SITE_SIZE 16

/* The bytes that a recorded call takes: its entry and its exit. */
#define UB_TRACE_CALL_SIZE 24

/* The largest max_depth. */
#define UB_TRACE_MAX_DEPTH 65536

/*
 * The size of a buffer that holds exactly `calls` calls, at any alignment. `counted_text` is
 * text_size if count_calls is set, and otherwise 0.
 */
#define UB_TRACE_BUFFER_SIZE(calls, max_depth, counted_text)              \
	(80 + 20 * sizeof(void *) + 3 * sizeof(void *) * (max_depth) +    \
	 4 * (((size_t)(counted_text) + 15) / UB_TRACE_SITE_SIZE) +       \
	 UB_TRACE_CALL_SIZE * (size_t)(calls))

/* The bytes of a block of a packed trace or of samples. Damage costs a block, as does a ring's turn. */
#define UB_TRACE_BLOCK_SIZE 1024

/* The size of a buffer with `bytes` for the blocks of a packed trace: 3 or 4 for each call. */
#define UB_TRACE_PACKED_SIZE(bytes, max_depth, counted_text) \
	(UB_TRACE_BUFFER_SIZE(0, max_depth, counted_text) + 736 + (size_t)(bytes))

/* What a function of the recorder returns. After a failure the trace is as it was. */
enum ub_trace_status {
	/* Done. */
	UB_TRACE_OK,
	/* There is no trace: ub_trace_start() has not succeeded, or ub_trace_stop() came after. */
	UB_TRACE_NOT_STARTED,
	/* An argument breaks a rule given in this file. */
	UB_TRACE_INVALID,
	/* The buffer is too small. */
	UB_TRACE_TOO_SMALL,
	/* Called from the clock, or from an interrupt that arrived inside the recorder. */
	UB_TRACE_BUSY
};

/* What the recorder needs from the target. It is copied, so it can be a local variable. */
struct ub_trace_config {
	/* Memory for the trace, with any alignment and content. At most 4 GiB holds calls. */
	void *buffer;
	/* Its size in bytes: see UB_TRACE_BUFFER_SIZE(). */
	size_t buffer_size;
	/* Where the code is running now. Use the lowest code symbol of the map. */
	uintptr_t text_start;
	/* The size of the code: over 0 and at most 2 GiB. Functions outside it are not recorded. */
	size_t text_size;
	/* The map's address for text_start, or 0 if it is the text_start of ub_trace_start(). */
	uintptr_t link_address;
	/* Returns microseconds. Only the low 30 bits are kept, so it may wrap at 2^30 or above. */
	unsigned long (*clock_us)(void);
	/* How many open calls to follow, from 1 to UB_TRACE_MAX_DEPTH. The first depth limit. */
	unsigned int max_depth;
	/* Counts the calls of each function, for the function list. Takes text_size / 4 bytes. */
	bool count_calls;
};

/* What a packed trace, or the sampler, does when its buffer is full. */
enum ub_trace_keep {
	/* It halts, and counts what comes later as dropped. */
	UB_TRACE_KEEP_FIRST,
	/* It goes on as a ring, over its oldest block. The buffer must hold at least two. */
	UB_TRACE_KEEP_LATEST
};

/* Which functions ub_trace_set_filter() lets through. */
enum ub_trace_filter {
	/* Every function, as at the start. The range is ignored. */
	UB_TRACE_ALL,
	/* The functions that start in the range. */
	UB_TRACE_ONLY,
	/* The functions that start outside the range. */
	UB_TRACE_EXCEPT
};

/* Counts since the start or the last wipe. Calls made during a pause are in none of them. */
struct ub_trace_counts {
	/* Calls seen. Each is also in one of the next five. */
	unsigned long calls;
	/* Calls of functions outside the text. */
	unsigned long untracked;
	/* Calls deeper than the depth limit. */
	unsigned long too_deep;
	/* Calls that the filter left out. */
	unsigned long filtered;
	/* Calls lost to a full buffer. */
	unsigned long dropped;
	/* Calls that were put in the list, with open calls joined after a pause or wipe. */
	unsigned long recorded;
	/*
	 * Calls ignored because they began inside the recorder: the clock is instrumented, or an
	 * interrupt arrived. The rest of the trace is sound.
	 */
	unsigned long reentered;
	/* The greatest depth seen, which may be over the limit. */
	unsigned long deepest;
};

/* What ub_trace_get_stats() reports. */
struct ub_trace_stats {
	/* What became of the calls. */
	struct ub_trace_counts counts;
	/* The sites that have a call count: 0 without count_calls. */
	size_t sites;
	/* The bytes left for calls. Unless the trace is packed, each takes UB_TRACE_CALL_SIZE. */
	size_t free_size;
	/* The call list, in place in the buffer: a whole dump, to send with no second buffer. */
	const void *call_list;
	/* Its size in bytes. Pause first, or the list grows while you send it. */
	size_t call_list_size;
	/* The depth limit in force. */
	unsigned int depth_limit;
	/* Whether ub_trace_pause() is in force. */
	bool paused;
};

/*
 * Starts a new trace, in place of any other. The calls that are open now are not in it, so the
 * next call has depth 1. Returns UB_TRACE_NOT_STARTED if the state pointer is in read-only memory.
 */
enum ub_trace_status ub_trace_start(const struct ub_trace_config *config);

/*
 * Starts a trace in the packed form, which has the same records in a fraction of the room. It needs
 * ub_trace_packed.c, and a buffer of UB_TRACE_PACKED_SIZE(). All the other functions work on it.
 * The buffer can be read as it lies, at any moment, so a debugger can save it from a hung board.
 */
enum ub_trace_status ub_trace_start_packed(const struct ub_trace_config *config,
					   enum ub_trace_keep keep);

/*
 * Moves the trace to another buffer, another text address, or both, with its open calls, counts,
 * form, limit, filter and pause. The old buffer must still be intact, and is free afterwards.
 *
 * text_size and max_depth must not change, and the clock must carry on from the old one. The two
 * buffers must not overlap, unless they start at one address and count_calls is unchanged. If
 * count_calls is new, counting starts here.
 */
enum ub_trace_status ub_trace_hand_over(const struct ub_trace_config *config);

/* Forgets the trace. The recorder does not touch its buffer again. */
void ub_trace_stop(void);

/*
 * Stops recording and counting, and reading the clock. A recorded call that returns during the
 * pause ends at the time when the pause began. Pauses do not nest.
 */
enum ub_trace_status ub_trace_pause(void);

/* Ends a pause. Calls that began during it and are still open are joined, as if they began now. */
enum ub_trace_status ub_trace_resume(void);

/* Empties the call list, zeroes all counts and joins the open calls again. A pause stays. */
enum ub_trace_status ub_trace_wipe(void);

/*
 * Records calls down to depth `limit`, from 0 (none) to max_depth. The time of deeper calls goes
 * to the deepest recorded one. They are still counted.
 */
enum ub_trace_status ub_trace_set_depth_limit(unsigned int limit);

/*
 * Chooses the functions to record, by their present addresses from `first` to `last` inclusive.
 * The range follows a hand-over. A call that is left out is still counted and still adds to the
 * depth; its time and its children go to its parent.
 */
enum ub_trace_status ub_trace_set_filter(enum ub_trace_filter filter, uintptr_t first,
					 uintptr_t last);

/* Returns the number of open calls, for ub_trace_unwind(); 0 if there is no trace. */
unsigned int ub_trace_depth(void);

/*
 * Ends every call deeper than `depth`: those that longjmp() has left, or, with 0, those that a
 * jump to other code will never return to.
 *
 *	const unsigned int depth = ub_trace_depth();
 *
 *	if (setjmp(recovery))
 *		ub_trace_unwind(depth);
 *
 * Without this they end when a function above them returns, provided that the jump came from no
 * deeper than max_depth.
 */
enum ub_trace_status ub_trace_unwind(unsigned int depth);

/* Fills in `stats`. It may be called from an interrupt. */
enum ub_trace_status ub_trace_get_stats(struct ub_trace_stats *stats);

/*
 * Writes the function list: the call count of each function that was called.
 *
 * The list goes `*used` bytes into `out`, which has `size` bytes and any alignment, and its size
 * is added to `*used`. If it does not fit, nothing is written and UB_TRACE_TOO_SMALL is returned,
 * but `*used` still grows, so that after both lists it is the size needed. `out` may be NULL if
 * `size` is 0. U-Boot's own proftool cannot read a dump that has this list.
 */
enum ub_trace_status ub_trace_write_functions(void *out, size_t size, size_t *used);

/* Writes the call list: the entries and exits. The arguments are as for the function list. */
enum ub_trace_status ub_trace_write_calls(void *out, size_t size, size_t *used);

/* The hook that the compiler calls at the start of each instrumented function. */
void __cyg_profile_func_enter(void *function, void *return_address);

/* The hook that the compiler calls at the end of each instrumented function. */
void __cyg_profile_func_exit(void *function, void *return_address);

#ifdef __cplusplus
}
#endif

#endif
