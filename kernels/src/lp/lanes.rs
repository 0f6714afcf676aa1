//! Arithmetic and elementary functions on the lanes of a vector.
//!
//! Only correctly rounded operations are used and none is fused, so a lane holds the same bits on every instruction set.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};
use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

/// The lanes of the widest vector. Work is laid out in groups of this many, whatever the vector in use.
pub(super) const GROUP: usize = 8;

const MANTISSA: u64 = (1 << 52) - 1;
const SIGN: u64 = 1 << 63;
const ONE: u64 = 1f64.to_bits();
/// Adding it rounds to a whole number, which then stands in the low bits of the mantissa.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// ln 2 in two parts. The first has 32 bits, so that its product with an exponent is exact.
const LN_2_HEAD: f64 = 2_977_044_471.0 / 4_294_967_296.0;
const LN_2_TAIL: f64 = 1.908_214_929_270_587_7e-10;

/// 2 atanh(s) / s in powers of s². Each series ends where the next term is below 2⁻⁵⁴ on its reduced range.
const ATANH: [f64; 10] = {
    let (mut terms, mut k) = ([0.0; 10], 0);
    while k < terms.len() {
        terms[k] = 2.0 / (2 * k + 1) as f64;
        k += 1;
    }
    terms
};
const EXP: [f64; 14] = taylor(0, 1, 1.0);
const SIN: [f64; 8] = taylor(1, 2, -1.0);
const COS: [f64; 9] = taylor(0, 2, -1.0);

/// The terms signᵏ / (first + k step)!.
const fn taylor<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let (mut terms, mut k, mut order, mut signed_factorial) = ([0.0; N], 0, 1, 1.0);
    while k < N {
        while order < first + k * step {
            order += 1;
            signed_factorial *= order as f64;
        }
        terms[k] = 1.0 / signed_factorial;
        signed_factorial *= sign;
        k += 1;
    }
    terms
}

/// A vector of `f64`.
#[derive(Clone, Copy)]
pub(super) struct Reals<S: Simd>(pub S, pub S::f64s);

/// A vector of `u64`.
#[derive(Clone, Copy)]
pub(super) struct Words<S: Simd>(pub S, pub S::u64s);

