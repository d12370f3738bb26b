// Damages the buffer: between two calls of a solver, and in the middle of a proof.

#define _POSIX_C_SOURCE 200809L
#include "even.h"
#include "support.h"
#include <signal.h>
#include <sys/time.h>

#define TRUE_SINK_FLUX -133.829012
#define FLIPS 1000
// The library's pointers lie in these words. Damage to them can crash it, which nobody would take for a result.
#define HEAD KONDRA_WORDS(0, sizeof even_terms / sizeof *even_terms + sizeof even_conjugate_terms / sizeof *even_terms)

static uint64_t buffer[EVEN_BOUNDS_WORDS_F32];
static volatile sig_atomic_t word, bit, has_flipped;

static void flip(int signal) {
    (void)signal;
    ((volatile uint64_t *)buffer)[word] ^= (uint64_t)1 << bit;
    has_flipped = 1;
}

static void test_a_wild_index_ends_the_solver(void) {
    kondra_solver *solver;
    double flux;
    CHECK(kondra_restore_f32(&even_plan_f32, buffer, EVEN_SOLVER_WORDS_F32, &solver, NULL) == KONDRA_OK);
    CHECK(kondra_advance(solver, 1) == KONDRA_PAUSED);
    memset(buffer + HEAD, 0x3f, (EVEN_SOLVER_WORDS_F32 - HEAD) * sizeof *buffer);
    CHECK(kondra_solve(solver) == KONDRA_CORRUPT);
    CHECK(kondra_get(solver, KONDRA_FLUX, EVEN_DIRICHLET_SINK, &flux) == KONDRA_NO_SOLUTION);
    CHECK(kondra_restart(solver) == KONDRA_OK && kondra_solve(solver) == KONDRA_CORRUPT);
}

static kondra_status bound(double bounds[2]) {
    return kondra_bound_f32(&even_plan_f32, &even_conjugate_plan_f32, KONDRA_FLUX, EVEN_DIRICHLET_SINK, buffer, EVEN_BOUNDS_WORDS_F32, bounds);
}

static void test_no_flipped_bit_makes_a_bound_false(void) {
    double sound[2], found[2];
    struct sigaction action = {.sa_handler = flip};
    CHECK(bound(sound) == KONDRA_OK && sigaction(SIGALRM, &action, NULL) == 0);
    int refused = 0, changed = 0, longest = 100;
    srand(1);
    for (int flips = 0; flips < FLIPS; flips += has_flipped) {
        word = HEAD + rand() % (EVEN_BOUNDS_WORDS_F32 - HEAD), bit = rand() % 64, has_flipped = 0;
        struct itimerval soon = {.it_value.tv_usec = 1 + rand() % longest}, never = {.it_value.tv_usec = 0};
        setitimer(ITIMER_REAL, &soon, NULL);
        kondra_status status = bound(found);
        setitimer(ITIMER_REAL, &never, NULL);
        // The moments come to cover the whole call, however long that takes.
        longest = has_flipped ? longest + (longest < 900000) * longest / 20 : 100 + longest * 4 / 5;
        CHECK(status != KONDRA_OK || (found[0] <= TRUE_SINK_FLUX && TRUE_SINK_FLUX <= found[1]));
        refused += status != KONDRA_OK;
        changed += status == KONDRA_OK && memcmp(found, sound, sizeof sound) != 0;
    }
    printf("of %d flipped bits, %d were refused and %d changed an interval, which still held\n", FLIPS, refused, changed);
    CHECK(refused > 0 && changed > 0);
}

int main(void) {
    test_a_wild_index_ends_the_solver();
    test_no_flipped_bit_makes_a_bound_false();
    return failures > 0;
}
