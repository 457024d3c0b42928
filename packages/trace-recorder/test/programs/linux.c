/* A Linux program that knows nothing of the recorder. Its argument says how to behave. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void leaf(void) {}

static void nap(void)
{
	usleep(20000);
}

static void leave(void)
{
	exit(3);
}

static void *spin(void *then_exit)
{
	for (int i = 0; i < 100000; i++)
		leaf();
	if (then_exit)
		exit(0);
	return NULL;
}

static void in_thread(void *then_exit)
{
	pthread_t thread;

	pthread_create(&thread, NULL, spin, then_exit);
	pthread_join(thread, NULL);
}

/* The child exits last, once the parent's end has closed the pipe. */
static void in_child(void)
{
	int ends[2];
	char byte;

	if (pipe(ends) == 0 && fork() == 0) {
		close(ends[1]);
		if (read(ends[0], &byte, 1) == 0)
			leave();
	}
}

static int descend(int levels)
{
	return levels ? descend(levels - 1) + 1 : 0;
}

__attribute__((constructor)) static void before(void) {}
__attribute__((destructor)) static void after(void) {}

int main(int argc, char **argv)
{
	const char *how = argc > 1 ? argv[1] : "";

	leaf();
	if (!strcmp(how, "nap")) nap();
	if (!strcmp(how, "exit")) leave();
	if (!strcmp(how, "thread")) in_thread(NULL);
	if (!strcmp(how, "thread-exit")) in_thread(argv);
	if (!strcmp(how, "fork")) in_child();
	if (!strcmp(how, "deep")) descend(1000);
	if (!strcmp(how, "chdir") && chdir("elsewhere") != 0) abort();
	leaf();
	return 0;
}
