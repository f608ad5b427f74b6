// Counts the seconds on row 2. The wiring is found from the pins that you name.
#include <LiquidCrystal.h>

LiquidCrystal lcd(12, 11, 5, 4, 3, 2);  // RS, E, DB4, DB5, DB6, DB7
int seconds = 0;

void setup() {
  lcd.begin(16, 2);
  lcd.print("Hello, Uno");
}

void loop() {
  lcd.setCursor(0, 1);
  lcd.print(seconds);
  lcd.print(" s");
  seconds++;
  delay(1000);
}
