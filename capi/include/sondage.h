/* sondage: exact Delaunay triangulation, CQUAD, Lp-balls and ask/tell learners.
 *
 * - A call that can fail returns a status, and sondage_last_error() then gives the cause.
 * - Handles are opaque. Each comes from a constructor, goes to its _free, and is used by one thread at a time.
 * - All arrays are the caller's, and are not kept. Points and matrices are doubles, row after row. Indices start at 0.
 * - Where a result's length is not known ahead, `count` gives it; pass NULL and a capacity of 0 to learn it.
 *
 * Generated from the Rust sources by `make header`. */

#ifndef SONDAGE_H
#define SONDAGE_H

#include <stddef.h>
#include <stdint.h>

#define SONDAGE_VERSION_MAJOR 0
#define SONDAGE_VERSION_MINOR 1

// No cell: no hint, the far side of the hull, or the place of a point outside it.
#define SONDAGE_NO_CELL -1

// How a call ended. Unless it is OK, sondage_last_error() gives the cause.
typedef enum sondage_status {
  // It succeeded.
  SONDAGE_STATUS_OK = 0,
  // An argument or an option was refused.
  SONDAGE_STATUS_INVALID = 1,
  // The point is already a vertex, or is known with another value.
  SONDAGE_STATUS_DUPLICATE = 2,
  // The buffer is too small; `count` gives the size needed.
  SONDAGE_STATUS_TOO_SMALL = 3,
  // The mesh would exceed its budget of cells.
  SONDAGE_STATUS_BUDGET = 4,
  // A fault in sondage. The handle may only be freed.
  SONDAGE_STATUS_INTERNAL = 5,
  // The caller's integrand gave up.
  SONDAGE_STATUS_CANCELLED = 6,
} sondage_status;

// Where a learner or an integration stands.
typedef enum sondage_ending {
  // Not ended: all the points wanted were given.
  SONDAGE_ENDING_NONE = 0,
  // Not ended: there are no more points until a pending one is told or cancelled.
  SONDAGE_ENDING_WAITING = 1,
  // The tolerance is met.
  SONDAGE_ENDING_CONVERGED = 2,
  // The list of points, or the plan, is done.
  SONDAGE_ENDING_COMPLETE = 3,
  // The minimum spacing or the precision of doubles leaves no new point.
  SONDAGE_ENDING_EXHAUSTED = 4,
  // Rounding errors put the tolerance out of reach.
  SONDAGE_ENDING_ROUNDOFF = 5,
  // The integral diverges.
  SONDAGE_ENDING_DIVERGENT = 6,
  // The problem cannot be solved as posed; sondage_last_error() says why.
  SONDAGE_ENDING_FAILED = 7,
  // The budget is spent, short of the tolerance.
  SONDAGE_ENDING_BUDGET = 8,
} sondage_ending;

// A seeded source of uniform points of the unit Lp-ball.
typedef struct sondage_lp_ball sondage_lp_ball;

// A covariance C of determinant 1, and a root Q with C = Q Q^T.
typedef struct sondage_shape sondage_shape;

// A Delaunay triangulation in 2 to 8 dimensions. Vertices are numbered in the order of insertion. The number of a
// removed cell is used again, even by the insertion that removed it.
typedef struct sondage_delaunay sondage_delaunay;

// A method that says where to evaluate a function next, and never calls it. Results may come in any order. To resume,
// tell a new learner the stored points.
typedef struct sondage_learner sondage_learner;

// Named settings for a constructor, which lists those that it takes and refuses any other. NULL means none.
typedef struct sondage_options sondage_options;

// An integrator and its workspace, which allocates nothing once it is warm.
typedef struct sondage_cquad sondage_cquad;

// Fills in one row of `values`, which are NaN on entry, for each of `count` points. Returns 0, or anything else to give
// up. It must return: no longjmp, and no C++ exception. For an inner integral it needs an integrator of its own.
typedef int (*sondage_integrand)(size_t count, const double *x, double *values, void *context);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The cause of this thread's last failure. The text is valid until its next call to sondage.
const char *sondage_last_error(void);

