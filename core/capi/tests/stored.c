// Stored plans, plain CG, bounds, means and peaks.

#include "even.h"
#include "fibre.h"
#include "support.h"

// From `kondra solve --bounds --accuracy 1e-8`, and from hp elements.
#define TRUE_SINK_FLUX -133.829012
#define TRUE_FIBRE_FLUX 1.92524116

typedef kondra_status (*restorer)(const kondra_plan *, uint64_t *, size_t, kondra_solver **, size_t *);

static double solved_flux(restorer restore, const kondra_plan *plan, size_t words, uint32_t term) {
    uint64_t *buffer = malloc(words * sizeof *buffer);
    kondra_solver *solver;
    double flux = NAN;
    size_t needed = 0;
    for (int call = 0; call < 2; call++) CHECK(restore(plan, buffer, needed, &solver, &needed) == KONDRA_SHORT_BUFFER);
    CHECK(needed <= words && restore(plan, buffer, needed, &solver, NULL) == KONDRA_OK);
    CHECK(kondra_solve(solver) == KONDRA_OK && kondra_get(solver, KONDRA_FLUX, term, &flux) == KONDRA_OK);
    free(buffer);
    return flux;
}

static void test_plans(void) {
    double fluxes[] = {
        solved_flux(kondra_restore_f32, &even_plan_f32, EVEN_SOLVER_WORDS_F32, EVEN_DIRICHLET_SINK),
        solved_flux(kondra_restore_f64, &even_plan_f64, EVEN_SOLVER_WORDS_F64, EVEN_DIRICHLET_SINK),
        solved_flux(kondra_restore_plain_f32, &even_plan_f32, EVEN_PLAIN_WORDS_F32, EVEN_DIRICHLET_SINK),
        solved_flux(kondra_restore_plain_f64, &even_plan_f64, EVEN_PLAIN_WORDS_F64, EVEN_DIRICHLET_SINK),
    };
    for (int index = 0; index < 4; index++) CHECK(fabs(fluxes[index] / TRUE_SINK_FLUX - 1) < 1e-3);

    static uint64_t buffer[EVEN_SOLVER_WORDS_F64];
    kondra_solver *solver;
    CHECK(kondra_restore_f64(NULL, buffer, EVEN_SOLVER_WORDS_F64, &solver, NULL) == KONDRA_NULL_POINTER);
    kondra_plan other = even_plan_f32;
    other.problem = &even_problem_f64;
    CHECK(kondra_restore_f64(&other, buffer, EVEN_SOLVER_WORDS_F64, &solver, NULL) == KONDRA_BAD_PLAN && !solver);
    CHECK(kondra_restore_plain_f64(&fibre_plan_f64, buffer, EVEN_SOLVER_WORDS_F64, &solver, NULL) == KONDRA_UNGROUNDED);
}

static int holds(const double bounds[2], double truth) {
    return bounds[0] <= truth && truth <= bounds[1] && bounds[1] - bounds[0] < 1e-2 * fabs(truth);
}

