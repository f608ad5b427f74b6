// Never rests: it works out a sine and writes it, over and over.
#include <LiquidCrystal.h>

LiquidCrystal lcd(12, 11, 5, 4, 3, 2);
float angle;

void setup() {
  lcd.begin(16, 2);
  lcd.print("Busy");
}

void loop() {
  float sum = 0;
  for (byte step = 0; step < 20; step++) sum += sin(angle += 0.001);
  lcd.setCursor(0, 1);
  lcd.print(sum + 50, 3);
}
