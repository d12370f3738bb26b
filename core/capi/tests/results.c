// Right answers in both precisions, from buffers of exactly the size that is asked for.

#include "bracket.h"
#include "support.h"

double bracket_field_source_heater(void *context, double x, double y) {
    (void)context, (void)y;
    return 1e7 * x;
}

// The buffer is uninitialised and has not a word to spare, so valgrind sees any stray access.
static uint64_t *create_on_heap(creator create, const kondra_problem *problem, kondra_solver **solver) {
    uint64_t *buffer = NULL;
    size_t words = 0;
    int calls = 1;
    for (; create(problem, buffer, words, solver, &words) == KONDRA_SHORT_BUFFER; calls++) {
        free(buffer);
        buffer = malloc(words * sizeof *buffer);
    }
    CHECK(calls <= 3 && *solver != NULL);
    return buffer;
}

static double get(kondra_solver *solver, uint32_t quantity, uint32_t term) {
    double value = NAN;
    CHECK(kondra_get(solver, quantity, term, &value) == KONDRA_OK);
    return value;
}

static int is_near(double value, double wanted) { return fabs(value - wanted) <= 1e-3 * fabs(wanted) + 1e-3; }

static void count_exact_nodes(void *count, double x, double y, double u) {
    *(int *)count += is_near(u, 2 * x) && y >= 0 && y <= 1;
}

static double scaled(void *factor, double x, double y) {
    (void)y;
    return *(double *)factor * x;
}

static void test_strip(creator create) {
    // The mesh and the terms are freed at once, as the header allows.
    double factor = 0.5, u, gradient[2];
    kondra_term *terms = memcpy(malloc(sizeof TERMS), TERMS, sizeof TERMS);
    uint32_t *triangles = memcpy(malloc(sizeof TRIANGLES), TRIANGLES, sizeof TRIANGLES);
    terms[HOT].field = scaled, terms[HOT].context = &factor;
    kondra_problem problem = STRIP;
    problem.terms = terms, problem.triangles = triangles;
    kondra_solver *solver;
    uint64_t *buffer = create_on_heap(create, &problem, &solver);
    free(terms), free(triangles);

    CHECK(kondra_solve(solver) == KONDRA_OK);
    CHECK(is_near(get(solver, KONDRA_ENERGY, 0), 24) && is_near(get(solver, KONDRA_INTEGRAL, 0), 4));
    CHECK(is_near(get(solver, KONDRA_FLUX, HOT), 6) && is_near(get(solver, KONDRA_FLUX, COLD), -6));
    CHECK(get(solver, KONDRA_MIN, 0) == 0 && get(solver, KONDRA_MAX, 0) == 4);
    CHECK(get(solver, KONDRA_LEVEL, 0) == 3 && get(solver, KONDRA_ALGEBRAIC_ERROR, 0) < 1e-4);
    CHECK(get(solver, KONDRA_NODES, 0) == 81 && get(solver, KONDRA_UNKNOWNS, 0) == 63);
    CHECK(kondra_probe(solver, 0.7, 0.2, &u, gradient) == KONDRA_OK);
    CHECK(is_near(u, 1.4) && is_near(gradient[0], 2) && is_near(gradient[1], 0));
    int count = 0;
    CHECK(kondra_visit_nodes(solver, count_exact_nodes, &count) == KONDRA_OK && count == 81);

    factor = 1.5;
    CHECK(kondra_set_value(solver, HOT, 8) == KONDRA_OK);
    CHECK(kondra_advance(solver, 0) == KONDRA_PAUSED && get(solver, KONDRA_ITERATIONS, 0) == 0);
    CHECK(kondra_solve(solver) == KONDRA_OK && is_near(get(solver, KONDRA_FLUX, HOT), 36));
    CHECK(kondra_extrapolate(solver, KONDRA_FLUX, HOT, &u, NULL) == KONDRA_NO_ESTIMATE);
    CHECK(kondra_restart(solver) == KONDRA_OK && kondra_solve(solver) == KONDRA_OK);
    CHECK(kondra_extrapolate(solver, KONDRA_FLUX, HOT, &u, NULL) == KONDRA_OK && is_near(u, 36));
    free(buffer);
}

