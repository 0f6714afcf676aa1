//! Keeps a pole from setting the scale of the values.
//!
//! Beside a pole the range is as large as the closest sample makes it, and the squared error has no finite integral, so
//! a loss that follows it would spend everything there. Once a pole shows, errors are measured against the *core*
//! range that most of the axis keeps to, and count for less the further the values lie outside it.

use super::NONE;
use super::chain::Chain;
use super::scale::Scale;

/// An extreme value on a slope of this many ranges for the length of the axis is a pole or a jump: the top of a
/// smooth peak flattens out.
const STEEP: f64 = 1e6;
/// It is a pole if the range is also this many times the core.
const TALL: f64 = 64.0;
/// The axis is cut into bins, and the core leaves out the most extreme quarter of them on each side.
const BINS: usize = 64;

/// Watches each component for poles. What it finds depends on the data alone, and not on its order.
#[derive(Clone, Debug)]
pub(super) struct Poles {
    components: Vec<Watch>,
}

#[derive(Clone, Debug)]
struct Watch {
    /// The nodes of the lowest and the highest value.
    extremes: [u32; 2],
    bins: Option<Box<Bins>>,
    core: Option<[f64; 2]>,
}

/// The lowest value in each bin, and the negative of the highest.
#[derive(Clone, Debug)]
struct Bins {
    sides: [[f64; BINS]; 2],
    core: Option<[f64; 2]>,
}

impl Bins {
    fn include(&mut self, chain: &Chain, node: u32, y: f64) {
        let bin = ((chain.ruler.axis.to_unit(chain[node].x) * BINS as f64) as usize).min(BINS - 1);
        for (side, signed) in self.sides.iter_mut().zip([y, -y]) {
            if y.is_finite() && signed < side[bin] {
                side[bin] = signed;
                self.core = None;
            }
        }
    }

    /// Empty, with its ends reversed, while too few bins have a value.
    fn core(&mut self) -> [f64; 2] {
        let quartile = |mut side: [f64; BINS]| {
            let filled = side.iter().filter(|y| y.is_finite()).count();
            *side.select_nth_unstable_by(filled / 4, f64::total_cmp).1
        };
        *self.core.get_or_insert_with(|| [quartile(self.sides[0]), -quartile(self.sides[1])])
    }
}

impl Poles {
    /// Watches the first `components`, which may be none.
    pub fn new(components: usize) -> Self {
        Self { components: vec![Watch { extremes: [NONE; 2], bins: None, core: None }; components] }
    }

    /// Takes note of a node's value.
    #[inline]
    pub fn include(&mut self, chain: &Chain, node: u32) {
        for (component, watch) in self.components.iter_mut().enumerate() {
            let y = chain.component(node, component);
            for (extreme, sign) in watch.extremes.iter_mut().zip([1.0, -1.0]) {
                let key = |node| (sign * chain.component(node, component), chain[node].x);
                if y.is_finite() && (*extreme == NONE || key(node) < key(*extreme)) {
                    *extreme = node;
                }
            }
            if let Some(bins) = &mut watch.bins {
                bins.include(chain, node, y);
            }
        }
    }

    /// Looks for poles, and says whether any core has changed.
    #[inline]
    pub fn update(&mut self, chain: &Chain, scale: &Scale) -> bool {
        let mut changed = false;
        for (component, watch) in self.components.iter_mut().enumerate() {
            let factor = scale.factors[component].coarse * scale.factors[component].fine;
            let is_steep = |left: u32| {
                left != NONE && chain[left].next != NONE && {
                    let rise = chain.component(chain[left].next, component) - chain.component(left, component);
                    rise.is_finite() && rise.abs() * factor > STEEP * chain[left].width
                }
            };
            let steep =
                watch.extremes.iter().any(|&top| top != NONE && (is_steep(top) || is_steep(chain[top].previous)));
            let core = steep.then(|| watch.bins.get_or_insert_with(|| fill_bins(chain, component)).core());
            let core = core.filter(|[low, high]| low < high && (high - low) * factor * TALL < 1.0);
            changed |= std::mem::replace(&mut watch.core, core) != core;
        }
        changed
    }

    /// Whether a component has a pole.
    pub fn found(&self, component: usize) -> bool {
        self.components.get(component).is_some_and(|watch| watch.core.is_some())
    }

    /// For a component with a pole, the factor for an interval with these values at its ends.
    #[inline]
    pub fn factor(&self, component: usize, [left, right]: [f64; 2]) -> Option<f64> {
        let [low, high] = self.components.get(component)?.core?;
        let widened = high.max(left).max(right) - low.min(left).min(right);
        // With the root, the points near 1/x thin out as x^-0.6, so a sixth of them lie within 1% of it.
        Some(((high - low) / widened).sqrt() / widened)
    }
}

#[cold]
fn fill_bins(chain: &Chain, component: usize) -> Box<Bins> {
    let mut bins = Box::new(Bins { sides: [[f64::INFINITY; BINS]; 2], core: None });
    (0..chain.len() as u32).for_each(|node| bins.include(chain, node, chain.component(node, component)));
    bins
}
