/* Lists trace.dat as KernelShark loads it. The library's header needs json-c's, so it is not used. */
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

struct kshark_context;
struct kshark_entry;

bool kshark_instance(struct kshark_context **context);
int kshark_open(struct kshark_context *context, const char *file);
ssize_t kshark_load_entries(struct kshark_context *context, int stream, struct kshark_entry ***rows);
char *kshark_dump_entry(const struct kshark_entry *entry);

int main(void)
{
	struct kshark_context *context = NULL;
	struct kshark_entry **rows = NULL;

	if (!kshark_instance(&context))
		return 1;
	int stream = kshark_open(context, "trace.dat");
	if (stream < 0)
		return 1;
	ssize_t count = kshark_load_entries(context, stream, &rows);
	for (ssize_t i = 0; i < count; i++)
		puts(kshark_dump_entry(rows[i]));
	return count < 0;
}