// The version of the library, such as "0.1.0".
const char *sondage_version(void);

// Makes an integrator. Options: rel_tol (1e-8), abs_tol (0), max_evals, break_points, outputs (1).
enum sondage_status sondage_cquad_new(const struct sondage_options *options, struct sondage_cquad **handle);

// Integrates from `from` to `to`, which may be infinite or reversed. `integral` and `error` get one number for each
// output. Missing the tolerance is no failure: check `ending`. `context` is passed on; `evaluations` may be NULL.
enum sondage_status sondage_cquad_integrate(const struct sondage_cquad *cquad,
                                            double from,
                                            double to,
                                            sondage_integrand integrand,
                                            void *context,
                                            double *integral,
                                            double *error,
                                            size_t *evaluations,
                                            enum sondage_ending *ending);

// Frees the integrator. NULL is ignored.
void sondage_cquad_free(struct sondage_cquad *cquad);

// Triangulates `count` points of `dimension` coordinates at once; `count` may be 0. Options: max_cells.
enum sondage_status sondage_delaunay_new(size_t dimension,
                                         size_t count,
                                         const double *points,
                                         const struct sondage_options *options,
                                         struct sondage_delaunay **handle);

// Inserts one point, and gives its `vertex` (may be NULL). `hint` is a cell near it, or SONDAGE_NO_CELL; a wrong one
// only costs time. After a failure the mesh is unchanged.
enum sondage_status sondage_delaunay_insert(struct sondage_delaunay *mesh,
                                            const double *point,
                                            int64_t hint,
                                            int64_t *vertex);

// Lists all cells. There are none until the points span the space.
enum sondage_status sondage_delaunay_cells(const struct sondage_delaunay *mesh,
                                           size_t capacity,
                                           int64_t *cells,
                                           size_t *count);

// Lists the cells that the last insertion removed.
enum sondage_status sondage_delaunay_removed(const struct sondage_delaunay *mesh,
                                             size_t capacity,
                                             int64_t *cells,
                                             size_t *count);

// Lists the cells that the last insertion created.
enum sondage_status sondage_delaunay_created(const struct sondage_delaunay *mesh,
                                             size_t capacity,
                                             int64_t *cells,
                                             size_t *count);

// Describes `count` cells. Each gets dimension + 1 `vertices`, positively oriented; as many `neighbors`, each across
// from the vertex in the same place, with SONDAGE_NO_CELL on the hull; and one of `volumes`. Any of the three may be
// NULL.
enum sondage_status sondage_delaunay_describe(const struct sondage_delaunay *mesh,
                                              size_t count,
                                              const int64_t *cells,
                                              int64_t *vertices,
                                              int64_t *neighbors,
                                              double *volumes);

// Finds a `cell` that holds `point`, inside or on its boundary, or SONDAGE_NO_CELL outside the hull.
enum sondage_status sondage_delaunay_locate(const struct sondage_delaunay *mesh,
                                            const double *point,
                                            int64_t hint,
                                            int64_t *cell);

// Checks the links, the orientations and the empty spheres, exactly.
enum sondage_status sondage_delaunay_validate(const struct sondage_delaunay *mesh);

// Frees the mesh. NULL is ignored.
void sondage_delaunay_free(struct sondage_delaunay *mesh);

// Frees the learner. NULL is ignored.
void sondage_learner_free(struct sondage_learner *learner);

// Samples a function of 1 to 8 `inputs` between the bounds `low` and `high`.
//
// Options: outputs (1); log (0 or 1 for each axis); loss (text as for --loss, "error"); min_spacing and max_spacing
// (shares of an axis). From 2 inputs on: hull (points whose convex hull is the domain), max_cells, and either
// anisotropic or, for 2 inputs, aspect_ratio. Every learner takes stored: the number of further values, told last,
// that are kept but do not steer.
enum sondage_status sondage_learner_sample(size_t inputs,
                                           const double *low,
                                           const double *high,
                                           const struct sondage_options *options,
                                           struct sondage_learner **handle);

