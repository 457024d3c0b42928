/* SPDX-License-Identifier: MIT */
/*
 * Samples where a program is, from a timer interrupt, in a form that proftool reads. The code needs
 * no -finstrument-functions, and runs at its own speed between the samples.
 *
 * The sampler is freestanding C99: ub_sample.c, with ub_blocks.h and the types of ub_trace.h. It does
 * not need ub_trace.c. Apart from one pointer (see UB_SAMPLE_STATE in ub_sample.c), all that it knows
 * is in the buffer that you give it, which can be read as it lies at any moment.
 */
#ifndef UB_SAMPLE_H
#define UB_SAMPLE_H

#include "ub_trace.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The most frames of one sample. Of a deeper stack it has the innermost. */
#define UB_SAMPLE_MAX_DEPTH 128

/* The size of a buffer with `bytes` for samples: about 4 for each, and 2 more for each caller. */
#define UB_SAMPLE_BUFFER_SIZE(bytes) (104 + 8 * sizeof(void *) + (size_t)(bytes))

/* What the sampler needs from the target. It is copied, so it can be a local variable. */
struct ub_sample_config {
	/* Memory for the samples, with any alignment and content. */
	void *buffer;
	/* Its size in bytes: see UB_SAMPLE_BUFFER_SIZE(). */
	size_t buffer_size;
	/* Where the code is running now. */
	uintptr_t text_start;
	/* The size of the code: over 0 and at most 1 GiB. */
	size_t text_size;
	/* The map's address for text_start, or 0 if it is the same. */
	uintptr_t link_address;
	/* The lowest address of the interrupted code's stack. Nothing outside the stack is read. */
	uintptr_t stack_start;
	/* Its size in bytes, or 0 to follow no frame pointer. */
	size_t stack_size;
	/* The time from one interrupt to the next: from 1 microsecond to 1000 seconds. */
	uint32_t period_us;
	/* What to do when the buffer is full. */
	enum ub_trace_keep keep;
};

/* What ub_sample_get_stats() reports. */
struct ub_sample_stats {
	/* Samples that were put in the dump. */
	unsigned long recorded;
	/* Samples lost to a full buffer. */
	unsigned long dropped;
	/* The dump, in place in the buffer. */
	const void *dump;
	/* Its size in bytes. Stop the timer first, or the dump changes while you send it. */
	size_t dump_size;
};

/*
 * Starts sampling, in place of any earlier samples. Start the timer afterwards. Returns
 * UB_TRACE_NOT_STARTED if the state pointer is in read-only memory.
 */
enum ub_trace_status ub_sample_start(const struct ub_sample_config *config);

/*
 * Takes a sample. Call it from one interrupt handler, with the registers of the interrupted code.
 *
 * `frame_pointer` is 0 if there is none: the sample is then of one function, with no callers. It may
 * hold anything, since the walk only goes up, and stays within the stack. `link` is the link register,
 * or 0. With a frame pointer, it gives the caller of a function that has made no frame.
 */
void ub_sample_take(uintptr_t program_counter, uintptr_t frame_pointer, uintptr_t link);

/* Fills in `stats`. */
enum ub_trace_status ub_sample_get_stats(struct ub_sample_stats *stats);

/* Forgets the samples. The sampler does not touch its buffer again, so the dump stays as it is. */
void ub_sample_stop(void);

#ifdef __cplusplus
}
#endif

#endif
