#include <acme_uart.h>
#include <dm.h>

static int acme_uart_probe(struct udevice *dev)
{
	struct acme_uart_plat *plat = dev_get_plat(dev);
	struct acme_uart_priv *priv = dev_get_priv(dev);

	priv->base = plat->dtplat.reg[0];
	priv->baudrate = plat->dtplat.current_speed;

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
