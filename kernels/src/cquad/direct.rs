//! The direct call, for codes that only want an integral.

use super::simd::{Isa, WithSimd};
use super::tables::MAX_NODES;
use super::{CquadError, CquadOptions, Ending, Refinement};

/// Writes one row of values for each point.
type Integrand<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

/// An integrator and its workspace. Once it has done an integral, others of that size allocate nothing.
///
/// ```
/// use sondage_kernels::cquad::{Cquad, CquadOptions, Ending};
///
/// let mut quad = Cquad::new(CquadOptions::default().with_rel_tol(1e-10))?;
/// let result = quad.integrate(0.0, f64::INFINITY, |x| (-x).exp() / x.sqrt())?;
/// assert_eq!(result.ending, Ending::Converged);
/// assert!((result.value - std::f64::consts::PI.sqrt()).abs() <= result.error);
/// # Ok::<(), sondage_kernels::cquad::CquadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cquad {
    refinement: Refinement,
    values: Vec<f64>,
    integral: Vec<f64>,
    error: Vec<f64>,
}

/// The result of an integration: numbers for a scalar integrand, slices for a vector.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Integral<T = f64> {
    /// The best value found, whatever the ending.
    pub value: T,
    /// Its estimated absolute error.
    pub error: T,
    /// Whether the tolerance is met, and if not, why.
    pub ending: Ending,
    /// The number of points evaluated.
    pub evaluations: usize,
    /// The number of those with a NaN or an infinity in their value.
    pub non_finite: usize,
}

impl Cquad {
    /// An integrator with these settings.
    ///
    /// Errors: see [`CquadError`].
    pub fn new(options: CquadOptions) -> Result<Self, CquadError> {
        let refinement = Refinement::idle(options)?;
        let values = vec![0.0; MAX_NODES * refinement.options.outputs];
        Ok(Self { refinement, values, integral: Vec::new(), error: Vec::new() })
    }

    /// Integrates from `from` to `to`. Either may be infinite, and either may be the larger.
    ///
    /// Errors: the bounds do not fit the options. Missing the tolerance is no error: see [`Integral::ending`].
    pub fn integrate(
        &mut self,
        from: f64,
        to: f64,
        mut integrand: impl FnMut(f64) -> f64,
    ) -> Result<Integral, CquadError> {
        let simd = self.refinement.options.simd;
        self.integrate_batch(from, to, |points, values| {
            // Under the dispatch, an integrand that is inlined gets the wider instructions too.
            simd.vectorize(
                #[inline(always)]
                || {
                    for (value, &x) in values.iter_mut().zip(points) {
                        *value = integrand(x);
                    }
                },
            );
        })
    }

    /// As [`Cquad::integrate`], for an integrand that fills in the values at 3 to 33 points at once.
    pub fn integrate_batch(
        &mut self,
        from: f64,
        to: f64,
        integrand: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<Integral, CquadError> {
        let outputs = self.refinement.options.outputs;
        if outputs != 1 {
            return Err(CquadError::NotScalar { outputs });
        }
        let Integral { value, error, ending, evaluations, non_finite } = self.integrate_vector(from, to, integrand)?;
        Ok(Integral { value: value[0], error: error[0], ending, evaluations, non_finite })
    }

    /// As [`Cquad::integrate_batch`], with one row of [`CquadOptions::with_outputs`] components for each point.
    ///
    /// ```
    /// use sondage_kernels::cquad::{Cquad, CquadOptions};
    ///
    /// let mut quad = Cquad::new(CquadOptions::default().with_outputs(2))?;
    /// let result = quad.integrate_vector(0.0, std::f64::consts::PI, |points, rows| {
    ///     for (x, row) in points.iter().zip(rows.chunks_exact_mut(2)) {
    ///         row.copy_from_slice(&[x.cos(), x.sin()]);
    ///     }
    /// })?;
    /// assert!(result.value[0].abs() < 1e-14 && (result.value[1] - 2.0).abs() < 1e-14);
    /// # Ok::<(), sondage_kernels::cquad::CquadError>(())
    /// ```
    pub fn integrate_vector(
        &mut self,
        from: f64,
        to: f64,
        mut integrand: impl FnMut(&[f64], &mut [f64]),
    ) -> Result<Integral<&[f64]>, CquadError> {
        self.run(from, to, &mut integrand)
    }

    fn run(&mut self, from: f64, to: f64, integrand: Integrand) -> Result<Integral<&[f64]>, CquadError> {
        let Self { refinement, values, integral, error } = self;
        refinement.restart(from, to)?;
        refinement.options.simd.dispatch(Run { refinement, values, integrand });
        integral.clear();
        integral.extend(refinement.integral());
        error.clear();
        error.extend(refinement.error());
        let ending = refinement.ending().expect("with no step open and none to come, there is an ending");
        Ok(Integral {
            value: integral,
            error,
            ending,
            evaluations: refinement.evals,
            non_finite: refinement.non_finite,
        })
    }
}

/// The whole loop under one dispatch.
struct Run<'a, 'f> {
    refinement: &'a mut Refinement,
    values: &'a mut [f64],
    integrand: Integrand<'f>,
}

impl WithSimd for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Isa>(self, isa: S) {
        match self.refinement.options.outputs {
            1 => self.steps(isa, 1),
            outputs => self.steps(isa, outputs),
        }
    }
}

impl Run<'_, '_> {
    #[inline(always)]
    fn steps<S: Isa>(self, isa: S, outputs: usize) {
        let Self { refinement, values, integrand } = self;
        let mut buffer = [0.0; MAX_NODES];
        while let Some(step) = refinement.open_step(outputs) {
            let points = refinement.points_of(&refinement.intervals[step.slot as usize], &mut buffer);
            let values = &mut values[..points.len() * outputs];
            integrand(points, values);
            refinement.close_step(isa, outputs, step, values);
        }
    }
}
