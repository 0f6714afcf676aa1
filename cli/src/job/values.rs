//! The values of flags: numbers, axes, parameters and times.

use std::str::FromStr;
use std::time::{Duration, SystemTime};

use jiff::civil::{DateTime, Time};
use jiff::{SignedDuration, Timestamp, Zoned};
use sondage_learners::Axis;

use crate::formula::{Formula, Noise, is_name};
use crate::text;

type Parsed<T> = Result<T, String>;

/// `--var NAME=LO:HI[:log]`. The learner checks the bounds, since an integral's may be infinite or reversed.
#[derive(Clone, Debug)]
pub struct Var {
    pub name: String,
    pub axis: Axis,
}

impl FromStr for Var {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        const FORM: &str = "write NAME=LO:HI or NAME=LO:HI:log, such as x=-1:1";
        let (name, range) = named(text, FORM)?;
        let axis = match range.split(':').map(str::trim).collect::<Vec<_>>()[..] {
            [low, high] => Axis::linear(number(low)?, number(high)?),
            [low, high, scale] if scale.eq_ignore_ascii_case("log") => Axis::log(number(low)?, number(high)?),
            _ => return Err(FORM.to_owned()),
        };
        Ok(Self { name, axis })
    }
}

/// `--param NAME=A,B,..`.
#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    pub values: Vec<f64>,
}

impl FromStr for Param {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        let (name, list) = named(text, "write NAME=A or NAME=A,B,.., such as n=1,2,3")?;
        let values: Vec<f64> = list.split(',').map(finite).collect::<Parsed<_>>()?;
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(format!("{} is listed twice", pair[0])),
            None => Ok(Self { name, values }),
        }
    }
}

fn named<'a>(text: &'a str, form: &str) -> Parsed<(String, &'a str)> {
    match text.split_once('=').map(|(name, rest)| (name.trim(), rest)) {
        Some((name, rest)) if is_name(name) => Ok((name.to_owned(), rest)),
        Some((name, _)) => Err(format!("{name:?} is not a name; use letters, digits and _, and begin with a letter")),
        None => Err(form.to_owned()),
    }
}

/// The name of a column of values.
pub fn column(text: &str) -> Parsed<String> {
    match text.trim() {
        name if name.is_empty() || name.contains(char::is_control) => Err("expected a name on one line".to_owned()),
        name => Ok(name.to_owned()),
    }
}

/// A number, or a formula without variables such as `2*pi`.
fn number(text: &str) -> Parsed<f64> {
    let computed = || {
        let formula = Formula::new(text, &[]).ok().filter(|formula| !formula.is_random())?;
        Some(formula.evaluate(&[], &mut Noise::new(0, &[]), &mut Vec::new()))
    };
    let number = text::number(text.trim()).or_else(computed).filter(|number| !number.is_nan());
    number.ok_or_else(|| format!("{text:?} is not a number; write one such as 0.5, 1e-3 or 2*pi"))
}

fn number_that(text: &str, holds: impl Fn(f64) -> bool, expected: &str) -> Parsed<f64> {
    let number = number(text)?;
    if number.is_finite() && holds(number) { Ok(number) } else { Err(format!("expected {expected}")) }
}

pub fn finite(text: &str) -> Parsed<f64> {
    number_that(text, |_| true, "a finite number")
}

pub fn positive(text: &str) -> Parsed<f64> {
    number_that(text, |number| number > 0.0, "a finite number above 0")
}

pub fn not_negative(text: &str) -> Parsed<f64> {
    number_that(text, |number| number >= 0.0, "a finite number, 0 or more")
}

/// A whole number from 1 to `MOST`, which may be written as `1e6` or `20_000`.
pub fn count_up_to<const MOST: usize>(text: &str) -> Parsed<usize> {
    let fits = |number: f64| number.fract() == 0.0 && (1.0..=MOST as f64).contains(&number);
    number_that(&text.replace('_', ""), fits, &format!("a whole number from 1 to {MOST}")).map(|count| count as usize)
}

/// A count of points or cells, which are numbered in 31 bits.
pub fn count(text: &str) -> Parsed<usize> {
    count_up_to::<2_000_000_000>(text)
}

