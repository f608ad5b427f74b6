// A display wired straight to the board's pins. The calls, such as print() and setCursor(), are in LcdCalls.h.
#pragma once
#include <LcdCalls.h>

class LiquidCrystal : public LcdCalls {
  typedef uint8_t Pin;
  static const Pin NONE = 255;

public:
  // Four data pins go to DB4-7, and eight to DB0-7. With no rw pin, tie R/W to ground.
  LiquidCrystal(Pin rs, Pin e, Pin d4, Pin d5, Pin d6, Pin d7) : LiquidCrystal(rs, NONE, e, d4, d5, d6, d7) {}
  LiquidCrystal(Pin rs, Pin rw, Pin e, Pin d4, Pin d5, Pin d6, Pin d7)
      : rsPin(rs), rwPin(rw), ePin(e), width(4), dataPins{d4, d5, d6, d7} { begin(16, 1); }
  LiquidCrystal(Pin rs, Pin e, Pin d0, Pin d1, Pin d2, Pin d3, Pin d4, Pin d5, Pin d6, Pin d7)
      : LiquidCrystal(rs, NONE, e, d0, d1, d2, d3, d4, d5, d6, d7) {}
  LiquidCrystal(Pin rs, Pin rw, Pin e, Pin d0, Pin d1, Pin d2, Pin d3, Pin d4, Pin d5, Pin d6, Pin d7)
      : rsPin(rs), rwPin(rw), ePin(e), width(8), dataPins{d0, d1, d2, d3, d4, d5, d6, d7} { begin(16, 1); }

  void begin(uint8_t columns, uint8_t rows, uint8_t font = LCD_5x8DOTS);
  void setRowOffsets(int first, int second, int third, int fourth);

private:
  void send(uint8_t value, uint8_t rs) override;
  void selectRegister(uint8_t rs);
  void pulse(uint8_t bits);

  Pin rsPin, rwPin, ePin;
  uint8_t width;
  Pin dataPins[8];
};
