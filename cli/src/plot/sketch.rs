//! The user's choices, resolved to columns and scales.

use super::draw::{Ruler, Scale};
use super::{Choices, MAX_PANELS, Offer};

/// What all the panels of one figure share.
pub struct Sketch<'a> {
    pub choices: &'a Choices,
    /// The names of the learners' inputs.
    pub inputs: &'a [String],
    /// The columns of `--axes`.
    pub axes: Vec<usize>,
    /// The column and the name of each value to show.
    pub values: Vec<(usize, &'a str)>,
    /// How many learners the figure shows.
    pub learners: usize,
}

impl<'a> Sketch<'a> {
    pub fn new(offer: &'a Offer, choices: &'a Choices, learners: usize) -> Self {
        let axes = choices.axes.iter().filter_map(|name| offer.inputs.iter().position(|input| input == name)).collect();
        let wanted = |(_, name): &(usize, &String)| choices.value.is_empty() || choices.value.contains(name);
        let values = offer.values.iter().enumerate().filter(wanted).map(|(column, name)| (column, name.as_str()));
        Self { choices, inputs: &offer.inputs, axes, values: values.collect(), learners }
    }

    /// The values that get a panel each: one more than fit, so that the figure can say that some are left out.
    pub fn values_apart(&self) -> &[(usize, &'a str)] {
        &self.values[..self.values.len().min(MAX_PANELS + 1)]
    }

    /// The scale of a colour bar for `values`.
    pub fn shade(&self, name: &str, values: impl IntoIterator<Item = f64>) -> Ruler {
        let log = self.choices.log;
        Ruler::new(name, self.choices.range.map_or_else(|| Scale::fit(values, log), |range| Scale::fit(range, log)))
    }

    /// The scale of an axis for `values`.
    pub fn ruler(&self, name: &str, values: impl IntoIterator<Item = f64>) -> Ruler {
        let ruler = self.shade(name, values);
        if self.choices.range.is_some() { ruler } else { Ruler::new(name, ruler.scale.padded()) }
    }
}
