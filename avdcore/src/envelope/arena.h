/* Memory for a recursion: blocks are taken in order and given back to a mark. They never move. */
#ifndef AVD_ENVELOPE_ARENA_H
#define AVD_ENVELOPE_ARENA_H

#include "base/array.h"

typedef struct avd_arena_block {
    char *bytes;
    size_t size;
} avd_arena_block;

typedef struct avd_arena_mark {
    size_t next_block;
    char *free;
    size_t room;
} avd_arena_mark;

/* A zeroed arena is ready. Copy `top` to mark it, and assign the copy to release. */
typedef struct avd_arena {
    AVD_ARRAY(avd_arena_block) blocks;
    avd_arena_mark top;
} avd_arena;

bool avd_arena_advance(avd_arena *arena, size_t size);
void avd_arena_free(avd_arena *arena);

/* NULL when memory runs out. */
static inline void *avd_arena_take(avd_arena *arena, size_t count, size_t item_size) {
    const size_t size = (count * item_size + 15) & ~(size_t)15;
    if (size >= arena->top.room && !avd_arena_advance(arena, size)) {
        return NULL;
    }
    void *taken = arena->top.free;
    arena->top.free += size;
    arena->top.room -= size;
    return taken;
}

#endif
