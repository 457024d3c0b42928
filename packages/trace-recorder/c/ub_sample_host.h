/* SPDX-License-Identifier: MIT */
/*
 * The part of ub_trace_host.c that drives the sampler from a Linux timer. It is no part of the API.
 *
 * The timer counts the main thread's processor time. One that counted real time would end each of the
 * program's sleeps early, and would charge the functions with whatever else the machine was doing.
 */
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <ucontext.h>

#include "ub_sample.c"

/* With no limit on the stack, it is taken to be of this size. */
#define LARGEST_STACK ((size_t)1 << 30)

struct registers {
	uintptr_t program_counter;
	uintptr_t stack_pointer;
	uintptr_t frame_pointer;
	uintptr_t link;
};

#define REGISTERS(pc, sp, fp, lr) { (uintptr_t)(pc), (uintptr_t)(sp), (uintptr_t)(fp), (uintptr_t)(lr) }
#if defined(__x86_64__)
#define INTERRUPTED(m) REGISTERS(m.gregs[REG_RIP], m.gregs[REG_RSP], m.gregs[REG_RBP], 0)
#elif defined(__i386__)
#define INTERRUPTED(m) REGISTERS(m.gregs[REG_EIP], m.gregs[REG_ESP], m.gregs[REG_EBP], 0)
#elif defined(__aarch64__)
#define INTERRUPTED(m) REGISTERS(m.pc, m.sp, m.regs[29], m.regs[30])
#elif defined(__arm__) && defined(__thumb__)
#define INTERRUPTED(m) REGISTERS(m.arm_pc, m.arm_sp, 0, 0)
#elif defined(__arm__)
#define INTERRUPTED(m) REGISTERS(m.arm_pc, m.arm_sp, m.arm_fp, m.arm_lr)
#elif defined(__riscv)
#define INTERRUPTED(m) REGISTERS(m.__gregs[0], m.__gregs[2], m.__gregs[8], m.__gregs[1])
#endif

#ifdef INTERRUPTED

static int sample_timer;

#ifdef __x86_64__
/* No function without a frame is taken to be longer than this. */
#define LONGEST_LEAF 4096

/*
 * x86 has no link register: a function that has made no frame has its return address on top of the
 * stack. That word is believed if it follows a call that leads here, with no frame made on the way.
 */
__attribute__((no_sanitize_address)) static UB_NOTRACE uintptr_t
link_on_stack(const struct sampler *sampler, const struct registers *registers)
{
	const uintptr_t link = *(const uintptr_t *)registers->stack_pointer;
	const unsigned char *code = (const unsigned char *)link;
	const unsigned char *here = (const unsigned char *)registers->program_counter;
	uint32_t distance = 0;

	if (!is_in_text(sampler, link - 5) || !is_in_text(sampler, link) || code[-5] != 0xe8)
		return 0;
	for (int i = 1; i <= 4; i++)
		distance = distance << 8 | code[-i];
	code = (const unsigned char *)(link + (uintptr_t)(int32_t)distance);
	if (!is_in_text(sampler, (uintptr_t)code))
		return 0;
	/* A call of a library goes to a stub, which is a jump through a table, perhaps after endbr64. */
	if (!is_in_text(sampler, (uintptr_t)here)) {
		code += code[0] == 0xf3 ? 4 : 0;
		code += code[0] == 0xf2;
		return code[0] == 0xff && code[1] == 0x25 ? link : 0;
	}
	if ((uintptr_t)here - (uintptr_t)code > LONGEST_LEAF)
		return 0;
	/* mov %rsp, %rbp */
	for (; code + 3 <= here; code++)
		if (code[0] == 0x48 && code[1] == 0x89 && code[2] == 0xe5)
			return 0;
	return link;
}
#else
#define link_on_stack(sampler, registers) ((registers)->link)
#endif

static UB_NOTRACE void on_sample_timer(int signal, siginfo_t *info, void *context)
{
	const struct registers registers = INTERRUPTED(((ucontext_t *)context)->uc_mcontext);
	const struct sampler *sampler = UB_SAMPLE_STATE;
	struct sample sample = { registers.program_counter, 0, 0, 1 };

	(void)signal;
	if (!sampler || info->si_code != SI_TIMER)
		return;
	/* The kernel looks at such a timer only on its own tick, and counts the periods that it missed. */
	sample.periods += (uint32_t)info->si_overrun;
	/* Below the stack pointer the stack may not be there, nor anywhere if the code is on another. */
	if (registers.stack_pointer - sampler->stack_start < sampler->stack_size) {
		sample.link = link_on_stack(sampler, &registers);
		if (registers.frame_pointer >= registers.stack_pointer)
			sample.frame_pointer = registers.frame_pointer;
	}
	take_sample(&sample);
}

/* Returns false, with errno set, if it cannot. By system calls, as older C libraries need -lrt. */
static UB_NOTRACE bool start_sampling(struct ub_sample_config *config)
{
	const long period_ns = (long)(config->period_us % 1000000) * 1000;
	const long period[2] = { (long)(config->period_us / 1000000), period_ns };
	const long setting[4] = { period[0], period[1], period[0], period[1] };
	struct sigaction action = { .sa_flags = SA_SIGINFO | SA_RESTART };
	struct sigevent event = { .sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGPROF };
	struct rlimit limit;

	if (getrlimit(RLIMIT_STACK, &limit))
		return false;
	config->stack_size = limit.rlim_cur < LARGEST_STACK ? (size_t)limit.rlim_cur : LARGEST_STACK;
	/* The kernel put these bytes on the stack, above every frame. */
	config->stack_start = getauxval(AT_RANDOM) - config->stack_size;
	if (ub_sample_start(config) != UB_TRACE_OK) {
		errno = EFBIG;
		return false;
	}
	action.sa_sigaction = on_sample_timer;
	sigfillset(&action.sa_mask);
#ifdef sigev_notify_thread_id
	event.sigev_notify_thread_id = getpid();
#else
	event._sigev_un._tid = getpid();
#endif
	return !sigaction(SIGPROF, &action, NULL) &&
	       !syscall(SYS_timer_create, CLOCK_THREAD_CPUTIME_ID, &event, &sample_timer) &&
	       !syscall(SYS_timer_settime, sample_timer, 0, setting, NULL);
}

static UB_NOTRACE void stop_sample_timer(void)
{
	syscall(SYS_timer_delete, sample_timer);
}

#else

static UB_NOTRACE bool start_sampling(struct ub_sample_config *config)
{
	(void)config;
	errno = ENOSYS;
	return false;
}

static UB_NOTRACE void stop_sample_timer(void)
{
}

#endif
