/*
 * A pretend boot stage: it brings up clocks, a console and DRAM, binds drivers, then reads its
 * environment and a kernel from an MMC card. Build it with -DMMC_MULTI_BLOCK for the faster boot.
 */
#include "board.h"

#define BLOCK_SIZE 4096
#define ENV_BLOCKS 4
#define DEVICETREE_BLOCKS 8
#define KERNEL_BLOCKS 96

/* Library */

static void udelay(unsigned int us)
{
	spend_us(us);
}

static void copy_memory(unsigned int bytes)
{
	spend_us(bytes / 256);
}

static void crc32(unsigned int bytes)
{
	spend_us(bytes / 16);
}

/* Clocks and power */

static void pll_wait_lock(void)
{
	for (int poll = 0; poll < 4; poll++) {
		spend_us(5);
		udelay(200);
	}
}

static void pll_configure(void)
{
	spend_us(140);
	pll_wait_lock();
}

static void clk_enable(void)
{
	spend_us(45);
}

static void i2c_transfer(unsigned int bytes)
{
	spend_us(90 * bytes);
}

static void pmic_set_voltage(void)
{
	i2c_transfer(3);
	i2c_transfer(4);
	udelay(500);
}

static void clock_init(void)
{
	pmic_set_voltage();
	for (int pll = 0; pll < 4; pll++)
		pll_configure();
	for (int gate = 0; gate < 6; gate++)
		clk_enable();
}

/* Console */

static void serial_putc(void)
{
	spend_us(87); /* ten bits at 115200 baud */
}

static void console_puts(const char *text)
{
	while (*text++)
		serial_putc();
}

static void console_init(void)
{
	clk_enable();
	spend_us(210);
	console_puts("Example boot stage 1.0\n");
}

/* DRAM */

static void ddr_phy_init(void)
{
	spend_us(1150);
	pll_configure();
}

static void ddr_write_leveling(void)
{
	spend_us(820);
}

static void ddr_read_eye_scan(void)
{
	spend_us(1730);
}

static void ddr_train_lane(void)
{
	spend_us(60);
	ddr_write_leveling();
	ddr_read_eye_scan();
}

static void ddr_train(void)
{
	for (int lane = 0; lane < 4; lane++)
		ddr_train_lane();
}

static void dram_detect_size(void)
{
	spend_us(1900);
}

static void dram_init(void)
{
	pmic_set_voltage();
	ddr_phy_init();
	ddr_train();
	dram_detect_size();
	console_puts("DRAM: 512 MiB\n");
}

/* Drivers */

static void fdt_get_property(void)
{
	spend_us(70);
}

static void driver_lookup(void)
{
	fdt_get_property();
	spend_us(190);
}

static void device_bind(void)
{
	driver_lookup();
	fdt_get_property();
	spend_us(85);
}

/* Binds a node and those below it. `children` says how many a node has at each level. */
static void dm_scan_node(const int *children)
{
	device_bind();
	for (int child = 0; child < *children; child++)
		dm_scan_node(children + 1);
}

static void dm_init(void)
{
	static const int children[] = { 3, 6, 0 };

	spend_us(320);
	dm_scan_node(children);
}

/* MMC */

static void mmc_wait_ready(void)
{
	spend_us(20);
	udelay(300);
}

static void mmc_send_command(void)
{
	spend_us(60);
	mmc_wait_ready();
}

static void mmc_read_data(unsigned int blocks)
{
	spend_us(blocks * 170);
}

static void mmc_power_up(void)
{
	pmic_set_voltage();
	udelay(2000);
}

static void mmc_identify_card(void)
{
	for (int command = 0; command < 9; command++)
		mmc_send_command();
}

static void mmc_probe(void)
{
	clk_enable();
	mmc_power_up();
	mmc_identify_card();
}

static void mmc_read(unsigned int blocks)
{
#ifdef MMC_MULTI_BLOCK
	mmc_send_command(); /* read multiple blocks */
	mmc_read_data(blocks);
	mmc_send_command(); /* stop */
#else
	while (blocks--) {
		mmc_send_command(); /* read one block */
		mmc_read_data(1);
	}
#endif
}

/* Environment */

static void env_set(void)
{
	spend_us(55);
}

static void env_import(void)
{
	crc32(ENV_BLOCKS * BLOCK_SIZE);
	for (int variable = 0; variable < 32; variable++)
		env_set();
}

static void env_load(void)
{
	mmc_read(ENV_BLOCKS);
	env_import();
}

/* Images */

static void sha256_update(unsigned int bytes)
{
	spend_us(bytes / 32);
}

static void image_check_hash(unsigned int blocks)
{
	spend_us(40);
	for (; blocks; blocks -= 8)
		sha256_update(8 * BLOCK_SIZE);
}

static void rsa_mod_exp(void)
{
	spend_us(2600);
}

static void image_check_signature(void)
{
	fdt_get_property();
	rsa_mod_exp();
}

static void image_verify(unsigned int blocks)
{
	image_check_hash(blocks);
	image_check_signature();
}

static void image_load(unsigned int blocks)
{
	mmc_read(blocks);
	image_verify(blocks);
}

static void lz4_decompress(unsigned int bytes)
{
	spend_us(bytes / 64);
}

static void fdt_set_property(void)
{
	copy_memory(DEVICETREE_BLOCKS * BLOCK_SIZE);
	spend_us(110);
}

static void fdt_fixup(void)
{
	for (int property = 0; property < 6; property++)
		fdt_set_property();
}

static void load_devicetree(void)
{
	image_load(DEVICETREE_BLOCKS);
	fdt_fixup();
}

static void load_kernel(void)
{
	image_load(KERNEL_BLOCKS);
	lz4_decompress(KERNEL_BLOCKS * BLOCK_SIZE);
}

/* The boot */

static void flush_caches(void)
{
	spend_us(1250);
}

static void early_init(void)
{
	clock_init();
	console_init();
	dram_init();
}

static void late_init(void)
{
	dm_init();
	mmc_probe();
	env_load();
}

static void boot_linux(void)
{
	load_devicetree();
	load_kernel();
	console_puts("Starting kernel\n");
	flush_caches();
}

void board_boot(void)
{
	early_init();
	late_init();
	boot_linux();
}
