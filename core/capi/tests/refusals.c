// Every misuse that the library can see gets its own status, and does no harm.

#include "support.h"

enum { WORDS = 4000 };
static uint64_t buffer[WORDS], other[WORDS];
static kondra_solver *solver;
static creator create;

static void *misaligned(const void *pointer) { return (void *)((uintptr_t)pointer + 1); }

static int is_refused(const kondra_problem *problem, kondra_status status, size_t wanted_detail) {
    size_t detail = 999;
    solver = (kondra_solver *)buffer;
    return create(problem, buffer, WORDS, &solver, &detail) == status && detail == wanted_detail && !solver;
}

// Changes a copy of the strip, as `p`, or of its terms, as `t`.
#define REFUSES(change, status, detail)             \
    do {                                            \
        kondra_term t[TERM_COUNT];                  \
        kondra_problem p = STRIP;                   \
        p.terms = memcpy(t, TERMS, sizeof t);       \
        change;                                     \
        CHECK(is_refused(&p, status, detail));      \
    } while (0)

static void test_buffers(void) {
    CHECK(create(&STRIP, NULL, WORDS, &solver, NULL) == KONDRA_NULL_POINTER);
    CHECK(create(&STRIP, misaligned(buffer), WORDS - 1, &solver, NULL) == KONDRA_MISALIGNED);
    CHECK(create(&STRIP, buffer, SIZE_MAX, &solver, NULL) == KONDRA_TOO_LARGE);
    CHECK(create(&STRIP, buffer, WORDS, NULL, NULL) == KONDRA_NULL_POINTER);
    CHECK(create(&STRIP, buffer, WORDS, misaligned(other), NULL) == KONDRA_MISALIGNED);
    CHECK(create(&STRIP, buffer, WORDS, &solver, misaligned(other)) == KONDRA_MISALIGNED);

    // Every length up to the first that is enough, on the heap, where valgrind sees an overrun.
    kondra_status status = KONDRA_SHORT_BUFFER;
    for (size_t words = 1, needed; status == KONDRA_SHORT_BUFFER && words < WORDS; words++) {
        uint64_t *exact = malloc(words * sizeof *exact);
        status = create(&STRIP, exact, words, &solver, &needed);
        CHECK(status == KONDRA_OK ? kondra_solve(solver) == KONDRA_OK : needed > words && !solver);
        free(exact);
    }
    CHECK(status == KONDRA_OK);
}

static void test_problems(void) {
    CHECK(is_refused(NULL, KONDRA_NULL_POINTER, 0));
    CHECK(is_refused(misaligned(&STRIP), KONDRA_MISALIGNED, 0));
    REFUSES(p.size = 0, KONDRA_BAD_SIZE, 0);
    REFUSES(p.size += 8, KONDRA_BAD_SIZE, 0);
    REFUSES(p.term_size -= 8, KONDRA_BAD_SIZE, 0);
    REFUSES(p.degree = 3, KONDRA_LEFT_OUT, 0);
    REFUSES(p.bend_count = 1, KONDRA_NULL_POINTER, 0);
    const kondra_bend no_edge = {.from = 1, .to = 3, .angle = 0.1};
    REFUSES((p.bends = &no_edge, p.bend_count = 1), KONDRA_BAD_BEND, 0);
    REFUSES((p.points_f32 = NULL, p.points_f64 = NULL), KONDRA_NULL_POINTER, 0);
    REFUSES(p.triangles = misaligned(TRIANGLES), KONDRA_MISALIGNED, 0);
    REFUSES(p.terms = NULL, KONDRA_NULL_POINTER, 0);
    REFUSES(p.point_count = SIZE_MAX, KONDRA_TOO_LARGE, 0);
    REFUSES(p.term_count = SIZE_MAX / 2, KONDRA_TOO_LARGE, 0);
    REFUSES(p.levels = UINT32_MAX, KONDRA_TOO_LARGE, 0);
    REFUSES(p.triangle_count = 0, KONDRA_EMPTY_MESH, 0);
    REFUSES(p.point_count = 3, KONDRA_MISSING_POINT, 1);
    REFUSES(p.kappa = 0.6, KONDRA_BAD_KAPPA, 0);
    REFUSES(p.tolerance = NAN, KONDRA_BAD_TOLERANCE, 0);

    static const uint32_t flat[] = {0, 1, 2, 0, 2, 2}, folded[] = {0, 1, 2, 0, 1, 3}, diagonal[] = {0, 2}, absent[] = {1, 3};
    static const float lost_f32[] = {0, 0, 2, 0, 2, NAN, 0, 1};
    static const double lost_f64[] = {0, 0, 2, 0, 2, NAN, 0, 1};
    REFUSES((p.points_f32 = lost_f32, p.points_f64 = lost_f64), KONDRA_NON_FINITE_POINT, 2);
    REFUSES(p.triangles = flat, KONDRA_DEGENERATE_TRIANGLE, 1);
    kondra_problem overlapping = STRIP;
    overlapping.triangles = folded;
    CHECK(create(&overlapping, buffer, WORDS, &solver, NULL) == KONDRA_OVERLAPPING_TRIANGLE);

    REFUSES(t[HOT].kind = 0, KONDRA_BAD_KIND, HOT);
    REFUSES(t[HOT].group = KONDRA_DIRICHLET, KONDRA_BAD_KIND, HOT);
    REFUSES(t[HOT].members = NULL, KONDRA_NULL_POINTER, HOT);
    REFUSES(t[HOT].member_count = 0, KONDRA_EMPTY_GROUP, HOT);
    REFUSES(t[HOT].members = absent, KONDRA_MISSING_MEMBER, HOT);
    REFUSES(t[HOT].kind = KONDRA_SOURCE, KONDRA_WRONG_DIMENSION, HOT);
    REFUSES((t[HOT].kind = KONDRA_ROBIN, t[HOT].members = diagonal), KONDRA_INTERIOR_EDGE, HOT);
    REFUSES((t[HOT].kind = KONDRA_ROBIN, t[HOT].h = -1), KONDRA_BAD_TRANSFER, HOT);
    REFUSES(t[MATERIAL].value = 0, KONDRA_BAD_CONDUCTIVITY, MATERIAL);
}

