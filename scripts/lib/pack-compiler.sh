# shellcheck shell=bash
# Packs the three tools for the page, with the headers and libraries for an ATmega328P.
# src/mcu/avr/sketch/sandboxed.rs names the folders that `gather_libraries` makes.

BUNDLED_LIBRARIES=(Wire SPI EEPROM SoftwareSerial)
AVR_FLAGS=(-mmcu=atmega328p -Os -w -ffunction-sections -fdata-sections)

# Debian has no source package for its own libgcc.a, so ours is assembled from the compiler's source.
build_libgcc() {
  local routine
  tar xf "$1"/source/gcc-12*.tar.xz --wildcards --strip-components=3 '*/libgcc/config/avr/*'
  mkdir libgcc
  while read -r routine; do
    avr-gcc -mmcu=avr5 -c "-DL$routine" avr/lib1funcs.S -o "libgcc/$routine.o"
  done < <(sed -n '/^LIB1ASMFUNCS/,/^# Fixed point/p' avr/t-avr | grep -v '^#' | grep -oE '\b_[a-z0-9_]+')
  avr-ar rcsD root/avr/lib/libgcc.a libgcc/*.o
}

build_core() {
  local source includes=(-Iroot/arduino/cores/arduino -Iroot/arduino/variants/standard)
  local flags=("${AVR_FLAGS[@]}" "${includes[@]}" -DF_CPU=16000000L -DARDUINO=10819 -DARDUINO_AVR_UNO -DARDUINO_ARCH_AVR)
  mkdir core
  while read -r source; do
    local own=(-I"$(dirname "$source")")
    if [[ $source == *.cpp ]]; then
      own+=(-std=gnu++11 -fpermissive -fno-exceptions -fno-threadsafe-statics -DDECIMAL_DIG=__DECIMAL_DIG__)
    fi
    avr-gcc -c "${flags[@]}" "${own[@]}" "$source" -o "core/$(basename "$source").o"
  done < <(find root/arduino -name '*.c' -o -name '*.cpp' -o -name '*.S')
  avr-ar rcsD root/avr/lib/core.a core/*.o
}

# gather_libraries GCC_FOLDER: fills ./root, and writes the core's source to ./arduino-core.tar.gz.
gather_libraries() {
  local name gcc_lib
  gcc_lib=$(dirname "$(avr-gcc -print-file-name=include)")
  mkdir -p root/{avr/lib,lib/gcc,arduino/{cores,variants}}
  cp -rL /usr/lib/avr/include root/avr/
  find root/avr/include/avr -name 'io?*.h' ! -name iom328p.h -delete
  cp -rL "$gcc_lib/include" root/lib/gcc/
  cp "$gcc_lib"/include-fixed/*.h root/lib/gcc/include/
  cp /usr/lib/avr/lib/avr5/{crtatmega328p.o,lib{c,m,atmega328p,printf_flt}.a} /usr/lib/avr/lib/ldscripts/avr5.xn root/avr/lib/
  cp -rL "$ARDUINO_PLATFORM/cores/arduino" root/arduino/cores/
  cp -rL "$ARDUINO_PLATFORM/variants/standard" root/arduino/variants/
  for name in "${BUNDLED_LIBRARIES[@]}"; do
    mkdir -p "root/arduino/libraries/$name"
    cp -rL "$ARDUINO_PLATFORM/libraries/$name/src" "root/arduino/libraries/$name/"
  done
  tar czf arduino-core.tar.gz -C root arduino
  build_core
  build_libgcc "$1"
  find root/arduino \( -name '*.c' -o -name '*.cpp' -o -name '*.S' \) -delete
}

write_notices() {
  local package
  cat <<'END'
The compiler that LCD Tutor runs in the page is made of other people's programs, under their own licences:

  gcc-cc1plus    GCC's C++ compiler (GPL 3 or later), with GMP, MPFR and MPC (LGPL 3 or later)
  binutils-as    the GNU assembler (GPL 3 or later)
  binutils-ld    the GNU linker (GPL 3 or later)
  avr-libraries  the Arduino AVR core (LGPL 2.1 or later), avr-libc (BSD), and GCC's libgcc and headers
                 (GPL 3 or later, with the runtime library exception)

The three tools are linked with wasi-libc and LLVM's libc++. They come with no warranty.
Their corresponding source, and the scripts that build them, are in lcd-tutor-VERSION-compiler-source.tar,
which is released with this site. Whoever passes the compiler on must offer that file too.
END
  for package in gcc-12-source binutils-source libgmp-dev libmpfr-dev libmpc-dev arduino-core-avr avr-libc gcc-avr \
    wasi-libc libc++-19-dev-wasm32; do
    printf '\n\n======== %s ========\n\n' "$package"
    cat "/usr/share/doc/$package/copyright"
  done
  for package in GPL-3 LGPL-3 LGPL-2.1 Apache-2.0; do
    printf '\n\n======== %s ========\n\n' "$package"
    cat "/usr/share/common-licenses/$package"
  done
}

# add_packed_file ROLE STEM ENDING FILE: gzips FILE into ./packed, and prints its entry in the manifest.
add_packed_file() {
  local name
  name="$2-$(sha256sum "$4" | cut -c1-12).$3.gz"
  gzip -9n <"$4" >"packed/$name"
  printf '"%s":{"name":"%s","size":%s}' "$1" "$name" "$(wc -c <"packed/$name")"
}

# pack_compiler GCC_FOLDER: fills ./packed.
pack_compiler() {
  local entries
  gather_libraries "$1"
  tar cf libraries.tar --format=ustar --sort=name --mtime=@0 --owner=0 --group=0 -C root arduino avr lib
  mkdir packed
  entries=$(add_packed_file cc1plus gcc-cc1plus wasm "$1/cc1plus.wasm")
  entries+=,$(add_packed_file as binutils-as wasm "$1/as.wasm")
  entries+=,$(add_packed_file ld binutils-ld wasm "$1/ld.wasm")
  entries+=,$(add_packed_file libraries avr-libraries tar libraries.tar)
  write_notices >packed/compiler-licences.txt
  mv arduino-core.tar.gz packed/
  printf '{"format":1,"notices":"compiler-licences.txt","files":{%s}}\n' "$entries" >packed/compiler.json
}
