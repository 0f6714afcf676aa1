//! Arithmetic and elementary functions on the lanes of a vector.
//!
//! Only correctly rounded operations are used, so a lane holds the same bits on every instruction set.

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

/// 2 atanh(s) / s in powers of s², interpolated at the Chebyshev nodes of 0 ≤ s² ≤ (3 - √8)². It is good to 2⁻⁵⁸.
const ATANH: [f64; 8] = [
    2.0,
    0.6666666666666765,
    0.3999999999930234,
    0.2857142876064168,
    0.22222197056726048,
    0.18183631680229329,
    0.1531252814836419,
    0.14809710360655276,
];
/// Each series ends where the next term is below 2⁻⁵⁴ on its reduced range.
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

/// `K` vectors of `f64`. Their operations are issued in turn, which hides the latency of each.
#[derive(Clone, Copy)]
pub(super) struct Reals<S: Simd, const K: usize>(pub S, pub [S::f64s; K]);

/// `K` vectors of `u64`.
#[derive(Clone, Copy)]
pub(super) struct Words<S: Simd, const K: usize>(pub S, pub [S::u64s; K]);

/// An array of `K` results. A closure in its place would not inherit the instruction set of its caller.
macro_rules! each {
    ($k:ident => $result:expr) => {{
        let mut results = [bytemuck::Zeroable::zeroed(); K];
        let mut $k = 0;
        while $k < K {
            results[$k] = $result;
            $k += 1;
        }
        results
    }};
}
pub(super) use each;

macro_rules! operators {
    ($($name:ident $method:ident $lanewise:ident),*) => {$(
        impl<S: Simd, const K: usize> $name for Reals<S, K> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, each!(k => self.0.$lanewise(self.1[k], other.1[k])))
            }
        }
        impl<S: Simd, const K: usize> $name<f64> for Reals<S, K> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(self.0, other))
            }
        }
    )*};
}
operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd, const K: usize> Reals<S, K> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, [simd.splat_f64s(value); K])
    }

    /// The first lanes of each of `K` groups.
    #[inline(always)]
    pub fn load(simd: S, from: &[f64]) -> Self {
        Self(simd, each!(k => bytemuck::pod_read_unaligned(bytemuck::cast_slice(&from[k * GROUP..][..S::F64_LANES]))))
    }

    #[inline(always)]
    pub fn store(self, to: &mut [f64]) {
        for k in 0..K {
            to[k * GROUP..][..S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&[self.1[k]]));
        }
    }

    #[inline(always)]
    pub fn bits(self) -> Words<S, K> {
        Words(self.0, each!(k => self.0.transmute_u64s_f64s(self.1[k])))
    }

    /// Fused on every instruction set; one that lacks the instruction emulates it.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, each!(k => self.0.mul_add_f64s(self.1[k], factor.1[k], term.1[k])))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, each!(k => self.0.sqrt_f64s(self.1[k])))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.bits().and(!SIGN).reals()
    }

    /// Flips the sign in the lanes where the top bit of `source` is set.
    #[inline(always)]
    pub fn flip_by(self, source: Words<S, K>) -> Self {
        self.bits().xor(source.and(SIGN)).reals()
    }

    /// The lanes of `then` where these are below 0, and those of `otherwise` elsewhere.
    #[inline(always)]
    pub fn if_negative(self, then: Self, otherwise: Self) -> Self {
        let (simd, zero) = (self.0, self.0.splat_f64s(0.0));
        Self(simd, each!(k => simd.select_f64s(simd.less_than_f64s(self.1[k], zero), then.1[k], otherwise.1[k])))
    }

    /// In each lane, the least of the `K` vectors.
    #[inline(always)]
    pub fn least(self) -> Reals<S, 1> {
        let mut least = self.1[0];
        for vector in self.1 {
            least = self.0.min_f64s(least, vector);
        }
        Reals(self.0, [least])
    }

    /// The logarithm of a positive normal number, within 3 units in the last place.
    #[inline(always)]
    pub fn ln(self) -> Self {
        // Splits the number into 2ᵏ m, with m between √½ and √2.
        let least = FRAC_1_SQRT_2.to_bits();
        let shifted = self.bits().offset(ONE - least);
        let k = shifted.shift_right(52).offset(ROUNDER.to_bits()).reals() - (ROUNDER + 1023.0);
        let m = shifted.and(MANTISSA).offset(least).reals();
        let s = (m - 1.0) / (m + 1.0);
        s.mul_add((s * s).polynomial(&ATANH), k * std::f64::consts::LN_2)
    }

    /// The exponential of a number up to 709, within 3 units in the last place. Below -708 it is 0.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let rounded = self * LOG2_E + ROUNDER;
        let k = rounded - ROUNDER;
        let rest = self - k * LN_2_HEAD - k * LN_2_TAIL;
        let power = rest.polynomial(&EXP) * rounded.bits().shift_left(52).offset(ONE).reals();
        (self + 708.0).if_negative(Self::splat(self.0, 0.0), power)
    }

    /// The sine and cosine of twice an angle within ±π/4, each within 2⁻⁵¹.
    #[inline(always)]
    pub fn sin_cos_of_double(self) -> (Self, Self) {
        let square = self * self;
        let (sin, cos) = (self * square.polynomial(&SIN), square.polynomial(&COS));
        (sin * (cos + cos), (cos - sin) * (cos + sin))
    }

    #[inline(always)]
    fn polynomial<const N: usize>(self, terms: &[f64; N]) -> Self {
        let mut sum = Self::splat(self.0, terms[N - 1]);
        for k in (0..N - 1).rev() {
            sum = sum.mul_add(self, Self::splat(self.0, terms[k]));
        }
        sum
    }
}