static void ignore_node(void *context, double x, double y, double u) { (void)context, (void)x, (void)y, (void)u; }

static int all_readers_give(kondra_solver *handle, kondra_status status) {
    double value = 7;
    return kondra_get(handle, KONDRA_ENERGY, 0, &value) == status &&
           kondra_extrapolate(handle, KONDRA_ENERGY, 0, &value, NULL) == status &&
           kondra_probe(handle, 1, 0.5, &value, NULL) == status &&
           kondra_visit_nodes(handle, ignore_node, NULL) == status && value == 7;
}

static int all_give(kondra_solver *handle, kondra_status status) {
    return all_readers_give(handle, status) && kondra_solve(handle) == status && kondra_advance(handle, 1) == status &&
           kondra_set_value(handle, HOT, 1) == status && kondra_restart(handle) == status;
}

static void test_handles(void) {
    CHECK(all_give(NULL, KONDRA_NULL_POINTER));
    CHECK(all_give(misaligned(other), KONDRA_MISALIGNED));
    CHECK(all_give(memset(other, 0, sizeof other), KONDRA_BAD_SOLVER));
    CHECK(all_give(memset(other, 0xa5, sizeof other), KONDRA_BAD_SOLVER));
    CHECK(create(&STRIP, buffer, WORDS, &solver, NULL) == KONDRA_OK);
    CHECK(all_give(memcpy(other, buffer, sizeof other), KONDRA_BAD_SOLVER));
    kondra_solver *stale = solver;
    CHECK(create(&STRIP, buffer, 1, &solver, NULL) == KONDRA_SHORT_BUFFER);
    CHECK(all_give(stale, KONDRA_BAD_SOLVER));
}

static double come_back_in(void *calls, double x, double y) {
    CHECK(all_give(solver, KONDRA_BUSY));
    ++*(int *)calls;
    return x + y;
}

static void test_calls(void) {
    double value;
    int calls = 0;
    kondra_term terms[TERM_COUNT];
    kondra_problem problem = STRIP;
    problem.terms = memcpy(terms, TERMS, sizeof terms);
    terms[HOT].field = come_back_in, terms[HOT].context = &calls;
    CHECK(create(&problem, buffer, WORDS, &solver, NULL) == KONDRA_OK);
    CHECK(all_readers_give(solver, KONDRA_NO_SOLUTION));
    CHECK(kondra_solve(solver) == KONDRA_OK && calls > 0);

    CHECK(kondra_get(solver, KONDRA_ENERGY, 0, NULL) == KONDRA_NULL_POINTER);
    CHECK(kondra_get(solver, KONDRA_ENERGY, 0, misaligned(other)) == KONDRA_MISALIGNED);
    CHECK(kondra_get(solver, 0, 0, &value) == KONDRA_BAD_QUANTITY);
    CHECK(kondra_get(solver, KONDRA_FLUX, TERM_COUNT, &value) == KONDRA_UNKNOWN_TERM);
    CHECK(kondra_extrapolate(solver, KONDRA_MAX, 0, &value, NULL) == KONDRA_BAD_QUANTITY);
    CHECK(kondra_probe(solver, 3, 0, &value, NULL) == KONDRA_OUTSIDE);
    CHECK(kondra_probe(solver, NAN, 0, &value, NULL) == KONDRA_OUTSIDE);
    CHECK(kondra_probe(solver, 1, 0, &value, misaligned(other)) == KONDRA_MISALIGNED);
    CHECK(kondra_visit_nodes(solver, NULL, NULL) == KONDRA_NULL_POINTER);
    CHECK(kondra_set_value(solver, MATERIAL, 1) == KONDRA_UNKNOWN_TERM);
    CHECK(kondra_set_value(solver, UINT32_MAX, 1) == KONDRA_UNKNOWN_TERM);

    CHECK(kondra_set_value(solver, COLD, NAN) == KONDRA_OK && kondra_solve(solver) == KONDRA_NON_FINITE_VALUE);
    CHECK(all_readers_give(solver, KONDRA_NO_SOLUTION));
    CHECK(kondra_set_value(solver, COLD, 0) == KONDRA_OK && kondra_solve(solver) == KONDRA_OK);

    terms[COLD].kind = terms[HOT].kind = KONDRA_NEUMANN;
    CHECK(create(&problem, buffer, WORDS, &solver, NULL) == KONDRA_OK && kondra_solve(solver) == KONDRA_UNBALANCED);
}

static void test_texts(void) {
    const char *unknown = kondra_status_text(INT32_MIN);
    for (int status = KONDRA_REFUSED; status <= KONDRA_BREAKDOWN; status++) {
        CHECK(strcmp(kondra_status_text(status), unknown) != 0);
    }
}

int main(void) {
    const creator creators[] = {kondra_create_f32, kondra_create_f64};
    for (int precision = 0; precision < 2; precision++) {
        create = creators[precision];
        test_buffers();
        test_problems();
        test_handles();
        test_calls();
    }
    test_texts();
    return failures > 0;
}
