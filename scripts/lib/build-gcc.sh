# shellcheck shell=bash
# Builds GCC's C++ compiler proper, the assembler and the linker for AVR, as WASI modules, from Debian's packages.
# `build_gcc WORK OUT` leaves cc1plus.wasm, as.wasm and ld.wasm in OUT, and what they were built from in OUT/source.

# shellcheck disable=SC2034 # scripts/compiler installs them
GCC_BUILD_PACKAGES=(
  gcc-12-source binutils-source clang-19 lld-19 llvm-19 wasi-libc libc++-19-dev-wasm32 libc++abi-19-dev-wasm32
  libclang-rt-19-dev-wasm32 build-essential m4 flex bison xz-utils libgmp-dev libmpfr-dev libmpc-dev
)

# download_debian_sources FOLDER PACKAGE...
# It uses a package list of its own, so the system's needs no deb-src lines.
download_debian_sources() (
  local lists
  lists=$(mktemp -d)
  trap 'rm -rf "$lists"' EXIT
  mkdir -p "$1" "$lists"/{lists/partial,cache,parts}
  cat /etc/apt/sources.list.d/*.sources 2>/dev/null | sed 's/^Types:.*/Types: deb-src/' >"$lists/parts/src.sources" || true
  sed -n 's/^deb /deb-src /p' /etc/apt/sources.list 2>/dev/null >"$lists/parts/src.list" || true
  local own=(-qq -o Dir::Etc::SourceParts="$lists/parts" -o Dir::Etc::SourceList=/dev/null
    -o Dir::State::Lists="$lists/lists" -o Dir::Cache="$lists/cache")
  cd "$1" || exit
  apt-get "${own[@]}" update
  apt-get "${own[@]}" source --download-only "${@:2}"
)

# WASI has no processes or permissions. The three tools link against such calls, and never need them to work.
write_missing_calls() {
  cat >missing.h <<'END'
#ifndef __ASSEMBLER__
#ifdef __cplusplus
extern "C" {
#endif
int kill(int, int), fork(void), vfork(void), pipe(int[2]), dup(int), dup2(int, int);
int wait(int *), waitpid(int, int *, int), execv(const char *, char *const *), execvp(const char *, char *const *);
int mkstemp(char *), chmod(const char *, unsigned), fchmod(int, unsigned), getuid(void), getgid(void);
unsigned umask(unsigned);
char *mktemp(char *);
#ifdef __cplusplus
}
#endif
#endif
END
  cat >missing.c <<'END'
#include <errno.h>
#define FAILS(f) __attribute__((weak)) f { errno = ENOSYS; return -1; }
#define WORKS(f) __attribute__((weak)) f { return 0; }
FAILS(int kill(int a, int b)) FAILS(int fork(void)) FAILS(int vfork(void)) FAILS(int pipe(int a[2]))
FAILS(int dup(int a)) FAILS(int dup2(int a, int b)) FAILS(int wait(int *a)) FAILS(int waitpid(int a, int *b, int c))
FAILS(int execv(const char *a, char *const *b)) FAILS(int execvp(const char *a, char *const *b))
FAILS(int mkstemp(char *a))
WORKS(int chmod(const char *a, unsigned b)) WORKS(int fchmod(int a, unsigned b)) WORKS(int getuid(void))
WORKS(int getgid(void)) WORKS(unsigned umask(unsigned a)) WORKS(char *mktemp(char *a))
END
  clang-19 --target=wasm32-wasi -Os -c missing.c
  llvm-ar-19 rc prefix/lib/libmissing.a missing.o
}

# write_cross_compiler NAME COMMAND...
# Unoptimised, cc1plus has a function with more locals than a browser will load, so -Os is not optional.
write_cross_compiler() {
  cat >"bin/wasm32-wasi-$1" <<END
#!/bin/sh
exec ${*:2} --target=wasm32-wasi -Os -w -Wno-error=implicit-function-declaration -Wno-error=int-conversion \\
  -Wno-error=incompatible-function-pointer-types -fno-exceptions \\
  -D_WASI_EMULATED_SIGNAL -D_WASI_EMULATED_PROCESS_CLOCKS -D_WASI_EMULATED_GETPID "\$@" -Qunused-arguments \\
  -L$PWD/prefix/lib -lmissing -lwasi-emulated-signal -lwasi-emulated-process-clocks -lwasi-emulated-getpid \\
  -Wl,-z,stack-size=4194304 -Wl,--stack-first -Wl,--strip-all -Wl,--max-memory=536870912
END
  chmod +x "bin/wasm32-wasi-$1"
}

