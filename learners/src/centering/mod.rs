//! Design centering and volume estimation by Lp-Adaptation.