/// pulp has no shifts of 64 bits. The compiler turns this loop over the lanes into one instruction.
macro_rules! each_lane {
    ($words:expr, $lane:ident => $result:expr) => {{
        let mut lanes = $words.1;
        for $lane in bytemuck::cast_slice_mut::<_, u64>(&mut lanes) {
            *$lane = $result;
        }
        Words($words.0, lanes)
    }};
}

impl<S: Simd, const K: usize> Words<S, K> {
    #[inline(always)]
    pub fn reals(self) -> Reals<S, K> {
        Reals(self.0, each!(k => self.0.transmute_f64s_u64s(self.1[k])))
    }

    /// The low 52 bits as a number strictly between 0 and 1.
    #[inline(always)]
    pub fn fraction(self) -> Reals<S, K> {
        self.and(MANTISSA).xor(Reals::splat(self.0, 1.0).bits()).reals() - (1.0 - f64::EPSILON / 2.0)
    }

    #[inline(always)]
    pub fn wrapping_add(self, other: Self) -> Self {
        Self(self.0, each!(k => self.0.add_u64s(self.1[k], other.1[k])))
    }

    #[inline(always)]
    pub fn xor(self, other: Self) -> Self {
        Self(self.0, each!(k => self.0.xor_u64s(self.1[k], other.1[k])))
    }

    /// From two shifts, because the compiler leaves a rotation scalar on AVX2.
    #[inline(always)]
    pub fn rotate_left(self, bits: u32) -> Self {
        self.shift_left(bits).xor(self.shift_right(64 - bits))
    }

    #[inline(always)]
    pub fn shift_left(self, bits: u32) -> Self {
        each_lane!(self, lane => *lane << bits)
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        each_lane!(self, lane => *lane >> bits)
    }

    #[inline(always)]
    fn offset(self, amount: u64) -> Self {
        self.wrapping_add(Self(self.0, [self.0.splat_u64s(amount); K]))
    }

    #[inline(always)]
    fn and(self, mask: u64) -> Self {
        Self(self.0, each!(k => self.0.and_u64s(self.1[k], self.0.splat_u64s(mask))))
    }
}
