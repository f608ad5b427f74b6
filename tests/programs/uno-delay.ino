// Spends nearly all its time in delay().
#include <LiquidCrystal.h>

LiquidCrystal lcd(12, 11, 5, 4, 3, 2);
long count;

void setup() {
  lcd.begin(16, 2);
  lcd.print("Counting");
}

void loop() {
  lcd.setCursor(0, 1);
  lcd.print(count++);
  delay(100);
}
