/* Just enough of driver model to compile these drivers and what dtoc generates for them. */
#ifndef DM_H
#define DM_H

typedef unsigned char u8;

enum uclass_id { UCLASS_ROOT, UCLASS_CLK, UCLASS_I2C, UCLASS_PMIC, UCLASS_SERIAL, UCLASS_WDT };

struct list_head {
	struct list_head *next, *prev;
};

struct udevice {
	const struct driver *driver;
	const char *name;
	unsigned long driver_data;
	struct udevice *parent;
	struct uclass *uclass;
	void *plat_, *parent_plat_, *uclass_plat_;
	void *priv_, *parent_priv_, *uclass_priv_;
	struct list_head uclass_node, child_head, sibling_node;
	int seq_;
};

struct udevice_id {
	const char *compatible;
	unsigned long data;
};

struct driver {
	const char *name;
	enum uclass_id id;
	const struct udevice_id *of_match;
	int (*probe)(struct udevice *dev);
	int priv_auto, plat_auto, per_child_auto, per_child_plat_auto;
};

struct driver_info {
	const char *name;
	const void *plat;
	unsigned short plat_size;
	short parent_idx;
};

struct uclass {
	void *priv_;
	struct uclass_driver *uc_drv;
	struct list_head dev_head, sibling_node;
};

struct uclass_driver {
	const char *name;
	enum uclass_id id;
	int priv_auto, per_device_auto, per_device_plat_auto, per_child_auto, per_child_plat_auto;
};

#define U_BOOT_DRIVER(name) struct driver driver_##name
#define U_BOOT_DRVINFO(name) struct driver_info drvinfo_##name
#define UCLASS_DRIVER(name) struct uclass_driver uclass_driver_##name

/* These make no code: only dtoc reads them. */
#define DM_DRIVER_ALIAS(driver, alias)
#define DM_HEADER(header)
#define DM_PHASE(phase)

#define dev_get_plat(dev) ((dev)->plat_)
#define dev_get_priv(dev) ((dev)->priv_)

/* Only a phase with a devicetree has these. */
unsigned long dev_read_addr(const struct udevice *dev);
unsigned int dev_read_u32_default(const struct udevice *dev, const char *name, unsigned int value);

#endif
