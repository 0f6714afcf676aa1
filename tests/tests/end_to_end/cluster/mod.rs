//! Kills, signals and errors on real ranks.
