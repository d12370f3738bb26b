// The L-shape from a stored plan, as a whole image for a Cortex-M4. It prints what the Rust programs print.
// With PLAIN defined it takes plain CG, and otherwise the cycle.

#include "lshape.h"

#ifdef PLAIN
#define RESTORE kondra_restore_plain_f32
#define WORDS LSHAPE_PLAIN_WORDS_F32
#else
#define RESTORE kondra_restore_f32
#define WORDS LSHAPE_SOLVER_WORDS_F32
#endif

#define PAINT 0xccccccccu
#define STACK_WORDS 4096
#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xe000ed88)
enum { OPEN = 0x01, WRITE = 0x05, EXIT = 0x18, SUCCESS = 0x20026, FAILURE = 0x20023 };

// From board.ld.
extern volatile uint32_t bss_start[], bss_end[], stack_top[];

static uintptr_t semihost(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static void show(const char *name, uint64_t number) {
    char line[48], *end = line;
    while (*name) *end++ = *name++;
    for (int place = 15; place >= 0; place--) *end++ = "0123456789abcdef"[number >> 4 * place & 15];
    *end++ = '\n';
    uintptr_t console[] = {(uintptr_t) ":tt", 4, 3};
    uintptr_t text[] = {semihost(OPEN, (uintptr_t)console), (uintptr_t)line, end - line};
    semihost(WRITE, (uintptr_t)text);
}

static int solve(void) {
    static uint64_t buffer[WORDS];
    kondra_solver *solver;
    union { double value; uint64_t bits; } iterations, energy, probe, flux;
    if (RESTORE(&lshape_plan_f32, buffer, WORDS, &solver, NULL) || kondra_solve(solver) ||
        kondra_get(solver, KONDRA_ITERATIONS, 0, &iterations.value) || kondra_get(solver, KONDRA_ENERGY, 0, &energy.value) ||
        kondra_probe(solver, -0.5, 0.5, &probe.value, NULL) || kondra_get(solver, KONDRA_FLUX, LSHAPE_DIRICHLET, &flux.value))
        return FAILURE;
    show("f32 iterations 0x", (uint32_t)iterations.value);
    show("f32 energy 0x", energy.bits);
    show("f32 probe 0x", probe.bits);
    show("f32 flux 0x", flux.bits);
    return SUCCESS;
}

static void fault(void) { semihost(EXIT, FAILURE); }

void reset(void) {
    COPROCESSOR_ACCESS |= 0xf << 20;
    __asm__ volatile("dsb; isb");
    volatile uint32_t *word, *bottom = (uint32_t *)((uintptr_t)stack_top - 4 * STACK_WORDS), *in_use;
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
    for (word = bss_start; word < bss_end; word++) *word = 0;
    for (word = bottom; word < in_use; word++) *word = PAINT;
    // Through a pointer, so that it is not inlined here, where floating point is still off.
    int (*volatile run)(void) = solve;
    int outcome = run();
    for (word = bottom; *word == PAINT;) word++;
    show("board stack 0x", (uintptr_t)stack_top - (uintptr_t)word);
    semihost(EXIT, outcome);
}

__attribute__((section(".vectors"), used)) static const struct {
    volatile void *stack;
    void (*handlers[3])(void);
} VECTORS = {stack_top, {reset, fault, fault}};
