// Polls millis(), and writes twice a second.
#include <LiquidCrystal.h>

LiquidCrystal lcd(12, 11, 5, 4, 3, 2);
unsigned long last;

void setup() {
  lcd.begin(16, 2);
  lcd.print("Polling");
}

void loop() {
  if (millis() - last < 500) return;
  last = millis();
  lcd.setCursor(0, 1);
  lcd.print(last / 1000);
}
