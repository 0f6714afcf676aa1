//! Reading a result.
