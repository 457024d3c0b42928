# Generates and compiles the example board's C. Through dtoc's depfile, editing the devicetree or a
# driver that it uses runs dtoc again.

DTOC ?= dtoc
OUT ?= out

$(OUT)/dt-plat.o: $(OUT)/dt-plat.c $(OUT)/dt-structs-gen.h $(OUT)/dt-decl.h
	$(CC) -Iboard/u-boot/include -I$(OUT) -c $< -o $@

# A pattern rule with several targets runs once for all of them. An output that comes out the same
# keeps its timestamp, so nothing is compiled again for it.
%/dt-plat.c %/dt-structs-gen.h %/dt-decl.h: board/board.dts
	$(DTOC) --srctree board/u-boot -d $< --filter -p spl -c $* --depfile $*/dt.d all

-include $(OUT)/dt.d