build_gcc() (
  local work=$1 out=$2 jobs archive tool
  jobs=-j$(nproc)
  mkdir -p "$work"/{bin,prefix/lib} "$out/source"
  cd "$work" || exit

  download_debian_sources "$out/source" gmp mpfr4 mpclib3
  cp /usr/src/binutils/binutils-*.tar.xz /usr/src/gcc-12/gcc-12*.tar.xz "$out/source"
  for archive in "$out"/source/{*.orig.tar.*,binutils-*,gcc-12*}; do
    [[ $archive == *.asc ]] || tar xf "$archive" --exclude='*/gcc/testsuite/*' --exclude='*/libgo/*'
  done

  write_missing_calls
  write_cross_compiler cc clang-19
  write_cross_compiler c++ clang++-19 -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES -include "$work/missing.h"
  for tool in ar ranlib nm strip objdump; do ln -sf "$(command -v "llvm-$tool-19")" "bin/wasm32-wasi-$tool"; done
  # After each link, clang runs any wasm-opt that it finds, which for cc1plus takes many minutes.
  printf '#!/bin/sh\n' >bin/wasm-opt
  chmod +x bin/wasm-opt
  export PATH=$work/bin:$PATH
  local cross=(--build="$(gcc -dumpmachine)" --host=wasm32-wasi --disable-shared
    CC=wasm32-wasi-cc CXX=wasm32-wasi-c++ CC_FOR_BUILD=gcc MAKEINFO=true)
  local declared="CFLAGS=-include $work/missing.h"
  enter() { mkdir -p "$work/build-$1" && cd "$work/build-$1" && say "$SECONDS s: $1"; }

  enter gmp
  local gmp=("$work"/gmp-*/)
  mkdir -p "${gmp[0]}doc"
  echo 'all install:' >"${gmp[0]}doc/Makefile.in" # Debian leaves the manual out
  "${gmp[0]}configure" "${cross[@]}" "$declared" --prefix="$work/prefix" --disable-assembly
  make "$jobs"
  make install

  enter mpfr
  sh "$work"/mpfr-*/configure "${cross[@]}" "$declared" --prefix="$work/prefix" --with-gmp="$work/prefix" \
    --disable-thread-safe --disable-float128 --disable-decimal-float
  make "$jobs" -C src install

  enter mpc
  sh "$work"/mpc-*/configure "${cross[@]}" "$declared" --prefix="$work/prefix" --with-gmp="$work/prefix"
  make "$jobs" -C src install

  enter binutils
  sh "$work"/binutils-*/configure "${cross[@]}" "$declared" --target=avr --without-zstd \
    --disable-{nls,plugins,libctf,werror}
  make "$jobs" all-gas all-ld MAKEINFO=true
  cp gas/as-new "$out/as.wasm"
  cp ld/ld-new "$out/ld.wasm"

  enter gcc
  # <locale> has to come before GCC's headers, which hide toupper.
  sed -i '1i #include <locale>' "$work"/gcc-12*/gcc/cp/{module,mapper-client,mapper-resolver}.cc
  # With --disable-checking, the compiler stops with an internal error on ordinary code.
  sh "$work"/gcc-12*/configure "${cross[@]}" CFLAGS=-Os CXXFLAGS=-Os CFLAGS_FOR_BUILD=-O0 CXXFLAGS_FOR_BUILD=-O0 \
    --target=avr --enable-languages=c,c++ --with-gmp="$work/prefix" --with-dwarf2 --with-double=32 \
    --with-long-double=32 --without-isl --without-zstd --enable-checking=release \
    --disable-{nls,lto,plugin,analyzer,threads,libcc1,gcov}
  make "$jobs" MAKEINFO=true configure-gcc \
    all-{libiberty,libcpp,libdecnumber,libbacktrace,zlib,libcody,build-libiberty,build-libcpp}
  make "$jobs" -C gcc cc1plus MAKEINFO=true CC_FOR_BUILD=gcc CXX_FOR_BUILD=g++ CXXFLAGS_FOR_BUILD=-O0
  cp gcc/cc1plus "$out/cc1plus.wasm"
  say "$SECONDS s: done"
)
