//! Doubly adaptive quadrature.
