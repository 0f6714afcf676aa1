//! Programs and libraries as the function.
