//! Learners that are made of other learners.

mod balancing;
mod data_saver;
mod ranking;
mod strategy;
#[cfg(test)]
mod tests;

pub use balancing::BalancingLearner;
pub use data_saver::DataSaver;
pub use strategy::BalancingStrategy;

/// Sixteen hexadecimal digits that stand for a list too long to spell out (64-bit FNV-1a).
pub(crate) fn digest(bytes: impl Iterator<Item = u8>) -> String {
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}
