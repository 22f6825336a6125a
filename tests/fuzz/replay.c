/* Runs a fuzz target without libFuzzer:
 *
 *     fuzz_TARGET [-runs=N] FILE...
 *
 * tries each file, and then N seeded mutations of them. The input of an abort is saved. */
#include "fuzz.h"
#include "support/random.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#define MAX_INPUT 4096
#define MAX_EDITS 6
#define MAX_SPLICE 24
#define SAVED "replay-failure"

typedef struct input {
    uint8_t bytes[MAX_INPUT];
    uint32_t size;
} input;

static input current;

static void save_current(int number) {
    static const char NOTE[] = "The input is in the file " SAVED "\n";
    int file = open(SAVED, O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
    if (write(file, current.bytes, current.size) >= 0 &&
        write(STDERR_FILENO, NOTE, sizeof NOTE - 1) >= 0) {
        signal(number, SIG_DFL);
    }
}

/* An exact copy on the heap lets the sanitizer see a read past the end. */
static void try_current(void) {
    uint8_t *copy = malloc(current.size ? current.size : 1);
    require(copy);
    memcpy(copy, current.bytes, current.size);
    LLVMFuzzerTestOneInput(copy, current.size);
    free(copy);
}

/* Changes a byte, or puts a piece of another input in the place of a few. */
static void edit(const input *other, uint64_t *seed) {
    uint32_t at = random_below(seed, current.size + 1);
    if (at < current.size && random_below(seed, 2)) {
        current.bytes[at] = (uint8_t)random_bits(seed);
        return;
    }
    uint32_t from = random_below(seed, other->size + 1);
    uint32_t added = random_below(seed, MAX_SPLICE) % (other->size - from + 1);
    uint32_t removed = random_below(seed, MAX_SPLICE) % (current.size - at + 1);
    if (current.size + added <= MAX_INPUT) {
        memmove(current.bytes + at + added, current.bytes + at + removed,
                current.size - at - removed);
        memcpy(current.bytes + at, other->bytes + from, added);
        current.size += added - removed;
    }
}

int main(int count, char **words) {
    int first = count > 1 && strncmp(words[1], "-runs=", strlen("-runs=")) == 0 ? 2 : 1;
    unsigned long runs = first == 2 ? strtoul(strchr(words[1], '=') + 1, NULL, 10) : 0;
    require(count > first);
    uint32_t seed_count = (uint32_t)(count - first);
    input *seeds = calloc(seed_count, sizeof *seeds);
    require(seeds);
    signal(SIGABRT, save_current);
    for (uint32_t i = 0; i < seed_count; i++) {
        FILE *file = fopen(words[first + (int)i], "rb");
        require(file);
        seeds[i].size = (uint32_t)fread(seeds[i].bytes, 1, MAX_INPUT, file);
        fclose(file);
        current = seeds[i];
        try_current();
    }
    for (uint64_t run = 0; run < runs; run++) {
        uint64_t seed = run;
        current = seeds[random_below(&seed, seed_count)];
        for (uint32_t edits = 1 + random_below(&seed, MAX_EDITS); edits; edits--) {
            edit(&seeds[random_below(&seed, seed_count)], &seed);
        }
        try_current();
    }
    free(seeds);
    return 0;
}
