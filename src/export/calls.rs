//! What the calls of LiquidCrystal and LiquidCrystal_I2C send. A test compiles each one and compares.

/// A call; what it sends to a 16×2 module straight after the start, as lines of a bus script; and the key of a remark.
pub const LIBRARY_CALLS: [(&str, &str, &str); 23] = [
    ("begin(16, 2)", "nibble 3\nnibble 3\nnibble 3\nnibble 2\ncmd 0x28 0x0C 0x01 0x06", "reference.call-begin"),
    ("init()", "nibble 3\nnibble 3\nnibble 3\nnibble 2\ncmd 0x28 0x0C 0x01 0x06 0x02", "reference.call-init"),
    ("print(\"Hi\")", "data 0x48 0x69", "reference.call-print"),
    ("print(42)", "data 0x34 0x32", "reference.call-number"),
    ("println(\"Hi\")", "data 0x48 0x69 0x0D 0x0A", "reference.call-println"),
    ("write(0xDF)", "data 0xDF", "reference.call-write"),
    ("command(0x14)", "cmd 0x14", "reference.call-command"),
    ("clear()", "cmd 0x01", "reference.call-clear"),
    ("home()", "cmd 0x02", "reference.call-home"),
    ("setCursor(3, 1)", "cmd 0xC3", "reference.call-set-cursor"),
    ("display()", "cmd 0x0C", "reference.call-display"),
    ("noDisplay()", "cmd 0x08", "reference.call-no-display"),
    ("cursor()", "cmd 0x0E", "reference.call-cursor"),
    ("noCursor()", "cmd 0x0C", "reference.call-no-cursor"),
    ("blink()", "cmd 0x0D", "reference.call-blink"),
    ("noBlink()", "cmd 0x0C", "reference.call-no-blink"),
    ("leftToRight()", "cmd 0x06", "reference.call-left-to-right"),
    ("rightToLeft()", "cmd 0x04", "reference.call-right-to-left"),
    ("autoscroll()", "cmd 0x07", "reference.call-autoscroll"),
    ("noAutoscroll()", "cmd 0x06", "reference.call-no-autoscroll"),
    ("scrollDisplayLeft()", "cmd 0x18", "reference.call-scroll-left"),
    ("scrollDisplayRight()", "cmd 0x1C", "reference.call-scroll-right"),
    (
        "createChar(1, bell)",
        "cmd 0x48\ndata 0x04 0x0E 0x0E 0x0E\ndata 0x1F 0x00 0x04 0x00",
        "reference.call-create-char",
    ),
];
