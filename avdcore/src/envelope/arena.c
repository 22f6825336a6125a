#include "envelope/arena.h"

#define BLOCK_BYTES 65536

bool avd_arena_advance(avd_arena *arena, size_t size) {
    const size_t index = arena->top.next_block;
    if (index == arena->blocks.count &&
        !avd_array_push(&arena->blocks, (avd_arena_block){NULL, 0})) {
        return false;
    }
    avd_arena_block *block = &arena->blocks.items[index];
    if (block->size <= size) {
        free(block->bytes);
        block->bytes = malloc(size + BLOCK_BYTES);
        block->size = block->bytes ? size + BLOCK_BYTES : 0;
    }
    if (block->bytes) {
        arena->top = (avd_arena_mark){index + 1, block->bytes, block->size};
    }
    return block->bytes != NULL;
}

void avd_arena_free(avd_arena *arena) {
    for (size_t i = 0; i < arena->blocks.count; i++) {
        free(arena->blocks.items[i].bytes);
    }
    avd_array_free(&arena->blocks);
    arena->top = (avd_arena_mark){0, NULL, 0};
}
