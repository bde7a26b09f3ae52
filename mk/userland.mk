# What boots: the FAT image that becomes Z:, and the ISO that holds it and the kernel.

SYSTEM_FILES :=

$(BUILD)/system.img: $(SYSTEM_FILES) tools/make-system-image
	tools/make-system-image $@ $(SYSTEM_FILES)

$(BUILD)/atrium.iso: $(BUILD)/atrium.elf $(BUILD)/system.img boot/grub.cfg tools/make-iso
	tools/make-iso $@ $(BUILD)/atrium.elf $(BUILD)/system.img
