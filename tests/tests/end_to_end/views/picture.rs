//! Reads pictures back: the labelled shapes of an SVG file, and the pixels of a PNG file.

use std::io::Cursor;

use sondage_tests::Sandbox;

/// The ends and the middle of viridis, as matplotlib lists them.
pub const LOWEST: [u8; 3] = [68, 1, 84];
pub const MIDDLE: [u8; 3] = [33, 145, 140];
pub const HIGHEST: [u8; 3] = [253, 231, 37];

pub type Place = [f64; 2];

/// A figure in both formats.
pub struct Picture {
    pub svg: String,
    png: Pixels,
}

impl Picture {
    /// Plots `run.h5` with these flags.
    #[track_caller]
    pub fn of(sandbox: &Sandbox, flags: &str) -> Self {
        for name in ["plot.svg", "plot.png"] {
            sandbox.run(&format!("plot run.h5 --out {name} --force --width 900 {flags}")).ok();
        }
        Self { svg: String::from_utf8(sandbox.read("plot.svg")).unwrap(), png: Pixels::new(&sandbox.read("plot.png")) }
    }

    /// Each text, and the name of each layer.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.svg.lines().filter_map(|element| attribute(element, "aria-label"))
    }

    #[track_caller]
    pub fn expect_labels(&self, expected: &[&str]) {
        let labels: Vec<_> = self.labels().collect();
        assert!(expected.iter().all(|label| labels.contains(label)), "expected {expected:?} in {labels:?}");
    }

    /// The number that follows `words` at the start of a label.
    #[track_caller]
    pub fn number_after(&self, words: &str) -> f64 {
        let number = |label: &str| label.strip_prefix(words)?.split_whitespace().next()?.replace('−', "-").parse().ok();
        self.labels().find_map(number).unwrap_or_else(|| panic!("no number after {words:?}"))
    }

    pub fn panels(&self) -> usize {
        self.lines("frame").count()
    }

    /// The places in the `index`-th layer of lines or dots with this name, as shares of the frame of `panel`.
    #[track_caller]
    pub fn layer(&self, panel: usize, name: &str, index: usize) -> Vec<Place> {
        let [origin, far] = self.frame(panel);
        let places = self.lines(name).nth(index).unwrap_or_else(|| panic!("no layer {name:?}"));
        places
            .iter()
            .map(|place| [0, 1].map(|axis| (place[axis] - origin[axis]) / (far[axis] - origin[axis])))
            .collect()
    }

    /// The pixel at these shares of the frame of `panel`.
    pub fn color(&self, panel: usize, shares: Place) -> [u8; 3] {
        let [origin, far] = self.frame(panel);
        let page_width: f64 = attribute(&self.svg, "viewBox").unwrap().split(' ').nth(2).unwrap().parse().unwrap();
        let zoom = self.png.width as f64 / page_width;
        let [x, y] = [0, 1].map(|axis| (zoom * (origin[axis] + shares[axis] * (far[axis] - origin[axis]))) as usize);
        self.png.rgb[y * self.png.width + x]
    }

    #[track_caller]
    pub fn expect_color(&self, panel: usize, shares: Place, expected: [u8; 3]) {
        let found = self.color(panel, shares);
        assert!(
            found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) < 16),
            "{found:?} at {shares:?}, not {expected:?}"
        );
    }

    /// The lower left and the upper right corner.
    fn frame(&self, panel: usize) -> [Place; 2] {
        let corners = self.lines("frame").nth(panel).expect("so many panels");
        [corners[0], corners[2]]
    }

    fn lines(&self, name: &str) -> impl Iterator<Item = Vec<Place>> {
        let named =
            move |element: &&str| attribute(element, "aria-label") == Some(name) && element.contains(" stroke=");
        self.svg.lines().filter(named).map(|element| {
            let steps = attribute(element, "d").unwrap().replace("h.01", "").replace('M', " ");
            let numbers: Vec<f64> = steps.split_whitespace().map(|number| number.parse().unwrap()).collect();
            numbers.as_chunks().0.to_vec()
        })
    }
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

pub struct Pixels {
    pub width: usize,
    pub rgb: Vec<[u8; 3]>,
}

impl Pixels {
    pub fn new(file: &[u8]) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgb);
        Self { width: frame.width as usize, rgb: bytes.as_chunks().0.to_vec() }
    }
}