static void test_bounds(void) {
    uint64_t *buffer = malloc(FIBRE_BOUNDS_WORDS_F64 * sizeof *buffer);
    const kondra_plan *plan = &even_plan_f32, *conjugate = &even_conjugate_plan_f32;
    double bounds[2] = {0, 0};
    CHECK(kondra_bound_f32(plan, conjugate, KONDRA_FLUX, EVEN_DIRICHLET_SINK, buffer, EVEN_BOUNDS_WORDS_F32, bounds) == KONDRA_OK);
    CHECK(holds(bounds, TRUE_SINK_FLUX));
    CHECK(kondra_bound_f32(plan, conjugate, KONDRA_ENERGY, 0, buffer, EVEN_BOUNDS_WORDS_F32, bounds) == KONDRA_NO_BOUND);
    CHECK(kondra_bound_f32(plan, conjugate, KONDRA_FLUX, 99, buffer, EVEN_BOUNDS_WORDS_F32, bounds) == KONDRA_UNKNOWN_TERM);
    CHECK(kondra_bound_f32(plan, conjugate, KONDRA_MAX, 0, buffer, EVEN_BOUNDS_WORDS_F32, bounds) == KONDRA_BAD_QUANTITY);
    CHECK(kondra_bound_f32(plan, conjugate, KONDRA_INTEGRAL, 0, buffer, 500, bounds) == KONDRA_SHORT_BUFFER);
    CHECK(kondra_bound_f32(plan, conjugate, KONDRA_INTEGRAL, 0, NULL, 0, bounds) == KONDRA_SHORT_BUFFER);
    CHECK(kondra_bound_f32(plan, NULL, KONDRA_INTEGRAL, 0, buffer, 500, bounds) == KONDRA_NULL_POINTER);
    // With a jump of 1, the energy is the flux through the periodic pair.
    CHECK(kondra_bound_f64(&fibre_plan_f64, &fibre_conjugate_plan_f64, KONDRA_ENERGY, 0, buffer, FIBRE_BOUNDS_WORDS_F64, bounds) == KONDRA_OK);
    CHECK(holds(bounds, TRUE_FIBRE_FLUX));
    free(buffer);
}

static void test_means_and_peaks(creator create) {
    static uint64_t buffer[4000];
    kondra_solver *solver;
    double value = NAN, at[2] = {NAN, NAN};
    const uint32_t lower[] = {0}, diagonal[] = {2, 0}, across[] = {1, 3}, beyond[] = {0, 2};
    CHECK(create(&STRIP, buffer, 4000, &solver, NULL) == KONDRA_OK);
    CHECK(kondra_mean(solver, KONDRA_DOMAIN, NULL, 0, &value) == KONDRA_NO_SOLUTION && kondra_solve(solver) == KONDRA_OK);
    CHECK(kondra_mean(solver, KONDRA_DOMAIN, NULL, 0, &value) == KONDRA_OK && fabs(value - 2) < 1e-3);
    CHECK(kondra_mean(solver, KONDRA_REGION, lower, 1, &value) == KONDRA_OK && fabs(value - 8.0 / 3) < 1e-3);
    CHECK(kondra_mean(solver, KONDRA_CURVE, RIGHT, 1, &value) == KONDRA_OK && fabs(value - 4) < 1e-3);
    CHECK(kondra_peak(solver, KONDRA_CURVE, diagonal, 1, &value, at) == KONDRA_OK && fabs(value - 2) < 1e-2);
    CHECK(fabs(at[0] - 2 * at[1]) < 1e-6);
    CHECK(kondra_mean(solver, KONDRA_CURVE, across, 1, &value) == KONDRA_MISSING_MEMBER);
    CHECK(kondra_peak(solver, KONDRA_REGION, beyond, 2, &value, NULL) == KONDRA_MISSING_MEMBER);
    CHECK(kondra_mean(solver, KONDRA_REGION, NULL, 0, &value) == KONDRA_EMPTY_GROUP);
    CHECK(kondra_mean(solver, KONDRA_POINTS, lower, 1, &value) == KONDRA_BAD_KIND);

    static uint64_t larger[EVEN_WORDS_F64];
    kondra_problem corner = even_problem_f64;
    corner.points_f32 = even_points_f32, corner.kappa_count = 0, corner.degree = 1;
    CHECK(create(&corner, larger, EVEN_WORDS_F64, &solver, NULL) == KONDRA_OK && kondra_solve(solver) == KONDRA_OK);
    CHECK(kondra_peak(solver, KONDRA_DOMAIN, NULL, 0, &value, at) == KONDRA_INFINITE && at[0] == 0 && at[1] == 0);
}

int main(void) {
    test_plans();
    test_bounds();
    test_means_and_peaks(kondra_create_f32);
    test_means_and_peaks(kondra_create_f64);
    return failures > 0;
}
