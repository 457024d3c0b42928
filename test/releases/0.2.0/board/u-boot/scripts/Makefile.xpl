libs-y += drivers/
