//! Growing long arrays without doubling them.

/// Up to this length an array doubles, as usual.
const LONG: usize = 1 << 17;

/// Makes room for `more` items. A long array grows by a sixteenth, so that memory follows the number of points; the
/// system moves such a block by its pages, without a copy.
#[inline]
pub(crate) fn make_room<T>(array: &mut Vec<T>, more: usize) {
    if array.capacity() - array.len() < more && array.len() >= LONG {
        array.reserve_exact(more.max(array.len() / 16));
    }
}
