//! The identity of a point.

/// A hash under which equal points agree, 0 and -0 included.
#[inline]
pub(super) fn hash(point: &[f64]) -> u64 {
    // Midpoints and whole numbers end in long runs of zero bits; folding the wide product spreads the leading ones.
    point.iter().fold(0x243f_6a88_85a3_08d3, |state: u64, input| {
        let product = u128::from(state ^ (input + 0.0).to_bits().rotate_left(32)) * 0x9e37_79b9_7f4a_7c15;
        let folded = (product >> 64) as u64 ^ product as u64;
        (folded ^ (folded >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(26)
    })
}
