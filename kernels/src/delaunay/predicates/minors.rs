//! Determinants by expansion in shared minors: no division and no branch on the data, so the same sum serves
//! floating-point lanes and integers.
//!
//! A table has one entry for each subset of the rows, taken as a bit mask. A subset of `k` rows stands for the
//! determinant of those rows and the first `k` columns. The caller's `mul_sub(row, column, minor, sum)` gives
//! `matrix[row][column] * minor - sum`.

use pulp::Simd;

/// Fills a table for a `rows` by `columns` matrix, and gives what `read` makes of it.
#[inline(always)]
pub fn with_minors<T: Clone, R>(
    (rows, columns): (usize, usize),
    (zero, one): (T, T),
    mul_sub: impl Fn(usize, usize, &T, &T) -> T,
    read: impl FnOnce(&[T]) -> R,
) -> R {
    // A small matrix should not pay for clearing the table of a large one.
    let (mut small, mut medium, mut large): ([T; 16], [T; 128], [T; 512]);
    let table: &mut [T] = if rows <= 4 {
        small = std::array::from_fn(|_| zero.clone());
        &mut small
    } else if rows <= 7 {
        medium = std::array::from_fn(|_| zero.clone());
        &mut medium
    } else {
        large = std::array::from_fn(|_| zero.clone());
        &mut large
    };
    table[0] = one;
    for subset in 1..1usize << rows {
        let size = subset.count_ones() as usize;
        if size <= columns {
            let (mut sum, mut rest) = (zero.clone(), subset);
            while rest != 0 {
                let row = rest.trailing_zeros() as usize;
                sum = mul_sub(row, size - 1, &table[subset ^ (1 << row)], &sum);
                rest &= rest - 1;
            }
            table[subset] = sum;
        }
    }
    read(table)
}

/// The same for one matrix of `D` columns and `ROWS` rows in each lane. Nothing is fused, so every instruction set
/// gives the same bits.
#[inline(always)]
pub fn with_lane_minors<S: Simd, R, const D: usize, const ROWS: usize>(
    simd: S,
    matrix: &[[S::f64s; D]; ROWS],
    read: impl FnOnce(&[S::f64s]) -> R,
) -> R {
    let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
    if const { ROWS > 5 } {
        return with_minors(
            (ROWS, D),
            (zero, one),
            #[inline(always)]
            |row, column, &minor, &sum| simd.sub_f64s(simd.mul_f64s(matrix[row][column], minor), sum),
            read,
        );
    }
    // Written out, the table of a small matrix stays in registers.
    let mut table = [one; 32];
    macro_rules! expand {
        ($($subset:literal)*) => {$(
            if const { $subset < 1usize << ROWS && usize::count_ones($subset) as usize <= D } {
                let (column, mut sum) = (usize::count_ones($subset) as usize - 1, zero);
                for (row, entries) in matrix.iter().enumerate() {
                    if $subset & (1 << row) != 0 {
                        sum = simd.sub_f64s(simd.mul_f64s(entries[column], table[$subset ^ (1 << row)]), sum);
                    }
                }
                table[$subset] = sum;
            }
        )*};
    }
    expand!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
    read(&table)
}

/// The subset of all `rows` but one.
#[inline(always)]
pub fn all_but(row: usize, rows: usize) -> usize {
    ((1 << rows) - 1) ^ (1 << row)
}
