#include "LiquidCrystal.h"

void LiquidCrystal::begin(uint8_t columns, uint8_t rows, uint8_t font) {
  setRowOffsets(0x00, 0x40, columns, 0x40 + columns);
  lastRow = highestRow = min(rows, 4) - 1;

  pinMode(rsPin, OUTPUT);
  if (rwPin != NONE) pinMode(rwPin, OUTPUT);
  pinMode(ePin, OUTPUT);
  for (uint8_t line = 0; line < width; line++) pinMode(dataPins[line], OUTPUT);

  // The usual library asks for 50 ms here, which overflows and comes to about 1 ms.
  // It works because an Uno starts its program 65 ms after the power comes on.
  delayMicroseconds(848);
  selectRegister(LOW);
  digitalWrite(ePin, LOW);

  // Three function sets for 8 bits bring the module into step from any state.
  uint8_t function = functionSet(rows, font);
  if (width == 8) {
    function |= LCD_8BITMODE;
    command(function);
    delayMicroseconds(4500);
    command(function);
    delayMicroseconds(150);
    command(function);
  } else {
    pulse(3);
    delayMicroseconds(4500);
    pulse(3);
    delayMicroseconds(4500);
    pulse(3);
    delayMicroseconds(150);
    pulse(2);  // from now on, each byte is two nibbles
  }
  finishStart(function);
}

void LiquidCrystal::setRowOffsets(int first, int second, int third, int fourth) {
  rowStarts[0] = first;
  rowStarts[1] = second;
  rowStarts[2] = third;
  rowStarts[3] = fourth;
}

void LiquidCrystal::send(uint8_t value, uint8_t rs) {
  selectRegister(rs);
  if (width == 4) pulse(value >> 4);
  pulse(value);
}

void LiquidCrystal::selectRegister(uint8_t rs) {
  digitalWrite(rsPin, rs);
  if (rwPin != NONE) digitalWrite(rwPin, LOW);
}

// The module takes the data lines as E falls. The last wait covers all but clear() and home().
void LiquidCrystal::pulse(uint8_t bits) {
  for (uint8_t line = 0; line < width; line++) digitalWrite(dataPins[line], bitRead(bits, line));
  digitalWrite(ePin, LOW);
  delayMicroseconds(1);
  digitalWrite(ePin, HIGH);  // a call takes several microseconds, and E needs less than half of one
  digitalWrite(ePin, LOW);
  delayMicroseconds(100);
}
