// The calls that LiquidCrystal and LiquidCrystal_I2C have in common. Each one sends a byte or a few.
// How a byte reaches the module is left to send(). print() comes from Print, and calls write() for each character.
#pragma once
#include <Arduino.h>

#define LCD_5x8DOTS 0x00
#define LCD_5x10DOTS 0x04

// The datasheet's instructions and their bits, for command().
enum {
  LCD_CLEARDISPLAY = 0x01, LCD_RETURNHOME = 0x02,
  LCD_ENTRYMODESET = 0x04, LCD_ENTRYLEFT = 0x02, LCD_ENTRYSHIFTINCREMENT = 0x01,
  LCD_DISPLAYCONTROL = 0x08, LCD_DISPLAYON = 0x04, LCD_CURSORON = 0x02, LCD_BLINKON = 0x01,
  LCD_CURSORSHIFT = 0x10, LCD_DISPLAYMOVE = 0x08, LCD_MOVERIGHT = 0x04,
  LCD_FUNCTIONSET = 0x20, LCD_8BITMODE = 0x10, LCD_2LINE = 0x08,
  LCD_SETCGRAMADDR = 0x40, LCD_SETDDRAMADDR = 0x80,
  LCD_ENTRYRIGHT = 0, LCD_ENTRYSHIFTDECREMENT = 0, LCD_DISPLAYOFF = 0, LCD_CURSOROFF = 0, LCD_BLINKOFF = 0,
  LCD_CURSORMOVE = 0, LCD_MOVELEFT = 0, LCD_4BITMODE = 0, LCD_1LINE = 0,
};

class LcdCalls : public Print {
public:
  void command(uint8_t instruction) { send(instruction, LOW); }
  size_t write(uint8_t code) override;
  using Print::write;

  void clear();
  void home();
  void setCursor(uint8_t column, uint8_t row);
  void createChar(uint8_t slot, const uint8_t rows[]);

  void display() { setDisplayBit(LCD_DISPLAYON, true); }
  void noDisplay() { setDisplayBit(LCD_DISPLAYON, false); }
  void cursor() { setDisplayBit(LCD_CURSORON, true); }
  void noCursor() { setDisplayBit(LCD_CURSORON, false); }
  void blink() { setDisplayBit(LCD_BLINKON, true); }
  void noBlink() { setDisplayBit(LCD_BLINKON, false); }

  void leftToRight() { setEntryBit(LCD_ENTRYLEFT, true); }
  void rightToLeft() { setEntryBit(LCD_ENTRYLEFT, false); }
  void autoscroll() { setEntryBit(LCD_ENTRYSHIFTINCREMENT, true); }
  void noAutoscroll() { setEntryBit(LCD_ENTRYSHIFTINCREMENT, false); }
  void scrollDisplayLeft() { command(0x18); }
  void scrollDisplayRight() { command(0x1C); }

protected:
  // rs is LOW for an instruction and HIGH for data.
  virtual void send(uint8_t value, uint8_t rs) = 0;

  static uint8_t functionSet(uint8_t rows, uint8_t font);
  void finishStart(uint8_t function);

  uint8_t rowStarts[4] = {0x00, 0x40, 0x14, 0x54};
  uint8_t lastRow = 0;
  uint8_t highestRow = 0;  // setCursor() turns any row past this one into lastRow

private:
  void setDisplayBit(uint8_t mask, bool on);
  void setEntryBit(uint8_t mask, bool on);

  // The module is never read, so the library remembers what it last sent.
  uint8_t displayBits = 0;
  uint8_t entryBits = 0;
};
