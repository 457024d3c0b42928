/* Takes timer signals, with an instrumented handler, at whatever instruction they happen to land. */
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>

#include "ub_trace.h"

static volatile sig_atomic_t ticks;

static void tick(int signal)
{
	(void)signal;
	ticks++;
}

static void leaf(void) {}

static void branch(void)
{
	leaf();
}

int main(void)
{
	const struct sigaction action = { .sa_handler = tick };
	const struct itimerval often = { { 0, 50 }, { 0, 50 } }, never = { { 0, 0 }, { 0, 0 } };
	struct ub_trace_stats stats;
	long loops = 0;

	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, &often, NULL);
	for (; ticks < 300; loops++)
		branch();
	setitimer(ITIMER_REAL, &never, NULL);
	ub_trace_get_stats(&stats);
	printf("{\"loops\":%ld,\"ticks\":%d,\"reentered\":%lu}\n", loops, ticks, stats.counts.reentered);
	return 0;
}