// Integrates from `from` to `to`. A point is one x. Options: those of sondage_cquad_new.
enum sondage_status sondage_learner_integrate(double from,
                                              double to,
                                              const struct sondage_options *options,
                                              struct sondage_learner **handle);

// Averages a noisy function. A point is one seed. Options: rel_tol, abs_tol, min_samples, first_seed.
enum sondage_status sondage_learner_average(const struct sondage_options *options, struct sondage_learner **handle);

// Finds the mean curve of a noisy function. A point is a seed and an x. Options: those of sondage_learner_average,
// and log, loss, min_spacing, max_spacing, max_samples, delta, alpha, neighbor_sampling, min_error.
enum sondage_status sondage_learner_average_1d(double low,
                                               double high,
                                               const struct sondage_options *options,
                                               struct sondage_learner **handle);

// Hands out the indices 0 to `count` - 1 of a list that the caller keeps. A point is one index. Options: outputs (1).
enum sondage_status sondage_learner_sweep(size_t count,
                                          const struct sondage_options *options,
                                          struct sondage_learner **handle);

// Finds the most robust design and the volume of a region, from the feasible point `start`. A value is 1 if the
// point is feasible, else 0.
//
// Options: max_evals, seed, outputs, p, hit_probability, population, radius, min_radius, max_radius, max_condition,
// adapt_mean, adapt_shape, initial_root (a matrix), volume ("importance" or "classic"), and for a schedule
// probabilities, fixed, budget_shares, averaged_shares.
enum sondage_status sondage_learner_center(size_t inputs,
                                           const double *start,
                                           const struct sondage_options *options,
                                           struct sondage_learner **handle);

// Shares points among copies of `count` learners of equal widths; the originals stay the caller's to free. A point
// is a child's point and then its index. Options: strategy ("loss-improvements", "loss", "points" or "cycle").
enum sondage_status sondage_learner_balance(size_t count,
                                            struct sondage_learner *const *children,
                                            const struct sondage_options *options,
                                            struct sondage_learner **handle);

// Copies the child `index` of a balancing learner as it is now, so that its results can be read.
enum sondage_status sondage_learner_child(const struct sondage_learner *learner,
                                          size_t index,
                                          struct sondage_learner **handle);

// Gives up to `wanted` new `points`, which become pending, and their `count`. `improvements` gets the fall in loss
// that each promises, and `ending` why there are too few; both may be NULL.
enum sondage_status sondage_learner_ask(struct sondage_learner *learner,
                                        size_t wanted,
                                        double *points,
                                        double *improvements,
                                        size_t *count,
                                        enum sondage_ending *ending);

// Stores `count` results, asked for or not. A failed evaluation is told as NaN. If one is refused, the others are
// still stored.
enum sondage_status sondage_learner_tell(struct sondage_learner *learner,
                                         size_t count,
                                         const double *points,
                                         const double *values);

// Makes `count` points pending, so that they are neither asked for nor crowded.
enum sondage_status sondage_learner_tell_pending(struct sondage_learner *learner, size_t count, const double *points);

// Puts the places of `count` pending points back on offer. Other points are ignored.
enum sondage_status sondage_learner_cancel(struct sondage_learner *learner, size_t count, const double *points);

// Cancels all pending points.
enum sondage_status sondage_learner_remove_unfinished(struct sondage_learner *learner);

// Gives the length of a point and of a value, and the numbers of known and of pending points. Any may be NULL.
enum sondage_status sondage_learner_size(const struct sondage_learner *learner,
                                         size_t *inputs,
                                         size_t *outputs,
                                         size_t *known,
                                         size_t *pending);

