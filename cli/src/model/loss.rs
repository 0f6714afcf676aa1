//! `--loss NAME[:KEY=V,..]`.

use sondage_learners::{Loss1D, Loss2D, LossND, OptionError};

use crate::error::{Error, Result};
use crate::job::finite;

/// A loss by name, with the parameters that differ from their defaults.
pub(super) struct LossFlag<'a> {
    name: &'a str,
    parameters: &'a str,
}

/// A loss for 2 to 8 dimensions.
pub(super) enum MeshLoss {
    Any(LossND),
    Plane(Loss2D),
}

impl<'a> LossFlag<'a> {
    pub fn new(flag: Option<&'a str>) -> Self {
        let flag = flag.unwrap_or("error");
        let (name, parameters) = flag.split_once(':').unwrap_or((flag, ""));
        Self { name, parameters }
    }

    pub fn for_line(&self) -> Result<Loss1D> {
        let mut loss = self.name.parse().map_err(|_: OptionError| self.unknown(1, Loss1D::NAMES.iter()))?;
        self.set(|key, value| {
            match (&mut loss, key) {
                (Loss1D::Curvature { area: field, .. }, "area")
                | (Loss1D::Curvature { arc_length: field, .. }, "arc-length")
                | (Loss1D::Curvature { width: field, .. }, "width")
                | (Loss1D::Resolution { min_length: field, .. }, "min")
                | (Loss1D::Resolution { max_length: field, .. }, "max") => *field = value,
                _ => return Err("curvature takes area, arc-length and width, and resolution takes min and max"),
            }
            Ok(())
        })?;
        Ok(loss)
    }

    pub fn for_mesh(&self, dimension: usize) -> Result<MeshLoss> {
        let mut loss = match (self.name.parse(), self.name.parse()) {
            (Ok(loss), _) => MeshLoss::Any(loss),
            (_, Ok(loss)) if dimension == 2 => MeshLoss::Plane(loss),
            _ => {
                let plane = Loss2D::NAMES.iter().filter(|name| dimension == 2 && !LossND::NAMES.contains(name));
                return Err(self.unknown(dimension, LossND::NAMES.iter().chain(plane)));
            }
        };
        self.set(|key, value| {
            match (&mut loss, key) {
                (MeshLoss::Any(LossND::Curvature { exploration: field }), "exploration")
                | (MeshLoss::Plane(Loss2D::Resolution { min_distance: field, .. }), "min")
                | (MeshLoss::Plane(Loss2D::Resolution { max_distance: field, .. }), "max")
                | (MeshLoss::Plane(Loss2D::Thresholded { priority_factor: field, .. }), "priority") => *field = value,
                (MeshLoss::Plane(Loss2D::Thresholded { lower: field, .. }), "lower")
                | (MeshLoss::Plane(Loss2D::Thresholded { upper: field, .. }), "upper") => *field = Some(value),
                _ => {
                    return Err("curvature takes exploration, resolution takes min and max, \
                                and thresholded takes lower, upper and priority");
                }
            }
            Ok(())
        })?;
        Ok(loss)
    }

    fn set(&self, mut set: impl FnMut(&str, f64) -> std::result::Result<(), &'static str>) -> Result<()> {
        for parameter in self.parameters.split(',').filter(|parameter| !parameter.is_empty()) {
            let refused = |remedy: &str| Error::input(format!("--loss {}: in {parameter:?}: {remedy}", self.name));
            let (key, value) = parameter.split_once('=').ok_or_else(|| refused("write KEY=VALUE"))?;
            set(key.trim(), finite(value).map_err(|problem| refused(&problem))?).map_err(refused)?;
        }
        Ok(())
    }

    fn unknown(&self, dimension: usize, names: impl Iterator<Item = &'static &'static str>) -> Error {
        let names = names.copied().collect::<Vec<_>>().join(", ");
        Error::input(format!("--loss: {:?} is not a loss in {dimension}D; choose one of {names}", self.name))
    }
}
