//! Prints the accuracy of design centering on the regions of known volume, and fails if a promise is broken.
//!
//! Usage: `lp_accuracy [SEEDS [FIRST_SEED [PART_OF_A_NAME]]]`; by default 20 seeds from 0, on all regions.

#[path = "../../../learners/src/centering/tests/regions.rs"]
mod regions;

use std::error::Error;

use regions::{Region, median};
use sondage_learners::{Batch, CenteringLearner, CenteringOptions, CenteringReport, Learner, VolumeMethod};

fn run(region: &Region, method: VolumeMethod, seed: u64) -> Result<CenteringReport, Box<dyn Error>> {
    let options = CenteringOptions::default().with_max_evals(4000 * region.start.len()).with_trace(false);
    let mut learner = CenteringLearner::new(&region.start, options.with_seed(seed).with_volume(method))?;
    let mut batch = Batch::new();
    while learner.finished().is_none() {
        learner.ask(256, &mut batch);
        batch.iter().try_for_each(|point| learner.tell(point, &[f64::from(region.contains(point))]))?;
    }
    Ok(learner.report())
}

fn main() -> Result<(), Box<dyn Error>> {
    let argument = |place, default: &str| std::env::args().nth(place).unwrap_or(default.to_owned());
    let (count, first, part) =
        (argument(1, "20").parse::<u64>()?.max(1), argument(2, "0").parse::<u64>()?, argument(3, ""));
    let (mut reliable, mut held, mut far_off, mut flagged) = (0, 0, 0, 0);
    let mut broken = Vec::new();
    println!(
        "| region | volume error | limit | reliable | centre error | classic / truth | independent | classic centre error |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for region in Region::all().iter().filter(|region| region.id.contains(&part)) {
        let runs = |method| (first..first + count).map(|seed| run(region, method, seed)).collect::<Result<Vec<_>, _>>();
        let (importance, classic) = (runs(VolumeMethod::Importance)?, runs(VolumeMethod::Classic)?);
        let ratio = |report: &CenteringReport| (report.ln_volume - region.ln_volume).exp();
        let reliable_before = reliable;
        for report in &importance {
            let holds =
                report.volume_interval.is_some_and(|[low, high]| (low..=high).contains(&region.ln_volume.exp()));
            let is_far_off = !(0.8..=1.2).contains(&ratio(report));
            reliable += usize::from(report.reliable);
            held += usize::from(report.reliable && holds);
            far_off += usize::from(is_far_off);
            flagged += usize::from(is_far_off && !report.reliable);
        }
        let error = median(importance.iter().map(|report| (ratio(report) - 1.0).abs()));
        let classic_ratio = median(classic.iter().map(ratio));
        let [center, classic_center] =
            [&importance, &classic].map(|runs| median(runs.iter().map(|run| region.distance(&run.center))));
        let limit = region.error_limit().map_or(String::new(), |limit| format!("{}%", 100.0 * limit));
        println!(
            "| {} | {:.2}% | {limit} | {} | {center:.3} | {classic_ratio:.3} | {} | {classic_center:.3} |",
            region.id,
            100.0 * error,
            reliable - reliable_before,
            region.classic_ratio,
        );
        if region.error_limit().is_some_and(|limit| error > limit) {
            broken.push(format!("the volume of {}", region.id));
        }
        if region.start.len() <= 10 && (classic_ratio / region.classic_ratio - 1.0).abs() > 0.03 {
            broken.push(format!("the classic ratio of {}", region.id));
        }
    }
    println!("\n{held} of {reliable} reliable runs hold the truth in their interval.");
    println!("{flagged} of {far_off} runs that err by over 20% are marked unreliable.");
    broken.extend((10 * held < 9 * reliable).then(|| "the share of intervals that hold".to_owned()));
    broken.extend((20 * flagged < 19 * far_off).then(|| "the share of flagged runs".to_owned()));
    if broken.is_empty() { Ok(()) } else { Err(format!("out of bounds: {}", broken.join(", ")).into()) }
}
