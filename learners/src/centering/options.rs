//! What a user may set. Everything is optional, because most defaults depend on other settings.

/// How the volume is estimated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VolumeMethod {
    /// The published estimate: the hit rate times the volume of the ball. It has no error bar, and misses whatever
    /// lies outside the ball.
    Classic,
    /// Adapts for 20% of the calls, then fits a proposal of unbounded support and measures with up to the last 60%.
    /// The estimate is unbiased and has an interval.
    Importance,
}

macro_rules! optional_settings {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $field:ident, $setter:ident: $kind:ty;)* }) => {
        $(#[$about])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[must_use]
        pub struct $name {
            $(pub(super) $field: Option<$kind>,)*
        }

        impl $name {
            $($(#[$doc])*
            pub fn $setter(mut self, $field: $kind) -> Self {
                self.$field = Some($field);
                self
            })*
        }
    };
}

optional_settings! {
    /// The settings of a [`CenteringLearner`](super::CenteringLearner).
    ///
    /// Each is documented with its key in the authors' option files, by which messages name it. Below, n is the
    /// dimension, P the hitting probability, λ the population and μ the hits of one generation.
    CenteringOptions {
        /// `maxEval`: the oracle calls allowed. Default 10⁴ n.
        max_evals, with_max_evals: usize;
        /// The seed of the random streams. Default 0.
        seed, with_seed: u64;
        /// `nOut`: the components of a value, the oracle's answer included. Default 1.
        outputs, with_outputs: usize;
        /// The estimate of the volume. Default: classic if there is a schedule, else importance sampling.
        volume, with_volume: VolumeMethod;
        /// `pn`: the exponent of the ball, at least 0.01. Above 100 the ball is a cube. Default 2.
        p, with_p: f64;
        /// `valP`: the hitting probability P without a schedule. Default 1/e.
        hit_probability, with_hit_probability: f64;
        /// `hitP_adapt`: stages of different hitting probability. Default: none.
        schedule, with_schedule: HitSchedule;
        /// `popSize`: the points λ of a generation, which can be evaluated at once. Default max(4 + ⌊3 ln n⌋, ⌊2/P⌋).
        population, with_population: usize;
        /// `r`: the first radius. Default 1.
        radius, with_radius: f64;
        /// `minR`: the least radius. Default 0.
        min_radius, with_min_radius: f64;
        /// `maxR`: the greatest radius. Default infinity.
        max_radius, with_max_radius: f64;
        /// `initQ`: the first ball is the radius times this matrix, given by rows, times the unit ball.
        initial_root, with_initial_root: Vec<Vec<f64>>;
        /// `initC`: the first ball is the root of this covariance, whatever the radius. `initQ` takes precedence.
        initial_covariance, with_initial_covariance: Vec<Vec<f64>>;
        /// `maxCond`: the limit on the condition number of the covariance. Default, and at most, 10¹⁴.
        max_condition, with_max_condition: f64;
        /// `madapt`: whether the mean moves. Default true.
        adapt_mean, with_adapt_mean: bool;
        /// `cadapt`: whether the shape adapts. Default true.
        adapt_shape, with_adapt_shape: bool;
        /// `N_mu`: the inverse learning rate of the mean. Default e n.
        mean_inertia, with_mean_inertia: f64;
        /// `beta`: the learning rate β of the radius. Default 0.6 / ((n + 1.3)² + P λ).
        radius_rate, with_radius_rate: f64;
        /// `ss`: the growth of the radius for each hit. Default 1 + β (1 - P).
        growth, with_growth: f64;
        /// `sf`: its shrinkage for each miss. Default 1 - β P.
        shrinkage, with_shrinkage: f64;
        /// `ccov1`: the rate of the rank-one update. Default 0.6 / ((n + 1.3)² + μ).
        rank_one_rate, with_rank_one_rate: f64;
        /// `ccovmu`: the rate of the rank-μ update. Default 0.6 (μ - 2 + 1/μ) / ((n + 2)² + 0.2 μ).
        rank_mu_rate, with_rank_mu_rate: f64;
        /// `cp`: the rate of the evolution path. Default 1/√n.
        path_rate, with_path_rate: f64;
        /// `numLast`: in classic mode without a schedule, the last calls over which mean and radius are averaged.
        /// Default: all but 1000 n, and at least 70%.
        averaged_evals, with_averaged_evals: f64;
        /// `windowSizeEval`: the calls behind the running hit rate. Default 110/P, up to `maxMeanSize`.
        hit_rate_window, with_hit_rate_window: f64;
        /// `maxMeanSize`: the cap on all default window lengths. Default 2000.
        max_window, with_max_window: f64;
        /// `bSaving`: whether a trace is kept. Default true.
        trace, with_trace: bool;
        /// `savingModulo`: the calls between rows of the trace. Default 100.
        trace_every, with_trace_every: f64;
        /// `bSaveCov`: whether the trace holds the shape. Default true.
        trace_shapes, with_trace_shapes: bool;
        /// `lastSaveAll`: whether the trace holds every generation that may be averaged. Default false.
        trace_all_averaged, with_trace_all_averaged: bool;
    }
}

optional_settings! {
    /// Stages of different hitting probability P. A falling P serves the volume; a rising one pulls the centre into
    /// a thick part of the region.
    ///
    /// Lengths are in oracle calls, and their defaults are capped by `maxMeanSize`. Deviations are relative.
    HitSchedule {
        /// `pVec`: P for each stage. Default 0.35, 0.15, 0.06, 0.03, 0.01.
        probabilities, with_probabilities: Vec<f64>;
        /// `fixedSchedule`: whether a stage has a fixed share of the budget, or ends once it is steady. Default true.
        fixed, with_fixed: bool;
        /// `maxEvalSchedule`: each fixed stage's share of the budget. Default 1/2, then four times 1/8.
        budget_shares, with_budget_shares: Vec<f64>;
        /// `numLastSchedule`: the last share of each fixed stage that is averaged, taken to be within 0.1 and 0.9.
        /// Default 1/2, then four times 3/4.
        averaged_shares, with_averaged_shares: Vec<f64>;
        /// `meanOfLast`: the last share of an adaptive stage that is averaged. Default 0.25.
        adaptive_averaged_share, with_adaptive_averaged_share: f64;
        /// `testEvery`: the length between tests for steadiness. Default 18/P.
        test_every, with_test_every: f64;
        /// `testStart`: the length before the first test. Default, and at least, twice the longest window.
        test_start, with_test_start: f64;
        /// `stepSize.meanSize`: the window of the test on the radius. Default 18/P.
        radius_window, with_radius_window: f64;
        /// `stepSize.deviation`: its tolerance. Default 0.001.
        radius_deviation, with_radius_deviation: f64;
        /// `hitP.meanSize`: the window of the test on the hit rate. Default 30/P.
        hit_rate_window, with_hit_rate_window: f64;
        /// `hitP.deviation`: its tolerance. Default 0.001.
        hit_rate_deviation, with_hit_rate_deviation: f64;
        /// `VolApprox.meanSize`: the window of the test on the box and ellipsoid around the hits. Default 18/P.
        hull_window, with_hull_window: f64;
        /// `VolApprox.deviation`: its tolerance. Default 0.001.
        hull_deviation, with_hull_deviation: f64;
        /// `deviation_stop`: an adaptive schedule ends when two stages' volumes agree this well. Default 0.01.
        stop_deviation, with_stop_deviation: f64;
    }
}