macro_rules! operators {
    ($($name:ident $method:ident $lanewise:ident),*) => {$(
        impl<S: Simd> $name for Reals<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$lanewise(self.1, other.1))
            }
        }
        impl<S: Simd> $name<f64> for Reals<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(self.0, other))
            }
        }
    )*};
}
operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd> Reals<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// The first lanes of `from`.
    #[inline(always)]
    pub fn load(simd: S, from: &[f64]) -> Self {
        Self(simd, bytemuck::pod_read_unaligned(bytemuck::cast_slice(&from[..S::F64_LANES])))
    }

    #[inline(always)]
    pub fn store(self, to: &mut [f64]) {
        to[..S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&[self.1]));
    }

    #[inline(always)]
    pub fn bits(self) -> Words<S> {
        Words(self.0, self.0.transmute_u64s_f64s(self.1))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.bits().and(!SIGN).reals()
    }

    /// Flips the sign in the lanes where the top bit of `source` is set.
    #[inline(always)]
    pub fn flip_by(self, source: Words<S>) -> Self {
        self.bits().xor(source.and(SIGN)).reals()
    }

    #[inline(always)]
    pub fn below(self, bound: Self) -> S::m64s {
        self.0.less_than_f64s(self.1, bound.1)
    }

    /// These lanes where `mask` is set, and those of `other` elsewhere.
    #[inline(always)]
    pub fn or_else(self, mask: S::m64s, other: Self) -> Self {
        Self(self.0, self.0.select_f64s(mask, self.1, other.1))
    }

    /// The logarithm of a positive normal number, within 3 units in the last place.
    #[inline(always)]
    pub fn ln(self) -> Self {
        // Splits the number into 2ᵏ m, with m between √½ and √2.
        let least = FRAC_1_SQRT_2.to_bits();
        let shifted = self.bits().offset(ONE - least);
        let k = shifted.shift_right::<52>().offset(ROUNDER.to_bits()).reals() - (ROUNDER + 1023.0);
        let m = shifted.and(MANTISSA).offset(least).reals();
        let s = (m - 1.0) / (m + 1.0);
        k * std::f64::consts::LN_2 + s * (s * s).polynomial(&ATANH)
    }

    /// The exponential of a number up to 709, within 3 units in the last place. Below -708 it is 0.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let rounded = self * LOG2_E + ROUNDER;
        let k = rounded - ROUNDER;
        let rest = self - k * LN_2_HEAD - k * LN_2_TAIL;
        let power = rest.polynomial(&EXP) * rounded.bits().shift_left::<52>().offset(ONE).reals();
        Self::splat(self.0, 0.0).or_else(self.below(Self::splat(self.0, -708.0)), power)
    }

    /// The sine and cosine of twice an angle within ±π/4, each within 2⁻⁵¹.
    #[inline(always)]
    pub fn sin_cos_of_double(self) -> (Self, Self) {
        let square = self * self;
        let (sin, cos) = (self * square.polynomial(&SIN), square.polynomial(&COS));
        (sin * (cos + cos), (cos - sin) * (cos + sin))
    }

    /// Horner's rule on the even and the odd terms apart, which halves the chain of dependent operations.
    #[inline(always)]
    fn polynomial<const N: usize>(self, terms: &[f64; N]) -> Self {
        let square = self * self;
        let (mut upper, mut lower) = (Self::splat(self.0, terms[N - 1]), Self::splat(self.0, terms[N - 2]));
        for k in (1..N - 2).rev() {
            (upper, lower) = (lower, upper * square + terms[k]);
        }
        (upper * self + lower) * self + terms[0]
    }
}

/// pulp has no shifts of 64 bits. The compiler turns this loop over the lanes into one instruction.
macro_rules! each_lane {
    ($words:expr, $lane:ident => $result:expr) => {{
        let mut lanes = [$words.1];
        for $lane in bytemuck::cast_slice_mut::<_, u64>(&mut lanes) {
            *$lane = $result;
        }
        Words($words.0, lanes[0])
    }};
}

impl<S: Simd> Words<S> {
    #[inline(always)]
    pub fn reals(self) -> Reals<S> {
        Reals(self.0, self.0.transmute_f64s_u64s(self.1))
    }

    /// The low 52 bits as a number strictly between 0 and 1.
    #[inline(always)]
    pub fn fraction(self) -> Reals<S> {
        self.and(MANTISSA).xor(Self(self.0, self.0.splat_u64s(ONE))).reals() - (1.0 - f64::EPSILON / 2.0)
    }

    #[inline(always)]
    pub fn wrapping_add(self, other: Self) -> Self {
        Self(self.0, self.0.add_u64s(self.1, other.1))
    }

    #[inline(always)]
    pub fn xor(self, other: Self) -> Self {
        Self(self.0, self.0.xor_u64s(self.1, other.1))
    }

    #[inline(always)]
    pub fn rotate_left<const BITS: u32>(self) -> Self {
        each_lane!(self, lane => lane.rotate_left(BITS))
    }

    #[inline(always)]
    pub fn shift_left<const BITS: u32>(self) -> Self {
        each_lane!(self, lane => *lane << BITS)
    }

    #[inline(always)]
    fn shift_right<const BITS: u32>(self) -> Self {
        each_lane!(self, lane => *lane >> BITS)
    }

    #[inline(always)]
    fn offset(self, amount: u64) -> Self {
        self.wrapping_add(Self(self.0, self.0.splat_u64s(amount)))
    }

    #[inline(always)]
    fn and(self, mask: u64) -> Self {
        Self(self.0, self.0.and_u64s(self.1, self.0.splat_u64s(mask)))
    }
}
