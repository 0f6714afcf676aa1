/* Each kernel and each learner from C, checked against known answers.
 *
 *   cc example.c $(pkg-config --cflags --libs sondage) -lm
 */
#include <math.h>
#include <sondage.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                                     \
    do {                                                                                     \
        if (!(condition)) {                                                                  \
            fprintf(stderr, "line %d: %s: %s\n", __LINE__, #condition, sondage_last_error()); \
            exit(1);                                                                         \
        }                                                                                    \
    } while (0)
#define OK(call) CHECK((call) == SONDAGE_STATUS_OK)

static const double PI = 3.14159265358979323846;

/* Options with one number set. */
static sondage_options *option(const char *name, double value) {
    sondage_options *options;
    OK(sondage_options_new(&options));
    OK(sondage_options_set(options, name, value));
    return options;
}

static void triangulate(void) {
    const double square[] = {0, 0, 1, 0, 0, 1, 1, 1}, middle[] = {0.5, 0.5}, outside[] = {2, 0};
    sondage_delaunay *mesh;
    int64_t vertex, cell, cells[4], corners[12];
    double areas[4];
    size_t count;
    OK(sondage_delaunay_new(2, 4, square, NULL, &mesh));
    OK(sondage_delaunay_insert(mesh, middle, SONDAGE_NO_CELL, &vertex));
    OK(sondage_delaunay_removed(mesh, 0, NULL, &count));
    CHECK(vertex == 4 && count == 2);
    OK(sondage_delaunay_created(mesh, 4, cells, &count));
    OK(sondage_delaunay_describe(mesh, count, cells, corners, NULL, areas));
    CHECK(count == 4 && areas[3] == 0.25 && (corners[0] == 4 || corners[1] == 4 || corners[2] == 4));
    OK(sondage_delaunay_locate(mesh, outside, cells[0], &cell));
    CHECK(cell == SONDAGE_NO_CELL);

    CHECK(sondage_delaunay_insert(mesh, middle, 1 << 30, NULL) == SONDAGE_STATUS_DUPLICATE);
    CHECK(sondage_delaunay_cells(mesh, 3, cells, &count) == SONDAGE_STATUS_TOO_SMALL && count == 4);
    CHECK(sondage_delaunay_describe(mesh, 1, &cell, corners, NULL, NULL) == SONDAGE_STATUS_INVALID);
    OK(sondage_delaunay_validate(mesh));
    sondage_delaunay_free(mesh);
}

static int gaussian(size_t count, const double *x, double *values, void *context) {
    const double *width = context;
    for (size_t i = 0; i < count; i++) values[i] = exp(-x[i] * x[i] / (*width * *width));
    return 0;
}

/* The integral of a Gaussian of width x, with the integrator in `context`. */
static int inner_integral(size_t count, const double *x, double *values, void *context) {
    for (size_t i = 0; i < count; i++) {
        double width = x[i], error;
        sondage_ending ending;
        if (sondage_cquad_integrate(context, -INFINITY, INFINITY, gaussian, &width, &values[i], &error, NULL, &ending))
            return 1;
    }
    return 0;
}

static void integrate(void) {
    sondage_options *options = option("rel_tol", 1e-10);
    sondage_cquad *cquad, *inner;
    sondage_ending ending;
    double width = 3, integral, error;
    OK(sondage_cquad_new(options, &cquad));
    OK(sondage_cquad_integrate(cquad, -INFINITY, INFINITY, gaussian, &width, &integral, &error, NULL, &ending));
    CHECK(ending == SONDAGE_ENDING_CONVERGED && fabs(integral - 3 * sqrt(PI)) < 1e-9);

    OK(sondage_cquad_new(options, &inner));
    OK(sondage_cquad_integrate(cquad, 1, 3, inner_integral, inner, &integral, &error, NULL, &ending));
    CHECK(ending == SONDAGE_ENDING_CONVERGED && fabs(integral - 4 * sqrt(PI)) < 1e-8);
    /* Each level needs its own integrator. */
    CHECK(sondage_cquad_integrate(cquad, 1, 3, inner_integral, cquad, &integral, &error, NULL, &ending) ==
          SONDAGE_STATUS_CANCELLED);
    sondage_cquad_free(inner);
    sondage_cquad_free(cquad);
    sondage_options_free(options);
}

static void shape_a_ball(void) {
    const double identity[] = {1, 0, 0, 1}, along_x[] = {sqrt(15), 0}, center[] = {10, 0};
    double points[200], ln_volume;
    sondage_lp_ball *ball;
    sondage_shape *shape;
    OK(sondage_lp_ball_new(2, 2.0, 7, &ball));
    OK(sondage_lp_ball_ln_volume(ball, 1.0, &ln_volume));
    CHECK(fabs(ln_volume - log(PI)) < 1e-14);
    /* diag(16, 1), scaled to determinant 1, has the half-axes 2 and 1/2. */
    OK(sondage_shape_new(2, identity, NULL, NULL, &shape));
    OK(sondage_shape_update(shape, 1.0, 1, along_x));
    OK(sondage_lp_ball_sample(ball, 100, points));
    OK(sondage_shape_map(shape, center, 1.0, 100, points));
    for (int i = 0; i < 100; i++) CHECK(hypot((points[2 * i] - 10) / 2, points[2 * i + 1] * 2) <= 1 + 1e-12);
    sondage_shape_free(shape);
    sondage_lp_ball_free(ball);
}

/* The main loop, which stays the caller's: here 8 points of at most 2 inputs at a time. */
static sondage_ending drive(sondage_learner *learner, size_t budget, double (*function)(const double *)) {
    double points[16], values[8];
    size_t inputs, count;
    sondage_ending ending = SONDAGE_ENDING_NONE;
    OK(sondage_learner_size(learner, &inputs, NULL, NULL, NULL));
    for (size_t done = 0; done < budget && ending <= SONDAGE_ENDING_WAITING; done += count) {
        OK(sondage_learner_ask(learner, 8, points, NULL, &count, &ending));
        for (size_t i = 0; i < count; i++) values[i] = function(points + i * inputs);
        OK(sondage_learner_tell(learner, count, points, values));
    }
    return ending;
}

static double result(sondage_learner *learner, const char *name) {
    double number;
    OK(sondage_learner_result(learner, name, 1, &number, NULL));
    return number;
}

static double wave(const double *p) { return sin(3 * p[0]) * p[1]; }
static double root(const double *p) { return sqrt(p[0]); }
static double coin(const double *seed) { return fmod(seed[0], 2); }
static double noisy_line(const double *p) { return p[1] + 0.01 * (coin(p) - 0.5); }
static double in_disc(const double *p) { return hypot(p[0], p[1]) < 1; }
static double power_by_child(const double *p) { return pow(p[0], 1 + p[1]); }

static void learn(void) {
    const double low[] = {0, 0}, high[] = {1, 1}, at[] = {0.3, 0.6};
    sondage_options *tolerance = option("abs_tol", 0.02), *budget = option("max_evals", 4000);
    sondage_learner *learner, *children[2], *second;
    double value, roots[5];

    OK(sondage_learner_sample(2, low, high, NULL, &learner));
    drive(learner, 300, wave);
    OK(sondage_learner_interpolate(learner, "smooth", 1, at, &value));
    CHECK(fabs(value - wave(at)) < 1e-3 && result(learner, "estimated_error") < 0.01);
    value = 99;
    CHECK(sondage_learner_tell(learner, 1, low, &value) == SONDAGE_STATUS_DUPLICATE);
    sondage_learner_free(learner);

    OK(sondage_learner_average(tolerance, &learner));
    CHECK(drive(learner, 9999, coin) == SONDAGE_ENDING_CONVERGED && fabs(result(learner, "mean") - 0.5) < 0.01);
    sondage_learner_free(learner);

    OK(sondage_learner_average_1d(0, 1, NULL, &learner));
    drive(learner, 500, noisy_line);
    OK(sondage_learner_interpolate(learner, "linear", 1, at, &value));
    CHECK(fabs(value - at[0]) < 0.01);
    sondage_learner_free(learner);

    OK(sondage_learner_sweep(5, NULL, &learner));
    CHECK(drive(learner, 99, root) == SONDAGE_ENDING_COMPLETE);
    OK(sondage_learner_result(learner, "results", 5, roots, NULL));
    CHECK(roots[4] == 2);
    sondage_learner_free(learner);

    OK(sondage_learner_center(2, at, budget, &learner));
    CHECK(drive(learner, 9999, in_disc) == SONDAGE_ENDING_COMPLETE && fabs(result(learner, "volume") - PI) < 0.1);
    sondage_learner_free(learner);

    OK(sondage_learner_integrate(0, 1, NULL, &children[0]));
    children[1] = children[0];
    OK(sondage_learner_balance(2, children, NULL, &learner));
    CHECK(drive(learner, 9999, power_by_child) == SONDAGE_ENDING_CONVERGED);
    OK(sondage_learner_child(learner, 1, &second));
    CHECK(fabs(result(second, "integral") - 1.0 / 3) < 1e-12);
    sondage_learner_free(second);
    sondage_learner_free(children[0]);
    sondage_learner_free(learner);

    /* Mistakes are statuses, and leave a handle that is safe to free. */
    CHECK(sondage_learner_sample(2, low, high, budget, &learner) == SONDAGE_STATUS_INVALID && learner == NULL);
    CHECK(sondage_learner_sample(2, high, low, NULL, &learner) == SONDAGE_STATUS_INVALID);
    CHECK(sondage_learner_sample((size_t)-1, low, high, NULL, &learner) == SONDAGE_STATUS_INVALID);
    CHECK(sondage_learner_sample(2, NULL, high, NULL, &learner) == SONDAGE_STATUS_INVALID);
    CHECK(sondage_learner_tell(NULL, 1, low, &value) == SONDAGE_STATUS_INVALID);
    sondage_options_free(tolerance);
    sondage_options_free(budget);
}

int main(void) {
    triangulate();
    integrate();
    shape_a_ball();
    learn();
    printf("sondage %s: all answers are right\n", sondage_version());
    return 0;
}
