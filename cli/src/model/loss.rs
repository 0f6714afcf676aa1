//! Which family of losses `--loss` names.

use sondage_learners::{Loss1D, Loss2D, LossND};

use crate::error::{Error, Result};

/// The text of `--loss`: a name, and perhaps its parameters.
pub(super) struct LossFlag<'a>(&'a str);

/// A loss for 2 to 8 dimensions.
pub(super) enum MeshLoss {
    Any(LossND),
    Plane(Loss2D),
}

impl<'a> LossFlag<'a> {
    pub fn new(flag: Option<&'a str>) -> Self {
        Self(flag.unwrap_or("error"))
    }

    pub fn for_line(&self) -> Result<Loss1D> {
        if self.is_among(Loss1D::NAMES) { Ok(self.0.parse()?) } else { Err(self.unknown(1, Loss1D::NAMES.iter())) }
    }

    pub fn for_mesh(&self, dimension: usize) -> Result<MeshLoss> {
        if self.is_among(LossND::NAMES) {
            Ok(MeshLoss::Any(self.0.parse()?))
        } else if dimension == 2 && self.is_among(Loss2D::NAMES) {
            Ok(MeshLoss::Plane(self.0.parse()?))
        } else {
            let plane = Loss2D::NAMES.iter().filter(|name| dimension == 2 && !LossND::NAMES.contains(name));
            Err(self.unknown(dimension, LossND::NAMES.iter().chain(plane)))
        }
    }

    fn name(&self) -> &str {
        self.0.split(':').next().unwrap_or_default()
    }

    fn is_among(&self, names: &[&str]) -> bool {
        names.contains(&self.name())
    }

    fn unknown(&self, dimension: usize, names: impl Iterator<Item = &'static &'static str>) -> Error {
        let names = names.copied().collect::<Vec<_>>().join(", ");
        Error::input(format!("--loss: {:?} is not a loss in {dimension}D; choose one of {names}", self.name()))
    }
}
