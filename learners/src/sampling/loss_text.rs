//! The built-in losses as text: `NAME`, or `NAME:KEY=VALUE,..`.

use std::mem::discriminant;

use crate::OptionError;

/// A family of built-in losses.
pub(crate) trait NamedLoss: Copy + 'static {
    const NAMES: &[&str];
    /// The loss of each name, with its default parameters.
    const DEFAULTS: &[Self];
    /// Which loss takes which keys, for messages.
    const KEYS: &str;

    /// The parameter that `key` names, if this loss has it.
    fn parameter(&mut self, key: &str) -> Option<&mut f64>;

    fn name(&self) -> &'static str {
        let place = Self::DEFAULTS.iter().position(|named| discriminant(named) == discriminant(self));
        Self::NAMES[place.expect("every loss has a name")]
    }

    fn read(text: &str) -> Result<Self, OptionError> {
        let refuse = |problem: String| OptionError::new("loss", problem);
        let (name, parameters) = text.split_once(':').unwrap_or((text, ""));
        let unknown = || refuse(format!("found `{name}`, expected one of {}", Self::NAMES.join(", ")));
        let mut loss = Self::DEFAULTS[Self::NAMES.iter().position(|&known| known == name).ok_or_else(unknown)?];
        for parameter in parameters.split(',').filter(|parameter| !parameter.is_empty()) {
            let refuse = |remedy: &str| refuse(format!("in `{parameter}` of {name}: {remedy}"));
            let (key, value) = parameter.split_once('=').ok_or_else(|| refuse("write KEY=VALUE"))?;
            let field = loss.parameter(key.trim()).ok_or_else(|| refuse(Self::KEYS))?;
            *field = value.trim().parse().map_err(|_| refuse("the value must be a plain number"))?;
        }
        Ok(loss)
    }
}

/// Gives a [`NamedLoss`] its `FromStr` and `Display`.
macro_rules! as_text {
    ($loss:ty) => {
        /// Reads a name, or `NAME:KEY=VALUE,..` with the keys of the command line.
        impl std::str::FromStr for $loss {
            type Err = OptionError;

            fn from_str(text: &str) -> Result<Self, OptionError> {
                Self::read(text)
            }
        }

        /// The name, without the parameters.
        impl std::fmt::Display for $loss {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}
pub(crate) use as_text;

#[cfg(test)]
mod tests {
    use crate::{Loss1D, Loss2D};

    #[test]
    fn parameters_follow_the_name() {
        assert_eq!(
            "resolution:max=0.5, min=1e-3".parse(),
            Ok(Loss1D::Resolution { min_length: 1e-3, max_length: 0.5 })
        );
        let thresholded = Loss2D::Thresholded { lower: Some(-2.0), upper: None, priority_factor: 0.1 };
        assert_eq!("thresholded:lower=-2".parse(), Ok(thresholded));
        for (text, remedy) in
            [("error:min=1", "takes"), ("resolution:min", "KEY=VALUE"), ("resolution:min=a", "number")]
        {
            assert!(text.parse::<Loss1D>().unwrap_err().problem().contains(remedy), "{text}");
        }
    }
}
