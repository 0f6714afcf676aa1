//! `sondage sample`, the main job.

use std::collections::HashSet;

use sondage_tests::{Checkpoint, Sandbox};

const RING: &str = "sample --expr 'x + exp(-(x^2+y^2-0.75^2)^2/0.2^4)' --var x=-1:1 --var y=-1:1";

fn ring(p: &[f64]) -> f64 {
    p[0] + (-(p[0] * p[0] + p[1] * p[1] - 0.5625).powi(2) / 0.0016).exp()
}

/// Checks for `count` distinct points within `bounds`, each with its true value.
#[track_caller]
fn check(file: &Checkpoint, count: usize, bounds: (f64, f64), truth: impl Fn(&[f64]) -> f64) {
    let bits = |point: &Vec<f64>| point.iter().map(|x| (x + 0.0).to_bits()).collect::<Vec<_>>();
    assert_eq!([file.points.len(), file.points.iter().map(bits).collect::<HashSet<_>>().len()], [count; 2]);
    for (point, value) in file.points.iter().zip(&file.values) {
        assert!(point.iter().all(|x| (bounds.0..=bounds.1).contains(x)), "{point:?}");
        assert!((value[0] - truth(point)).abs() < 1e-12, "{point:?}: {value:?}");
    }
}

#[test]
fn the_ring_runs_on_two_ranks_into_hdf5() {
    let here = Sandbox::new();
    let summary = here.mpirun(2, &format!("{RING} --points 200000 --out ring.h5 --json")).ok().json();
    assert_eq!((&summary["stop"], &summary["ranks"]), (&"points".into(), &2.into()));
    assert_eq!((&summary["points"], &summary["evaluated"]), (&200_000.into(), &200_000.into()));
    for key in ["failed", "non_finite", "loss", "seconds", "overhead", "estimated_error"] {
        assert!(summary[key].is_number(), "{key} in {summary}");
    }
    #[cfg(target_arch = "x86_64")]
    assert_eq!(summary["simd"] != "scalar", is_x86_feature_detected!("avx2"));
    let file = here.checkpoint("ring.h5");
    check(&file, 200_000, (-1.0, 1.0), ring);
    // This band around the ring is a fifth of the square.
    let on_ring = file.points.iter().filter(|p| (p[0].hypot(p[1]) - 0.75).abs() < 0.085).count();
    assert!(on_ring > 140_000, "{on_ring}");
}

#[test]
fn one_two_and_four_dimensions_run_on_any_number_of_ranks() {
    let four = "sample --expr 'sin(3*x*y) + z*w^2' --var x=-1:1 --var y=-1:1 --var z=-1:1 --var w=-1:1";
    type Truth = fn(&[f64]) -> f64;
    let jobs: [(&str, usize, Truth); 3] = [
        ("sample --expr 'tanh(30*x) - x^2' --var x=-1:1", 5000, |p| (30.0 * p[0]).tanh() - p[0] * p[0]),
        (RING, 2000, ring),
        (four, 500, |p| (3.0 * p[0] * p[1]).sin() + p[2] * p[3] * p[3]),
    ];
    for ranks in [1, 2, 5] {
        for (job, points, truth) in jobs {
            let here = Sandbox::new();
            let summary = here.mpirun(ranks, &format!("{job} --points {points} --out f.h5 --json")).ok().json();
            assert_eq!(summary["ranks"], ranks);
            check(&here.checkpoint("f.h5"), points, (-1.0, 1.0), truth);
        }
    }
}

#[test]
fn the_same_command_resumes_and_a_higher_budget_continues() {
    let here = Sandbox::new();
    let run =
        |points| here.run(&format!("{RING} --points {points} --out f.h5 --json")).ok().json()["evaluated"].clone();
    assert_eq!(run(500), 500);
    let first = here.checkpoint("f.h5");
    assert_eq!([run(500), run(100), run(800)], [0, 0, 300]);
    let second = here.checkpoint("f.h5");
    assert_eq!(second.points[..500], first.points);
    check(&second, 800, (-1.0, 1.0), ring);
}

#[test]
fn a_damaged_file_or_one_of_another_problem_is_refused_and_kept() {
    let here = Sandbox::new();
    here.run("sample --expr 'a*x' --var x=0:1 --param a=2 --points 50 --out line.h5").ok();
    let whole = here.read("line.h5");
    let others = [
        "sample --expr 'a*x' --var x=0:0.5 --param a=2",
        "sample --expr 'a+x' --var x=0:1 --param a=2",
        "sample --expr 'a*x' --var x=0:1 --param a=3",
        "sample --expr 'a*x' --var x=0:1 --var a=0:2",
        "integrate --expr 'a*x' --var x=0:1 --param a=2",
    ];
    for other in others {
        here.run(&format!("{other} --points 99 --out line.h5")).expect_status(2).expect_message(&["line.h5"]);
        assert_eq!(here.read("line.h5"), whole, "{other}");
    }
    for damaged in [&whole[..whole.len() / 2], b"notes".as_slice()] {
        here.write("cut.h5", damaged);
        let refusal = here.run("sample --expr 'a*x' --var x=0:1 --param a=2 --points 99 --out cut.h5");
        refusal.expect_status(2).expect_message(&["cut.h5"]);
        assert_eq!(here.read("cut.h5"), damaged);
    }
}

