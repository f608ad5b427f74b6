#include "LcdCalls.h"

size_t LcdCalls::write(uint8_t code) {
  send(code, HIGH);
  return 1;
}

// These two take the module 1.52 ms. Every other byte is done before the next can be sent.
void LcdCalls::clear() {
  command(LCD_CLEARDISPLAY);
  delayMicroseconds(2000);
}

void LcdCalls::home() {
  command(LCD_RETURNHOME);
  delayMicroseconds(2000);
}

// Nothing checks the column.
void LcdCalls::setCursor(uint8_t column, uint8_t row) {
  if (row > highestRow) row = lastRow;
  command(LCD_SETDDRAMADDR | (rowStarts[row % 4] + column));
}

// This leaves the address counter in CGRAM. Call setCursor() or clear() before you print.
void LcdCalls::createChar(uint8_t slot, const uint8_t rows[]) {
  command(LCD_SETCGRAMADDR + 8 * (slot % 8));
  for (uint8_t row = 0; row < 8; row++) write(rows[row]);
}

void LcdCalls::setDisplayBit(uint8_t mask, bool on) {
  displayBits = on ? displayBits | mask : displayBits & ~mask;
  command(LCD_DISPLAYCONTROL | displayBits);
}

void LcdCalls::setEntryBit(uint8_t mask, bool on) {
  entryBits = on ? entryBits | mask : entryBits & ~mask;
  command(LCD_ENTRYMODESET | entryBits);
}

// The tall font exists only with one line.
uint8_t LcdCalls::functionSet(uint8_t rows, uint8_t font) {
  if (rows > 1) return LCD_FUNCTIONSET | LCD_2LINE;
  return LCD_FUNCTIONSET | (font == LCD_5x8DOTS ? 0 : LCD_5x10DOTS);
}

// Once the bus has its width: function set, display on (0C), clear (01) and left to right (06).
void LcdCalls::finishStart(uint8_t function) {
  displayBits = 0;
  entryBits = 0;
  command(function);
  display();
  clear();
  leftToRight();
}
