//! The flags that say what a picture shows. The controls of the live page set the same flags.

use crate::job::finite;
use crate::slice::Slice;

#[derive(Debug, clap::Args)]
pub struct Size {
    /// The width of the picture [default: by the number of panels]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(100..=8000))]
    pub width: Option<u32>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What to show")]
pub struct Choices {
    /// Hold a variable at a value, or show only the learners with this value of a --param; repeat it for several
    #[arg(long, value_name = "NAME=V")]
    pub slice: Vec<Slice>,
    /// The inputs along the horizontal and the vertical axis [default: the first that are not held]
    #[arg(long, value_name = "X[,Y]", value_delimiter = ',')]
    pub axes: Vec<String>,
    /// The value to show; repeat it for several [default: all that steer]
    #[arg(long, value_name = "NAME")]
    pub value: Vec<String>,
    /// Draw the triangles of a function of two variables
    #[arg(long)]
    pub mesh: bool,
    /// Draw the samples on a map or a mean curve; on a slice, those within 2% of it
    #[arg(long)]
    pub dots: bool,
    /// Draw isolines at round values
    #[arg(long)]
    pub isolines: bool,
    /// Draw isolines at these values
    #[arg(long, value_name = "V,..", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    pub level: Vec<f64>,
    /// Beside it, show what a uniform grid of as many points would resolve
    #[arg(long)]
    pub compare: bool,
    /// Interpolate maps and slices smoothly instead of linearly
    #[arg(long)]
    pub smooth: bool,
    /// Put the values on a logarithmic scale
    #[arg(long)]
    pub log: bool,
    /// The ends of the scale of values [default: those of the data]
    #[arg(long, value_name = "LO:HI", allow_hyphen_values = true, value_parser = range)]
    pub range: Option<[f64; 2]>,
    /// The heading [default: the function]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub title: Option<String>,
}

impl Choices {
    /// The flags in use that only some kinds of result take.
    pub fn special(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("mesh", self.mesh),
            ("dots", self.dots),
            ("isolines", self.isolines),
            ("level", !self.level.is_empty()),
            ("compare", self.compare),
            ("smooth", self.smooth),
            ("log", self.log),
            ("range", self.range.is_some()),
            ("axes", !self.axes.is_empty()),
        ];
        flags.into_iter().filter(|flag| flag.1).map(|flag| flag.0)
    }
}

fn range(text: &str) -> Result<[f64; 2], String> {
    let (low, high) = text.split_once(':').ok_or("write LO:HI, such as 0:1")?;
    let [low, high] = [finite(low)?, finite(high)?];
    if low < high { Ok([low, high]) } else { Err("the lower end must be below the upper".to_owned()) }
}