#[test]
fn an_error_goal_stops_near_the_true_error() {
    let here = Sandbox::new();
    let summary = here.run("sample --expr 'sin(9*x)' --var x=0:1 --error 1e-4 --out f.h5 --json").ok().json();
    assert_eq!(summary["stop"], "converged");
    assert!(summary["estimated_error"].as_f64().unwrap() <= 1e-4);
    let rms = here.python(
        "import h5py, numpy as n\nx = n.sort(h5py.File('f.h5')['points'][:, 0]); t = n.linspace(0, 1, 20001)\n\
         print(n.sqrt(n.mean((n.interp(t, x, n.sin(9*x)) - n.sin(9*t))**2)) / 2)",
    );
    assert!((1e-5..3e-4).contains(&rms.json().as_f64().unwrap()), "{rms:?}");
}

#[test]
fn a_goal_that_the_spacing_forbids_ends_with_status_3() {
    let here = Sandbox::new();
    let job = "sample --expr x^2 --var x=0:1 --min-spacing 0.01 --json";
    let summary = here.run(&format!("{job} --points 1000")).expect_status(3).json();
    assert_eq!(summary["stop"], "exhausted");
    assert!(summary["points"].as_u64().unwrap() <= 101);
    assert_eq!(here.run(job).ok().json()["stop"], "exhausted");
}

#[test]
fn columns_are_named_and_stored_values_do_not_steer() {
    let here = Sandbox::new();
    let job = "sample --expr 'log(B)*T' --var T=1:3 --var B=1e-3:10:log --points 200 --deterministic";
    here.run(&format!("{job} --out plain.h5")).ok();
    here.run(&format!("{job} --expr 'sin(99*T)' --outputs M --store noise --out both.h5")).ok();
    let (plain, both) = (here.checkpoint("plain.h5"), here.checkpoint("both.h5"));
    assert_eq!(plain.points, both.points);
    assert!(both.points.iter().zip(&both.values).all(|(p, v)| (v[1] - (99.0 * p[0]).sin()).abs() < 1e-12));
    assert!(plain.points.iter().filter(|p| p[1] < 0.1).count() > 60, "half of a log axis lies below 0.1");
    let names = here.python(
        "import h5py, json\nf = h5py.File('both.h5')\nassert {'format_version', 'learner', 'job'} <= set(f.attrs)\n\
         print(json.dumps([list(f[key].attrs['columns']) for key in ('points', 'values')]))",
    );
    assert_eq!(names.json(), serde_json::json!([["T", "B"], ["M", "noise"]]));
}

#[test]
fn a_hull_bounds_the_sample_and_imported_points_are_kept() {
    let here = Sandbox::new();
    here.write("hull.csv", "x,y\n0,0\n1,0\n0,1\n");
    here.write("known.csv", "y,x,f\n0.25,0.5,0.125\n0.3,0.1,0.03\n");
    let job = "sample --expr x*y --hull hull.csv --import known.csv --points 150 --out f.h5 --json";
    assert_eq!(here.run(job).ok().json()["evaluated"], 148);
    assert_eq!(here.run(job).ok().json()["evaluated"], 0);
    let file = here.checkpoint("f.h5");
    check(&file, 150, (0.0, 1.0), |p| p[0] * p[1]);
    assert_eq!(file.points[..2], [[0.5, 0.25], [0.1, 0.3]]);
    assert!(file.points.iter().all(|p| p[0] + p[1] <= 1.0 + 1e-15));
}

#[test]
fn every_loss_runs_in_its_dimensions() {
    let here = Sandbox::new();
    let line =
        ["error", "uniform", "arc-length", "abs-min-log", "triangle", "curvature", "resolution:min=1e-4,max=0.1"];
    let plane = ["deviation", "minimize-triangle-surface", "thresholded:lower=0.2,upper=0.8", "resolution:max=0.2"];
    let any = ["error", "uniform", "surface", "std", "triangle", "curvature:exploration=0.5", "surface --anisotropic"];
    for (vars, losses) in [("", &line[..]), ("--var y=0:1", &plane), ("--var y=0:1 --var z=0:1", &any)] {
        for loss in losses {
            let job = format!("sample --expr 'exp(-9*x^2)' --var x=0:1 {vars} --loss {loss} --points 120 --json");
            assert_eq!(here.run(&job).ok().json()["points"], 120, "{job}");
        }
    }
}

#[test]
fn goals_end_for_a_true_reason() {
    let here = Sandbox::new();
    let points = |job: &str| here.run(&format!("sample {job} --json")).ok().json()["points"].as_u64().unwrap();
    let ring = "--expr 'x + exp(-(x^2+y^2-0.75^2)^2/0.2^4)' --var x=-1:1 --var y=-1:1";
    assert!((500..10_000).contains(&points(&format!("{ring} --loss-goal 0.01"))));
    assert!((50..1000).contains(&points("--expr 'x + 1e-4/(1e-4 + (x-0.3)^2)' --var x=-1:1 --loss-goal 0.01")));
    // A straight line with a narrow peak, a constant with rounding errors, and a child without a value.
    points("--expr 'x + exp(-((x-0.64)/0.001)^2)' --var x=0:1 --error 1e-7 --out peak.h5");
    assert!(here.checkpoint("peak.h5").values.iter().any(|value| value[0] > 1.63));
    assert!(points("--expr 'sin(x)^2 + cos(x)^2' --var x=0:10 --error 1e-4") < 200);
    assert!(points("--expr 'sin(x)^2 + cos(x)^2' --var x=0:1 --var y=0:1 --error 1e-3") < 1000);
    assert!(points("--expr 'sqrt(a - x^2)' --param a=-1,1 --var x=-1:1 --error 1e-3") < 100_000);
    for job in
        ["sample --error 0.01", "sample --loss-goal 0.01", "sample --var y=0:1 --error 0.01", "average --rtol 0.1"]
    {
        here.run(&format!("{job} --expr nan --var x=0:1")).expect_status(1).expect_message(&["none of", "is finite"]);
    }
}
