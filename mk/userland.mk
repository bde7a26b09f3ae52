# The programs of Z:, built with `atrium cc`; the FAT image that holds them; and the ISO.

Z = $(BUILD)/z
USERLAND_CFLAGS = -I. $(WARNINGS)
USERLAND_HEADERS := $(wildcard userland/*/*.h)
SYSTEM_FILES :=

# $(call program,NAME,OPTIONS OF atrium cc,SOURCES UNDER userland/)
define program_rule
SYSTEM_FILES += $(Z)/$(1)
$(Z)/$(1): $(3) $(USERLAND_HEADERS) $(SDK_FILES)
	@mkdir -p $(Z)
	$(ATRIUM) cc $(2) $(USERLAND_CFLAGS) $(3) -o $$@
endef
program = $(eval $(call program_rule,$(1),$(2),$(wildcard $(addprefix userland/,$(3)))))

$(call program,COMMAND.COM,--real --stack 10,shell/*.c shell/*.asm)

$(BUILD)/system.img: $(SYSTEM_FILES) tools/make-system-image
	tools/make-system-image $@ $(SYSTEM_FILES)

$(BUILD)/atrium.iso: $(BUILD)/atrium.elf $(BUILD)/system.img boot/grub.cfg tools/make-iso
	tools/make-iso $@ $(BUILD)/atrium.elf $(BUILD)/system.img
