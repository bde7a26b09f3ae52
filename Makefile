BUILD ?= build
TARGET_CC ?= i686-linux-gnu-gcc
WARNINGS = -Wall -Wextra $(if $(CI),-Werror)

all: $(BUILD)/atrium.elf

include mk/kernel.mk
