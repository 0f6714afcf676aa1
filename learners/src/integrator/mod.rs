//! Integration by ask and tell.
