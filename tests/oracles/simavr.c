// Runs a raw ATmega328P image in simavr, for the tests and the benchmark to compare with.
//   simavr state IMAGE END     runs to the byte address END; prints the cycles, SREG and the data space in hexadecimal
//   simavr pins IMAGE CYCLES   prints the cycle, PORTB, PORTC and PORTD at each change of those
//   simavr time IMAGE CYCLES   prints nothing
#include <simavr/sim_avr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void quiet(avr_t *avr, const int level, const char *format, va_list arguments) {}
static void awake(avr_t *avr, avr_cycle_count_t cycles) {}

int main(int count, char **arguments) {
  if (count != 4) return 2;
  avr_global_logger_set(quiet);
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr->frequency = 16000000;
  avr->sleep = awake;
  FILE *image = fopen(arguments[2], "rb");
  if (!image || !fread(avr->flash, 1, 0x8000, image)) return 2;
  avr->codeend = avr->flashend;
  unsigned long long end = strtoull(arguments[3], NULL, 10);

  if (!strcmp(arguments[1], "state")) {
    while (avr->pc != end && avr->cycle < 10000000) avr_run(avr);
    int sreg = 0;
    for (int bit = 0; bit < 8; bit++) sreg |= !!avr->sreg[bit] << bit;
    printf("%llx %x", (unsigned long long)avr->cycle, sreg);
    for (int address = 0; address < 0x900; address++) printf(" %x", avr->data[address]);
    return 0;
  }
  int shows = !strcmp(arguments[1], "pins"), last = 0;
  while (avr->cycle < end && avr_run(avr) != cpu_Crashed) {
    int ports = avr->data[0x25] << 16 | avr->data[0x28] << 8 | avr->data[0x2B];
    if (shows && ports != last) printf("%llx %x\n", (unsigned long long)avr->cycle, ports);
    last = ports;
  }
  return 0;
}
