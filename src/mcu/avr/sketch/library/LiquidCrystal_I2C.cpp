#include "LiquidCrystal_I2C.h"

void LiquidCrystal_I2C::init() {
  Wire.begin();
  begin(16, rows, font);
}

void LiquidCrystal_I2C::begin() {
  isLit = true;
  init();
}

void LiquidCrystal_I2C::begin(uint8_t columns, uint8_t rows, uint8_t font) {
  // As in the usual library, the short constructor leaves Wire.begin() to init().
  if (isShortForm) {
    delay(50);
    transmit(0);
    delay(1000);
  } else {
    Wire.begin();
    transmit(0);
    delay(100);
    if (columns == 16 && rows == 4) rowStarts[2] = 0x10, rowStarts[3] = 0x50;
  }
  lastRow = rows - 1;
  highestRow = isShortForm ? rows : lastRow;  // the usual library lets one row too many through

  // Three function sets for 8 bits bring the module into step from any state.
  pulse(3, LOW);
  delayMicroseconds(4500);
  pulse(3, LOW);
  delayMicroseconds(4500);
  pulse(3, LOW);
  delayMicroseconds(150);
  pulse(2, LOW);  // from now on, each byte is two nibbles
  finishStart(functionSet(rows, font));
  home();
}

void LiquidCrystal_I2C::setBacklight(uint8_t on) {
  isLit = on;
  transmit(0);
}

void LiquidCrystal_I2C::setBacklightPin(Bit light, t_backlighPol polarity) {
  lightMask = 1 << light;
  isLightInverted = polarity == NEGATIVE;
  isLit = false;
}

void LiquidCrystal_I2C::createChar(uint8_t slot, const char *rowsInFlash) {
  uint8_t copy[8];
  memcpy_P(copy, rowsInFlash, sizeof copy);
  createChar(slot, copy);
}

void LiquidCrystal_I2C::send(uint8_t value, uint8_t rs) {
  pulse(value >> 4, rs);
  pulse(value, rs);
}

// A nibble takes three bytes on the I2C bus: with E low, with E high, and with E low again.
void LiquidCrystal_I2C::pulse(uint8_t nibble, uint8_t rs) {
  uint8_t pins = rs ? rsMask : 0;
  for (uint8_t line = 0; line < 4; line++) bitWrite(pins, dataBits[line], bitRead(nibble, line));
  transmit(pins);
  transmit(pins | eMask);
  transmit(pins);
  delayMicroseconds(40);
}

// Every byte sets all eight of the expander's pins, so each must carry the backlight's bit.
void LiquidCrystal_I2C::transmit(uint8_t pins) {
  Wire.beginTransmission(address);
  Wire.write(isLit != isLightInverted ? pins | lightMask : pins);
  Wire.endTransmission();
}
