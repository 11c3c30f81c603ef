/* Small helpers shared by the kernels. */
#ifndef BNC_COMMON_H
#define BNC_COMMON_H

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "bnc.h"

/* Compiles a function twice and lets the loader pick the one that the processor supports. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#else
#define VECTORISED
#define ALWAYS_INLINE static inline
#endif

/* Both return b when a is NaN, which 0 * infinity gives for a link that cannot open. */
static inline double lesser(double a, double b) { return a < b ? a : b; }
static inline double greater(double a, double b) { return a > b ? a : b; }

static inline size_t cell(int row, int column, int width) { return (size_t)row * (size_t)width + (size_t)column; }

/* The cheaper direction over link {k, l}, given one commodity's collection and delivery costs. */
static inline double path_cost(const bnc_costs *costs, const double *collect, const double *deliver, int k, int l) {
    size_t link = cell(k, l, costs->hubs);
    return lesser(collect[k] + costs->transfer[link] + deliver[l], collect[l] + costs->reverse[link] + deliver[k]);
}

/* What a unit of commodity r pays without the hubs: by a direct lane, or for being lost. */
static inline double outside_price(const bnc_costs *costs, const bnc_demand *demand, int r) {
    return demand->outside ? lesser(demand->outside[r], costs->lost_cost) : costs->lost_cost;
}

/* Steele, Lea and Flood's SplitMix64. */
static inline int random_below(uint64_t *state, int limit) {
    uint64_t z = *state += 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return (int)((z ^ (z >> 31)) % (uint64_t)limit);
}

/* Zeroed allocations that are released together. Check `failed` once, after the last one. */
typedef struct {
    void *blocks[256];
    size_t count;
    int failed;
} arena;

/* Aligned to a cache line, which vector loads then never straddle. */
static inline void *arena_take(arena *memory, size_t items, size_t size) {
    size_t room = sizeof memory->blocks / sizeof *memory->blocks, line = 64;
    char *block = memory->count < room ? calloc(items + 1 + (line + size - 1) / size, size) : NULL;
    if (!block) {
        memory->failed = 1;
        return NULL;
    }
    memory->blocks[memory->count++] = block;
    return block + (line - (uintptr_t)block % line) % line;
}

static inline int arena_release(arena *memory) {
    while (memory->count) free(memory->blocks[--memory->count]);
    return memory->failed ? BNC_NO_MEMORY : BNC_OK;
}

#define TAKE(memory, type, items) ((type *)arena_take(memory, (size_t)(items), sizeof(type)))

#endif
