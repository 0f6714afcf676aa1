//! Moving between the lanes of a SIMD vector and plain values.

use pulp::Simd;

/// The widest vector has this many lanes.
pub const MAX_LANES: usize = 8;

#[inline(always)]
pub fn lanes<V: bytemuck::Pod>(vector: &V) -> &[f64] {
    bytemuck::cast_slice(std::slice::from_ref(vector))
}

/// One point in each lane less `origin`, as one vector for each axis.
#[inline(always)]
pub fn gather<S: Simd, const D: usize>(
    simd: S,
    points: &[&[f64; D]; MAX_LANES],
    origin: &[S::f64s; D],
) -> [S::f64s; D] {
    let mut offsets = *origin;
    for (axis, offset) in offsets.iter_mut().enumerate() {
        // Subtracting at once keeps the vector in a register. Built in memory, it would stall the load that follows.
        let mut vector = *offset;
        let values: &mut [f64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut vector));
        for lane in 0..S::F64_LANES {
            values[lane] = points[lane][axis];
        }
        *offset = simd.sub_f64s(vector, *offset);
    }
    offsets
}

/// A bit for each lane in which `a > b`.
#[inline(always)]
pub fn greater_bits<S: Simd>(simd: S, a: S::f64s, b: S::f64s) -> u32 {
    let mask = simd.greater_than_f64s(a, b);
    // A mask is either one byte of bits, or a word of equal bits for each lane.
    let bytes = bytemuck::bytes_of(&mask);
    if const { size_of::<S::m64s>() == 1 } {
        return u32::from(bytes[0]);
    }
    let mut bits = 0;
    for lane in 0..S::F64_LANES {
        bits |= u32::from(bytes[8 * lane + 7] >> 7) << lane;
    }
    bits
}
