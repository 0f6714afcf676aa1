//! Determinants by expansion in shared minors: no division, and no branch on the data.
//!
//! A table has one entry for each subset of the rows, taken as a bit mask. A subset of `k` rows stands for the
//! determinant of those rows and the last `k` columns. It is summed from its highest row down by `term - sum`, which
//! alternates the signs.

use pulp::Simd;

/// The subset of all `rows` but one.
#[inline(always)]
pub fn all_but(row: usize, rows: usize) -> usize {
    ((1 << rows) - 1) ^ (1 << row)
}

/// The highest row of a subset, which it leaves.
#[inline(always)]
pub fn take_highest(subset: &mut usize) -> usize {
    let row = subset.ilog2() as usize;
    *subset ^= 1 << row;
    row
}

/// The table for one matrix in each lane, in blocks that differ only in the first four rows.
pub struct Minors<S: Simd>([[S::f64s; 16]; 32]);

impl<S: Simd> Minors<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[simd.splat_f64s(0.0); 16]; 32])
    }

    /// The determinants of the `subsets` of the rows of `matrix`. Nothing is fused, so every instruction set gives
    /// the same bits.
    #[inline(always)]
    pub fn of<const D: usize, const ROWS: usize, const WANTED: usize>(
        &mut self,
        simd: S,
        matrix: &[[S::f64s; D]; ROWS],
        subsets: [usize; WANTED],
    ) -> [S::f64s; WANTED] {
        // A small matrix leaves `self` unused, so that the compiler drops it and works in registers.
        let mut small = [[simd.splat_f64s(0.0); 16]; 2];
        let table = if const { ROWS <= 5 } {
            small[0] = block(simd, matrix, &[], 0);
            if const { ROWS == 5 } {
                small[1] = block(simd, matrix, &small, 1);
            }
            small.as_flattened()
        } else {
            for high in 0..1 << (ROWS - 4) {
                self.0[high] = block(simd, matrix, &self.0, high);
            }
            self.0.as_flattened()
        };
        let mut minors = [table[0]; WANTED];
        for (minor, subset) in minors.iter_mut().zip(subsets) {
            *minor = table[subset];
        }
        minors
    }
}

/// The 16 minors that have the rows `high` beyond the first four, given all `earlier` blocks.
#[inline(always)]
fn block<S: Simd, const D: usize, const ROWS: usize>(
    simd: S,
    matrix: &[[S::f64s; D]; ROWS],
    earlier: &[[S::f64s; 16]],
    high: usize,
) -> [S::f64s; 16] {
    // The column for each number of low rows. A subset of more rows than there are columns is never read.
    let last = D.wrapping_sub(high.count_ones() as usize);
    let column = |low: usize| last.wrapping_sub(low).min(D - 1);
    let columns = [column(0), column(1), column(2), column(3), column(4)];
    let mut sums = [simd.splat_f64s(0.0); 16];
    if high == 0 {
        sums[0] = simd.splat_f64s(1.0);
    }
    let mut rest = high;
    while rest != 0 {
        let row = take_highest(&mut rest);
        let (entries, minors) = (&matrix[4 + row], &earlier[high ^ (1 << row)]);
        unrolled!(LOW < 1 << ROWS, {
            let entry = entries[columns[const { LOW.count_ones() as usize }]];
            sums[LOW] = simd.sub_f64s(simd.mul_f64s(entry, minors[LOW]), sums[LOW]);
        });
    }
    unrolled!(LOW < 1 << ROWS, {
        for row in [3, 2, 1, 0] {
            if LOW >> row & 1 == 1 {
                let entry = matrix[row][columns[const { LOW.count_ones() as usize }]];
                sums[LOW] = simd.sub_f64s(simd.mul_f64s(entry, sums[LOW ^ (1 << row)]), sums[LOW]);
            }
        }
    });
    sums
}
