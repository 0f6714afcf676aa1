//! Lp-balls, and the covariance that shapes them.

use std::mem::MaybeUninit;

use sondage_kernels::lp::{BallSampler, LpBall, Root, Shape};

use crate::boundary::{Buffer, Result, Status, construct, guard, in_place, input, invalid, put, required};
use crate::options::{Options, Reader};

/// A seeded source of uniform points of the unit Lp-ball.
pub struct Ball {
    ball: LpBall,
    sampler: BallSampler,
}

/// A covariance C of determinant 1, and a root Q with C = Q Q^T.
pub struct Covariance {
    shape: Shape,
    dimension: usize,
}

fn check_radius(radius: f64) -> Result<()> {
    if radius >= 0.0 { Ok(()) } else { Err(invalid(format!("the radius is {radius}, expected 0 or more"))) }
}

/// Makes a ball. `p` is above 0, and may be infinite.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_lp_ball_new(
    dimension: usize,
    p: f64,
    seed: u64,
    handle: Option<&mut MaybeUninit<*mut Ball>>,
) -> Status {
    construct(handle, || {
        LpBall::new(dimension, p).map(|ball| Ball { sampler: ball.sampler(seed), ball }).map_err(invalid)
    })
}

/// Draws `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_lp_ball_sample(ball: Option<&mut Ball>, count: usize, points: *mut f64) -> Status {
    guard(|| {
        let Ball { ball, sampler } = required(ball, "ball")?;
        // SAFETY: the crate's contract.
        sampler.fill(unsafe { Buffer::new(points, count, ball.dimension(), "points") }?.blank(0.0));
        Ok(())
    })
}

/// Gives the logarithm of the ball's volume at `radius`.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_lp_ball_ln_volume(
    ball: Option<&Ball>,
    radius: f64,
    ln_volume: Option<&mut MaybeUninit<f64>>,
) -> Status {
    guard(|| {
        check_radius(radius)?;
        required(ln_volume, "ln_volume")?.write(required(ball, "ball")?.ball.ln_volume(radius));
        Ok(())
    })
}

/// Frees the ball. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_lp_ball_free(ball: Option<Box<Ball>>) {
    drop(ball);
}

/// Makes a shape from a `covariance` matrix, and gives the `radius` (may be NULL) that was divided out of its root.
/// Options: max_condition; root ("cholesky", updated in O(n^2) and right for p = 2, or "eigen", the default,
/// which follows C once updates have replaced a share 1/(2n) of it).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_shape_new(
    dimension: usize,
    covariance: *const f64,
    options: Option<&Options>,
    radius: Option<&mut MaybeUninit<f64>>,
    handle: Option<&mut MaybeUninit<*mut Covariance>>,
) -> Status {
    construct(handle, || {
        // SAFETY: the crate's contract.
        let covariance = unsafe { input(covariance, dimension, dimension, "covariance") }?;
        Reader::with(options, |reader| {
            let root = match reader.take::<String>("root")?.as_deref() {
                None | Some("eigen") => Root::Eigen,
                Some("cholesky") => Root::Cholesky,
                Some(other) => return Err(invalid(format!("root: {other:?} is neither eigen nor cholesky"))),
            };
            let (shape, scale) = Shape::from_covariance(dimension, covariance, root).map_err(invalid)?;
            let limit = reader.take("max_condition")?.unwrap_or(f64::INFINITY);
            if limit.is_nan() || limit < 1.0 {
                return Err(invalid(format!("max_condition: found {limit}, expected at least 1")));
            }
            put(radius, scale);
            Ok(Covariance { shape: shape.with_max_condition(limit), dimension })
        })
    })
}

/// The rank-one and rank-mu update: C becomes `decay` C plus v v^T for each of the `count` `vectors`, scaled to
/// determinant 1. Each vector carries the square root of its weight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_shape_update(
    shape: Option<&mut Covariance>,
    decay: f64,
    count: usize,
    vectors: *const f64,
) -> Status {
    guard(|| {
        let Covariance { shape, dimension } = required(shape, "shape")?;
        // SAFETY: the crate's contract.
        let vectors = unsafe { input(vectors, count, *dimension, "vectors") }?;
        if !(0.0..=1.0).contains(&decay) || !vectors.iter().all(|entry| entry.is_finite()) {
            return Err(invalid("the decay must be from 0 to 1, and the vectors finite"));
        }
        shape.update(decay, vectors);
        Ok(())
    })
}

/// Replaces each z of the `count` `points` with `center` + `radius` Q z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_shape_map(
    shape: Option<&mut Covariance>,
    center: *const f64,
    radius: f64,
    count: usize,
    points: *mut f64,
) -> Status {
    guard(|| {
        let Covariance { shape, dimension } = required(shape, "shape")?;
        // SAFETY: the crate's contract.
        let (center, points) =
            unsafe { (input(center, 1, *dimension, "center")?, in_place(points, count, *dimension, "points")?) };
        check_radius(radius)?;
        shape.map(center, radius, points);
        Ok(())
    })
}

/// Replaces each y of the `count` `vectors` with Q^-1 y.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_shape_whiten(
    shape: Option<&mut Covariance>,
    count: usize,
    vectors: *mut f64,
) -> Status {
    guard(|| {
        let Covariance { shape, dimension } = required(shape, "shape")?;
        // SAFETY: the crate's contract.
        shape.whiten(unsafe { in_place(vectors, count, *dimension, "vectors") }?);
        Ok(())
    })
}

/// Gives the matrix Q.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_shape_root(shape: Option<&Covariance>, root: *mut f64) -> Status {
    guard(|| {
        let Covariance { shape, dimension } = required(shape, "shape")?;
        // SAFETY: the crate's contract.
        unsafe { Buffer::new(root, *dimension, *dimension, "root") }?.fill(shape.root());
        Ok(())
    })
}

/// Frees the shape. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_shape_free(shape: Option<Box<Covariance>>) {
    drop(shape);
}
