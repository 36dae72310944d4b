// Firmware for QEMU's mps2-an386 that lets the host read memory, write it and call into it. It is
// compiled as softfp, like Espruino, and talks through semihosting.
#include <stdint.h>

enum { OPEN = 1, WRITE = 5, READ = 6, EXIT = 0x18 };
enum { PEEK, POKE, CALL };

static uint32_t host(uint32_t operation, const void *arguments) {
  register uint32_t r0 __asm__("r0") = operation;
  register const void *r1 __asm__("r1") = arguments;
  __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

static void halt(void) {
  for (;;) host(EXIT, 0);
}

static void move(uint32_t operation, uint32_t file, uint32_t address, uint32_t length) {
  while (length > 0) {
    const uint32_t arguments[] = {file, address, length};
    const uint32_t left = host(operation, arguments);
    if (left >= length) halt();
    address += length - left;
    length = left;
  }
}

// Calls `void entry(int)`. `saved` gives r4 to r11 and s16 to s31 before, and takes them after.
__attribute__((naked)) static void call(uint32_t argument, uint32_t entry, uint32_t *saved) {
  __asm__("push {r2, r4-r11, lr}\n"
          "ldm r2!, {r4-r11}\n"
          "vldm r2, {s16-s31}\n"
          "blx r1\n"
          "ldr r2, [sp]\n"
          "stm r2!, {r4-r11}\n"
          "vstm r2, {s16-s31}\n"
          "pop {r2, r4-r11, pc}");
}

static uint32_t count_clobbered(uint32_t argument, uint32_t entry) {
  uint32_t saved[24], clobbered = 0;
  for (uint32_t index = 0; index < 24; index++) saved[index] = 0xdead0001u + 2 * index;
  call(argument, entry, saved);
  for (uint32_t index = 0; index < 24; index++) clobbered += saved[index] != 0xdead0001u + 2 * index;
  return clobbered;
}

void reset(void) {
  *(volatile uint32_t *)0xe000ed88 |= 0xf << 20;
  __asm__ volatile("dsb\nisb");
  static const void *const reading[] = {"/dev/stdin", (void *)1, (void *)10};
  static const void *const writing[] = {"/dev/stdout", (void *)5, (void *)11};
  const uint32_t input = host(OPEN, reading), output = host(OPEN, writing);
  for (;;) {
    struct {
      uint32_t kind, address, value;
    } request;
    move(READ, input, (uint32_t)&request, sizeof request);
    if (request.kind == PEEK) move(WRITE, output, request.address, request.value);
    if (request.kind == POKE) move(READ, input, request.address, request.value);
    if (request.kind == CALL) {
      const uint32_t clobbered = count_clobbered(request.value, request.address);
      move(WRITE, output, (uint32_t)&clobbered, sizeof clobbered);
    }
  }
}

// The stack's top, then the handlers of reset, the non-maskable interrupt and every fault.
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {
    (void (*)(void))0x20002000, reset, halt, halt};
