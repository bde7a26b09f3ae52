/*
 * A mouse reports in packets of three bytes. A machine without one just never sends any.
 */
#include "kernel/drivers/mouse.h"
#include "kernel/cpu/port.h"
#include "kernel/drivers/keyboard.h"

enum { WRITE_CONFIGURATION = 0x60, ENABLE_MOUSE_PORT = 0xA8, WRITE_TO_MOUSE = 0xD4 };
enum { BOTH_INTERRUPT = 0x03, SELF_TEST_PASSED = 0x04, TRANSLATE_KEYS = 0x40 };
enum { START_REPORTING = 0xF4, ACKNOWLEDGE = 0xFA, PATIENCE = 10000 };
enum { HEAD_BUTTONS = 0x07, HEAD_MARK = 0x08, HEAD_LEFTWARDS = 0x10, HEAD_DOWNWARDS = 0x20 };

static void (*report)(struct mouse_event event);

static void send(uint16_t port, uint8_t byte)
{
    for (int i = 0; i < PATIENCE && port_in8(KEYBOARD_PORT_STATUS) & KEYBOARD_IS_BUSY; i++)
        continue;
    port_out8(port, byte);
}

void mouse_init(void (*handler)(struct mouse_event event))
{
    report = handler;
    send(KEYBOARD_PORT_STATUS, ENABLE_MOUSE_PORT);
    send(KEYBOARD_PORT_STATUS, WRITE_CONFIGURATION);
    send(KEYBOARD_PORT_DATA, BOTH_INTERRUPT | SELF_TEST_PASSED | TRANSLATE_KEYS);
    send(KEYBOARD_PORT_STATUS, WRITE_TO_MOUSE);
    send(KEYBOARD_PORT_DATA, START_REPORTING);
}

void mouse_take_byte(uint8_t byte)
{
    static uint8_t packet[3];
    static unsigned length;
    if (length == 0 && (byte == ACKNOWLEDGE || !(byte & HEAD_MARK)))
        return;
    packet[length++] = byte;
    if (length < sizeof packet)
        return;
    length = 0;
    report((struct mouse_event){packet[1] - (packet[0] & HEAD_LEFTWARDS ? 256 : 0),
                                (packet[0] & HEAD_DOWNWARDS ? 256 : 0) - packet[2],
                                packet[0] & HEAD_BUTTONS});
}
