// Sketches that use the long constructor of LiquidCrystal_I2C often include this too.
#pragma once
#include "LiquidCrystal_I2C.h"