/// Seconds, a number with a unit, a sum such as `1h30m`, `H:MM:SS`, or `D-H:MM:SS` as in Slurm.
pub fn duration(text: &str) -> Parsed<Duration> {
    /// A century, which every clock can add to the present.
    const LONGEST: f64 = 3.2e9;
    let units = [("", 1.0), ("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86400.0)];
    let with_unit = |(unit, seconds)| Some(text.trim().strip_suffix::<&str>(unit)?.parse::<f64>().ok()? * seconds);
    let compound = || {
        let (days, rest) = text.split_once('-').filter(|_| text.contains(':')).unwrap_or(("0", text));
        Some(86400.0 * f64::from(days.parse::<u32>().ok()?) + rest.parse::<SignedDuration>().ok()?.as_secs_f64())
    };
    match units.into_iter().find_map(with_unit).or_else(compound) {
        Some(seconds) if seconds > 0.0 && seconds <= LONGEST => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected a positive duration of at most a century, such as 90s, 15m, 2h or 1:30:00".to_owned()),
    }
}

/// A time with a zone, a local date and time, the next time the local clock shows `HH:MM`, or Unix seconds.
pub fn moment(text: &str) -> Parsed<SystemTime> {
    let now = Zoned::now();
    let local = |time: DateTime| time.to_zoned(now.time_zone().clone()).ok().map(|zoned| zoned.timestamp());
    let next = |time: Time| {
        let day = if time > now.time() { now.date() } else { now.date().tomorrow().ok()? };
        local(day.to_datetime(time))
    };
    // Ten digits or more, as `date +%s` and Slurm give them: fewer would be a date or a time without its separators.
    let unix =
        || Timestamp::from_second(text.trim_start_matches('@').parse().ok().filter(|&s| s >= 1_000_000_000)?).ok();
    let moment = unix().or_else(|| text.parse().ok()).or_else(|| local(text.parse().ok()?));
    let moment = moment.or_else(|| next(text.parse().ok().filter(|_| text.contains(':'))?));
    moment.map(SystemTime::from).ok_or_else(|| {
        "expected a time such as 18:30, 2030-01-31T06:00, 2030-01-31T06:00:00Z or seconds since 1970".to_owned()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_may_be_formulas() {
        let var: Var = "θ = -pi:2*pi".parse().unwrap();
        assert_eq!((var.name.as_str(), var.axis), ("θ", Axis::linear(-std::f64::consts::PI, std::f64::consts::TAU)));
        assert_eq!("B=1d-3:inf:LOG".parse::<Var>().unwrap().axis, Axis::log(1e-3, f64::INFINITY));
        for bad in ["x", "x=1", "x=0:1:2", "2x=0:1", "x=nan:1", "x=0,5:1", "=0:1", "x=0:uniform()"] {
            assert!(bad.parse::<Var>().is_err(), "{bad}");
        }
        assert_eq!("a=0,1,-0".parse::<Param>().unwrap_err(), "-0 is listed twice");
    }

    #[test]
    fn counts_are_whole_and_bounded() {
        assert_eq!([count("1e6"), count("20_000")], [Ok(1_000_000), Ok(20_000)]);
        assert!(["0", "-1", "1.5", "1e30", "many"].iter().all(|text| count(text).is_err()));
    }

    #[test]
    fn durations_take_units() {
        let cases = [("90", 90.0), ("0.5s", 0.5), ("250ms", 0.25), ("15m", 900.0), ("1.5d", 129_600.0)];
        for (text, seconds) in
            cases.into_iter().chain([("1h30m", 5400.0), ("1:30:00", 5400.0), ("2-00:00:10", 172_810.0)])
        {
            assert_eq!(duration(text).unwrap().as_secs_f64(), seconds, "{text}");
        }
        assert!(["0s", "-1s", "nan", "infs", "1e300h", "soon"].iter().all(|text| duration(text).is_err()));
    }

    #[test]
    fn a_time_of_day_lies_ahead() {
        let fixed = Ok(SystemTime::UNIX_EPOCH + Duration::from_secs(1_893_456_000));
        assert!(
            ["2030-01-01T00:00:00Z", "2030-01-01T01:00+01:00", "1893456000"].iter().all(|text| moment(text) == fixed)
        );
        for text in ["00:00", "23:59:59"] {
            assert!(moment(text).unwrap().duration_since(SystemTime::now()).unwrap().as_secs() <= 25 * 3600);
        }
        assert!(moment("teatime").is_err());
    }
}
