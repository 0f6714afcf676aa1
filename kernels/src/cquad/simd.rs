//! Eight doubles as one value. Every instruction set does the same operations in the same order, with no fused
//! multiply-add, so all give the same bits.

use std::sync::LazyLock;

pub(super) use pulp::{Simd as Isa, WithSimd};

use crate::Simd;

/// The widest instruction set short of AVX-512, which measured slower than AVX2 on these short, dependent products.
pub(super) static FASTEST: LazyLock<Simd> =
    LazyLock::new(|| Simd::available().into_iter().rfind(|simd| simd.name() != "avx512").unwrap_or(Simd::SCALAR));

pub(super) const LANES: usize = 8;

/// Eight consecutive coefficients: one cache line, and one to eight registers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub(super) struct Block(pub [f64; LANES]);

macro_rules! lanewise {
    ($name:ident, $operation:ident) => {
        #[inline(always)]
        pub fn $name<S: Isa>(mut self, isa: S, other: Self) -> Self {
            let (ours, theirs) = (S::as_mut_simd_f64s(&mut self.0).0, S::as_simd_f64s(&other.0).0);
            for register in 0..ours.len() {
                ours[register] = isa.$operation(ours[register], theirs[register]);
            }
            self
        }
    };
}

impl Block {
    pub const ZERO: Self = Self([0.0; LANES]);
    /// What a reflection of the interval does to each Legendre coefficient.
    pub const PARITY: Self = Self([1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0]);

    lanewise!(plus, add_f64s);
    lanewise!(minus, sub_f64s);
    lanewise!(times, mul_f64s);

    #[inline(always)]
    pub fn splat<S: Isa>(isa: S, value: f64) -> Self {
        let mut block = Self::ZERO;
        for register in S::as_mut_simd_f64s(&mut block.0).0 {
            *register = isa.splat_f64s(value);
        }
        block
    }

    /// `self + a b`, rounded twice.
    #[inline(always)]
    pub fn plus_product<S: Isa>(self, isa: S, a: Self, b: Self) -> Self {
        self.plus(isa, a.times(isa, b))
    }

    /// The sum of the lanes, in a fixed order.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}
