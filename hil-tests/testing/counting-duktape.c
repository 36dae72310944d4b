// Prints the value of the script on standard input, whose `allocations()` counts Duktape's.
#include <duktape.h>
#include <stdio.h>
#include <stdlib.h>

static double count;
static char script[1 << 20];

static void *resize(void *unused, void *block, duk_size_t bytes) {
  count++;
  return realloc(block, bytes);
}

static void *allocate(void *unused, duk_size_t bytes) { return resize(unused, NULL, bytes); }
static void release(void *unused, void *block) { free(block); }

static duk_ret_t allocations(duk_context *context) {
  duk_push_number(context, count);
  return 1;
}

int main(void) {
  duk_context *context = duk_create_heap(allocate, resize, release, NULL, NULL);
  duk_push_c_function(context, allocations, 0);
  duk_put_global_string(context, "allocations");
  const int failed = duk_peval_lstring(context, script, fread(script, 1, sizeof script, stdin));
  puts(duk_safe_to_string(context, -1));
  return failed;
}
