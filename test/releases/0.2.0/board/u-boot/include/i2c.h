#ifndef I2C_H
#define I2C_H

struct i2c_bus {
	unsigned int speed_hz;
};

struct i2c_chip {
	unsigned int address;
};

#endif
