//! The choice of instruction set, made at run time so that one binary suits a mixed cluster.

use std::sync::OnceLock;

/// An instruction set that this CPU supports.
#[derive(Clone, Copy, Debug)]
pub struct Simd(pulp::Arch);

impl Simd {
    /// No vector instructions: the twin that tests and benchmarks compare with.
    pub const SCALAR: Self = Self(pulp::Arch::Scalar);

    /// The widest instruction set of this CPU.
    #[inline]
    pub fn detect() -> Self {
        static WIDEST: OnceLock<Simd> = OnceLock::new();
        *WIDEST.get_or_init(|| Self(pulp::Arch::new()))
    }

    /// Every instruction set of this CPU, from [`Simd::SCALAR`] to the widest.
    pub fn available() -> Vec<Self> {
        let mut sets = vec![Self::SCALAR];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(|v3| Self(pulp::Arch::V3(v3))));
        if sets.iter().all(|set| set.name() != Self::detect().name()) {
            sets.push(Self::detect());
        }
        sets
    }

    /// One of `"avx512"`, `"avx2"`, `"neon"` and `"scalar"`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(_) => "neon",
            _ => "scalar",
        }
    }

    /// Runs `body` compiled for this instruction set, so that the compiler can vectorise its loops. Mark the closure
    /// and all that it calls `#[inline(always)]`: what is not inlined is compiled for the baseline.
    #[doc(hidden)] // For sondage-learners, and no part of the API.
    #[inline(always)]
    pub fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
        self.dispatch(body)
    }

    #[inline(always)]
    pub(crate) fn dispatch<Op: pulp::WithSimd>(self, op: Op) -> Op::Output {
        self.0.dispatch(op)
    }
}

impl Default for Simd {
    fn default() -> Self {
        Self::detect()
    }
}