// Gives the result called `name` as `count` (may be NULL) numbers. One that is not known yet may have none.
//
// - every learner: points and values (in the order told), loss, expected_loss (once the pending points are
//   told), non_finite (how many values are)
// - sample: estimated_error; from 2 inputs on, cells (for each, the rows of its inputs + 1 points)
// - integrate: integral, error
// - average: mean, std, standard_error; for a curve, one for each of the places in at
// - sweep: results (in the list's order, once complete)
// - center: center, center_feasible, feasible_point, volume, ln_volume, volume_interval, reliable (if it is 0,
//   sondage_last_error() says why), and the radius and shape matrix of the proposal
enum sondage_status sondage_learner_result(struct sondage_learner *learner,
                                           const char *name,
                                           size_t capacity,
                                           double *numbers,
                                           size_t *count);

// Gives the `values` at `count` `points` between the samples, in rows of the outputs less the stored ones. A mean
// curve's points are x alone. Values are NaN outside the sampled region. `method` is "smooth" or "linear".
enum sondage_status sondage_learner_interpolate(struct sondage_learner *learner,
                                                const char *method,
                                                size_t count,
                                                const double *points,
                                                double *values);

// Makes a ball. `p` is above 0, and may be infinite.
enum sondage_status sondage_lp_ball_new(size_t dimension, double p, uint64_t seed, struct sondage_lp_ball **handle);

// Draws `count` points.
enum sondage_status sondage_lp_ball_sample(struct sondage_lp_ball *ball, size_t count, double *points);

// Gives the logarithm of the ball's volume at `radius`.
enum sondage_status sondage_lp_ball_ln_volume(const struct sondage_lp_ball *ball, double radius, double *ln_volume);

// Frees the ball. NULL is ignored.
void sondage_lp_ball_free(struct sondage_lp_ball *ball);

// Makes a shape from a `covariance` matrix, and gives the `radius` (may be NULL) that was divided out of its root.
// Options: max_condition; root ("cholesky", updated in O(n^2) and right for p = 2, or "eigen", the default,
// which follows C once updates have replaced a share 1/(2n) of it).
enum sondage_status sondage_shape_new(size_t dimension,
                                      const double *covariance,
                                      const struct sondage_options *options,
                                      double *radius,
                                      struct sondage_shape **handle);

// The rank-one and rank-mu update: C becomes `decay` C plus v v^T for each of the `count` `vectors`, scaled to
// determinant 1. Each vector carries the square root of its weight.
enum sondage_status sondage_shape_update(struct sondage_shape *shape,
                                         double decay,
                                         size_t count,
                                         const double *vectors);

// Replaces each z of the `count` `points` with `center` + `radius` Q z.
enum sondage_status sondage_shape_map(struct sondage_shape *shape,
                                      const double *center,
                                      double radius,
                                      size_t count,
                                      double *points);

// Replaces each y of the `count` `vectors` with Q^-1 y.
enum sondage_status sondage_shape_whiten(struct sondage_shape *shape, size_t count, double *vectors);

// Gives the matrix Q.
enum sondage_status sondage_shape_root(const struct sondage_shape *shape, double *root);

// Frees the shape. NULL is ignored.
void sondage_shape_free(struct sondage_shape *shape);

// Makes an empty set of options.
enum sondage_status sondage_options_new(struct sondage_options **handle);

// Sets a number, a count, or a switch (0 or 1).
enum sondage_status sondage_options_set(struct sondage_options *options, const char *name, double value);

// Sets a list of `count` numbers.
enum sondage_status sondage_options_set_array(struct sondage_options *options,
                                              const char *name,
                                              size_t count,
                                              const double *values);

// Sets a choice by its name, such as a loss.
enum sondage_status sondage_options_set_text(struct sondage_options *options, const char *name, const char *value);

// Frees the options. What was made with them stays valid. NULL is ignored.
void sondage_options_free(struct sondage_options *options);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SONDAGE_H */
