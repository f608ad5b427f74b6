// A display behind a PCF8574 backpack. The calls, such as print() and setCursor(), are in LcdCalls.h.
// Several libraries have this name, and each is started in its own way. This one takes them all.
#pragma once
#include <LcdCalls.h>
#include <Wire.h>

#define LCD_BACKLIGHT 0x08
#define LCD_NOBACKLIGHT 0x00
#define BACKLIGHT_ON 255
#define BACKLIGHT_OFF 0
enum t_backlighPol { POSITIVE, NEGATIVE };

class LiquidCrystal_I2C : public LcdCalls {
  typedef uint8_t Bit;

public:
  // For the usual backpack: P0 is RS, P1 R/W, P2 E, P3 the backlight and P4-7 DB4-7.
  LiquidCrystal_I2C(uint8_t address, uint8_t columns, uint8_t rows, uint8_t font = LCD_5x8DOTS)
      : address(address), rows(rows), font(font), isShortForm(true) {}
  LiquidCrystal_I2C(uint8_t address) : address(address) {}
  LiquidCrystal_I2C(uint8_t address, Bit light, t_backlighPol polarity)
      : LiquidCrystal_I2C(address, 2, 1, 0, 4, 5, 6, 7, light, polarity) {}
  // For any backpack: the expander's bit for each of the module's pins.
  LiquidCrystal_I2C(uint8_t address, Bit e, Bit rw, Bit rs, Bit d4, Bit d5, Bit d6, Bit d7, Bit light = 8,
                    t_backlighPol polarity = POSITIVE)
      : address(address), eMask(1 << e), rsMask(1 << rs), lightMask(1 << light), dataBits{d4, d5, d6, d7},
        isLightInverted(polarity == NEGATIVE), isLit(true) {}

  void init();   // starts with the backlight off
  void begin();  // starts with it on
  void begin(uint8_t columns, uint8_t rows, uint8_t font = LCD_5x8DOTS);

  void setBacklight(uint8_t on);
  void setBacklightPin(Bit light, t_backlighPol polarity);
  bool getBacklight() { return isLit; }
  void backlight() { setBacklight(true); }
  void noBacklight() { setBacklight(false); }
  void on() { display(), backlight(); }
  void off() { noBacklight(), noDisplay(); }

  using LcdCalls::createChar;
  void createChar(uint8_t slot, const char *rowsInFlash);
  void load_custom_character(uint8_t slot, const uint8_t rows[]) { createChar(slot, rows); }
  void printstr(const char *text) { print(text); }
  void blink_on() { blink(); }
  void blink_off() { noBlink(); }
  void cursor_on() { cursor(); }
  void cursor_off() { noCursor(); }
  void moveCursorLeft() { command(0x10); }
  void moveCursorRight() { command(0x14); }

private:
  void send(uint8_t value, uint8_t rs) override;
  void pulse(uint8_t nibble, uint8_t rs);
  void transmit(uint8_t pins);

  uint8_t address, rows = 2, font = LCD_5x8DOTS;
  uint8_t eMask = 0x04, rsMask = 0x01, lightMask = 0x08;
  Bit dataBits[4] = {4, 5, 6, 7};
  bool isLightInverted = false, isLit = false, isShortForm = false;
};
