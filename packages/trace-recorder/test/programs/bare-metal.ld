/* An image with nothing writable in it, at the address that the build gives as ROM. */
ENTRY(_start)
SECTIONS
{
	.text ROM : { KEEP(*(.start)) *(.text*) *(.rodata*) *(.data*) }
	.end : { image_end = ALIGN(4); }
	.bss : { *(.bss*) }
	/DISCARD/ : { *(.ARM.exidx*) }
	ASSERT(SIZEOF(.bss) == 0, "the image has no .bss")
}
