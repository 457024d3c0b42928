#include <acme_uart.h>
#include <dm.h>

static int acme_uart_probe(struct udevice *dev)
{
	struct acme_uart_plat *plat = dev_get_plat(dev);
	struct acme_uart_priv *priv = dev_get_priv(dev);

	if (CONFIG_IS_ENABLED(OF_PLATDATA)) {
		priv->base = dtplat_of(plat)->reg[0];
		priv->baudrate = dtplat_of(plat)->current_speed;
	} else {
		priv->base = dev_read_addr(dev);
		priv->baudrate = dev_read_u32_default(dev, "current-speed", 115200);
	}

	return 0;
}

static const struct udevice_id acme_uart_ids[] = {
	{ .compatible = "acme,uart" },
	{ .compatible = "acme,rocket-uart", .data = ACME_UART_DEEP_FIFO },
	{ }
};

U_BOOT_DRIVER(acme_uart) = {
	.name = "acme_uart",
	.id = UCLASS_SERIAL,
	.of_match = acme_uart_ids,
	.probe = acme_uart_probe,
	.plat_auto = sizeof(struct acme_uart_plat),
	.priv_auto = sizeof(struct acme_uart_priv),
	DM_HEADER(<acme_uart.h>)
};

DM_DRIVER_ALIAS(acme_uart, acme_rocket_uart)

UCLASS_DRIVER(serial) = {
	.name = "serial",
	.id = UCLASS_SERIAL,
};
