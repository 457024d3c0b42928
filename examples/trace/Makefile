# Makes the traces and maps in this folder again. Needs gcc and nm on Linux.
RECORDER ?= ../../packages/trace-recorder/c
CFLAGS ?= -O1 -Wall -Wextra
SOURCES = boot.c board.c $(RECORDER)/ub_trace.c

# Builds a program with the flags $3, runs it to get the trace $1, and lists its code in the map $2.
define record
	$(CC) $(CFLAGS) $3 -finstrument-functions -no-pie -I$(RECORDER) -o $1.elf $(SOURCES)
	./$1.elf $1
	nm -n $1.elf | grep ' [tT] ' > $2
	rm $1.elf
endef

.PHONY: all
all:
	$(call record,boot.trace,System.map)
	$(call record,boot-tuned.trace,System-tuned.map,-DMMC_MULTI_BLOCK)
