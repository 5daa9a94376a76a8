/* COLLIER's cache writes past the end of arrays that it allocates in the first events. While
 * `padding` is set, its allocations have room for that. */
#include <stddef.h>

size_t padding;
void *__real_malloc(size_t size);
void *__wrap_malloc(size_t size) { return __real_malloc(size + padding); }
