//! The regions of known volume. The program that prints the accuracy table includes this file too.

use std::f64::consts::PI;

use serde_json::Value;

#[derive(Clone)]
pub struct Region {
    pub id: String,
    pub start: Vec<f64>,
    pub ln_volume: f64,
    /// The median of estimate / truth that the published method gives.
    pub classic_ratio: f64,
    centroid: Vec<f64>,
    /// The exponent and the semi-axes, if it is an Lp-ball.
    ball: Option<(f64, Vec<f64>)>,
    /// An orthogonal matrix, by rows, that takes a point to the axes of the ball.
    turn: Option<Vec<f64>>,
}

impl Region {
    pub fn all() -> Vec<Self> {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/reference/lp-regions.json");
        let file: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        let list = |value: &Value| value.as_array().map(|list| list.iter().filter_map(Value::as_f64).collect());
        let regions = file["regions"].as_array().unwrap().iter().map(|region| Self {
            id: region["id"].as_str().unwrap().to_owned(),
            start: list(&region["start"]).unwrap(),
            ln_volume: region["ln_volume"].as_f64().unwrap(),
            classic_ratio: region["classic_ratio"].as_f64().unwrap(),
            centroid: list(&region["centre"]).unwrap(),
            ball: list(&region["semi_axes"]).map(|axes| (region["p"].as_f64().unwrap_or(f64::INFINITY), axes)),
            turn: None,
        });
        let mut regions: Vec<Self> = regions.collect();
        let cornered = regions
            .iter()
            .filter(|region| ["stretched_p1_", "stretched_pinf_"].iter().any(|id| region.id.starts_with(id)));
        regions.extend(cornered.filter(|region| region.start.len() >= 10).map(Self::turned).collect::<Vec<_>>());
        regions
    }

    /// The same ball with its axes along the basis of the cosine transform, where none is near a coordinate axis.
    fn turned(&self) -> Self {
        let n = self.start.len();
        let entry =
            |i: usize, j: usize| (2.0 / n as f64).sqrt() * (PI * (i as f64 + 0.5) * (j as f64 + 0.5) / n as f64).cos();
        let start = (0..n).map(|j| (0..n).map(|i| entry(i, j) * self.start[i]).sum()).collect();
        let turn = Some((0..n * n).map(|at| entry(at / n, at % n)).collect());
        Self { id: self.id.replace("stretched", "turned"), start, turn, ..self.clone() }
    }

    pub fn contains(&self, point: &[f64]) -> bool {
        if self.ball.is_some() {
            return self.distance(point) <= 1.0;
        }
        let (x, y) = (point[0], point[1]);
        let outside = |u: f64, v: f64| u * u + v * v > 1.0;
        match self.id.as_str() {
            "storn" => (0.0..=10.0).contains(&x) && y.abs() <= if x < 5.0 { 0.1 } else { 10.0 },
            "handle" => x.powi(6) + y.powi(6) - 1.925 * (x * y).powi(3) < 1.0,
            "folium" => (x * x + y * y).powi(3) <= 4.0 * x * x * y * y,
            "pacman" => !outside(x, y) && outside((x - 0.3) / 0.75, y / 0.3),
            "star" => {
                let bites = [(x, y), (y, x)].map(|(u, v)| outside((u.abs() - 1.35) / 0.99, v / 0.9));
                !outside(x / 2.0, y / 2.0) && bites == [true; 2]
            }
            _ => point.iter().all(|&x| x >= 0.0) && point.iter().sum::<f64>() <= 1.0,
        }
    }

    /// From the centroid: for an Lp-ball in its own norm, so that its boundary is at 1, and else Euclidean.
    pub fn distance(&self, point: &[f64]) -> f64 {
        let Some((p, axes)) = &self.ball else {
            return point.iter().zip(&self.centroid).map(|(x, c)| (x - c) * (x - c)).sum::<f64>().sqrt();
        };
        let along = |i: usize| {
            self.turn
                .as_ref()
                .map_or(point[i], |turn| turn[i * point.len()..].iter().zip(point).map(|(t, x)| t * x).sum())
        };
        let scaled = axes.iter().enumerate().map(|(i, axis)| (along(i) / axis).abs());
        match *p {
            0.5 => scaled.map(f64::sqrt).sum::<f64>().powi(2),
            1.0 => scaled.sum(),
            2.0 => scaled.map(|x| x * x).sum::<f64>().sqrt(),
            _ => scaled.fold(0.0, f64::max),
        }
    }

    /// The most that the median error of the volume may be at 4000 n calls, where that is promised.
    pub fn error_limit(&self) -> Option<f64> {
        match (self.id.as_str(), self.ball.as_ref().map(|ball| ball.0), self.start.len()) {
            ("storn" | "handle" | "pacman", ..) => Some(0.025),
            ("folium", ..) => Some(0.05),
            ("star", ..) => Some(0.15),
            (_, None | Some(0.5), _) => None,
            _ if self.turn.is_some() => None,
            (_, Some(2.0), _) => Some(0.01),
            (.., ..=10) => Some(0.04),
            (_, Some(1.0), _) => Some(0.06),
            _ => Some(0.12),
        }
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    0.5 * (values[(values.len() - 1) / 2] + values[values.len() / 2])
}