static void test_embedded(creator create, const kondra_problem *problem, size_t words) {
    uint64_t *buffer = malloc(words * sizeof *buffer);
    kondra_solver *solver;
    size_t needed;
    CHECK(create(problem, buffer, words / 2, &solver, &needed) == KONDRA_SHORT_BUFFER && needed < words);
    CHECK(create(problem, buffer, words, &solver, NULL) == KONDRA_OK && kondra_solve(solver) == KONDRA_OK);
    double limit, error;
    CHECK(kondra_extrapolate(solver, KONDRA_FLUX, BRACKET_DIRICHLET_SINK, &limit, &error) == KONDRA_OK);
    CHECK(fabs(limit + 133.723893) <= error && error < 0.1);
    free(buffer);
}

// Concentric spheres of radii 1 and 2, of which the inner floats with an inflow of 8 pi: u is 1 there.
static void test_spheres(creator create) {
    const double quarter = 1.5707963267948966, c = 0.7071067811865476;
    const double points[] = {0, -1, 0, -2, 1, 0, 2, 0, 0, 1, 0, 2, 2 * c, -2 * c, 2 * c, 2 * c};
    const uint32_t triangles[] = {0, 1, 6, 0, 6, 2, 2, 6, 3, 2, 3, 7, 2, 7, 4, 4, 7, 5};
    const uint32_t inner[] = {0, 2, 2, 4}, outer[] = {1, 6, 6, 3, 3, 7, 7, 5};
    kondra_bend bends[6];
    float rounded[16];
    for (int k = 0; k < 16; k++) rounded[k] = (float)points[k];
    for (int k = 0; k < 6; k++) {
        const uint32_t *ends = k < 2 ? inner + 2 * k : outer + 2 * (k - 2);
        bends[k] = (kondra_bend){.from = ends[0], .to = ends[1], .angle = k < 2 ? quarter : quarter / 2};
    }
    const kondra_term terms[] = {
        {.kind = KONDRA_FLOATING, .group = KONDRA_CURVE, .members = inner, .member_count = 2, .value = 48 * quarter},
        {.kind = KONDRA_DIRICHLET, .group = KONDRA_CURVE, .members = outer, .member_count = 4},
        {.kind = KONDRA_ANISOTROPIC, .group = KONDRA_DOMAIN, .value = 3, .yy = 3},
    };
    const kondra_problem problem = {
        KONDRA_SIZES, .points_f32 = rounded, .points_f64 = points, .point_count = 8, .triangles = triangles,
        .triangle_count = 6, .terms = terms, .term_count = 3, .levels = 3, .bends = bends, .bend_count = 6,
        .axisymmetric = 1, .degree = 2,
    };
    kondra_solver *solver;
    uint64_t *buffer = create_on_heap(create, &problem, &solver);
    CHECK(kondra_solve(solver) == KONDRA_OK && is_near(get(solver, KONDRA_POTENTIAL, 0), 1));
    CHECK(kondra_drive(solver, 1) == KONDRA_OK && kondra_solve(solver) == KONDRA_OK);
    CHECK(is_near(get(solver, KONDRA_MIN, 0), 1) && kondra_drive(solver, 2) == KONDRA_UNKNOWN_TERM);
    CHECK(kondra_drive(solver, KONDRA_NO_TERM) == KONDRA_OK && kondra_solve(solver) == KONDRA_OK);
    CHECK(is_near(get(solver, KONDRA_FLUX, 1), -48 * quarter));
    free(buffer);
}

static kondra_status stop_of(creator create, kondra_problem problem) {
    kondra_solver *solver;
    uint64_t *buffer = create_on_heap(create, &problem, &solver);
    kondra_status status = kondra_solve(solver);
    CHECK(get(solver, KONDRA_ENERGY, 0) > 0);
    free(buffer);
    return status;
}

static void test_early_stops(void) {
    kondra_problem problem = bracket_problem_f32;
    problem.tolerance = 1e-12;
    CHECK(stop_of(kondra_create_f32, problem) == KONDRA_PRECISION_LIMIT);
    problem = bracket_problem_f64, problem.max_iterations = 1;
    CHECK(stop_of(kondra_create_f64, problem) == KONDRA_ITERATION_LIMIT);
    problem = bracket_problem_f64, problem.accuracy = 1e-7;
    CHECK(stop_of(kondra_create_f64, problem) == KONDRA_LEVEL_LIMIT);
}

int main(void) {
    test_strip(kondra_create_f32);
    test_strip(kondra_create_f64);
    test_embedded(kondra_create_f32, &bracket_problem_f32, BRACKET_WORDS_F32);
    test_embedded(kondra_create_f64, &bracket_problem_f64, BRACKET_WORDS_F64);
    test_spheres(kondra_create_f32);
    test_spheres(kondra_create_f64);
    test_early_stops();
    return failures > 0;
}
