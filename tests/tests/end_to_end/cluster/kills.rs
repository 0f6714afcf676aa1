//! SIGKILL at random moments. `SONDAGE_KILLS=200` runs the long version.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::*;

/// The number of ranks and the victim: a plain process, rank 0, a worker rank.
const VICTIMS: [(usize, usize); 3] = [(0, 0), (2, 0), (2, 1)];
const IN_FLIGHT: usize = 4;

/// The share of each of the two tests.
fn kills() -> usize {
    std::env::var("SONDAGE_KILLS").map_or(12, |kills| kills.parse().expect("SONDAGE_KILLS is a number")) / 2
}

/// Starts a job, and gives the process id of `rank`.
fn start_with_victim(sandbox: &Sandbox, (ranks, rank): (usize, usize), arguments: &str) -> (Running, i32) {
    let job = start(sandbox, ranks, arguments);
    (job, pid(sandbox, rank))
}

#[test]
fn a_kill_loses_only_the_points_in_flight() {
    let (sandbox, mut random) = (sandbox(), Xoshiro256PlusPlus::seed_from_u64(1));
    let job = format!("{JOB} --threads 2 --in-flight {IN_FLIGHT}");
    sandbox.run(&format!("{job} --points 10")).ok();
    let mut rows = stored_rows(&sandbox);
    for victim in VICTIMS.into_iter().cycle().take(kills()) {
        sandbox.write("calls", "");
        let lock = || fs::read(sandbox.path("run.h5.lock")).ok();
        let old_lock = lock();
        let (running, pid) = start_with_victim(&sandbox, victim, &format!("{job} --points 1000000"));
        // One kill in five comes while the run starts, once it has its lock.
        if random.next_u32() % 5 > 0 {
            wait_for_calls(&sandbox, 1);
        } else {
            wait_until("the run has its lock", || lock() != old_lock);
        }
        std::thread::sleep(Duration::from_micros(u64::from(random.next_u32() % 100_000)));
        Running::send(pid, libc::SIGKILL);
        wait_for_ranks_to_end(&sandbox, victim.0, running);

        let known = std::mem::replace(&mut rows, stored_rows(&sandbox));
        assert!(rows.starts_with(&known) && rows.iter().all(|row| row[2] == row[0]));
        let new: HashSet<_> = rows[known.len()..].iter().map(|row| [row[0].to_bits(), row[1].to_bits()]).collect();
        let called = calls(&sandbox);
        assert!(new.iter().all(|point| called.iter().any(|call| call.0 == *point)));
        assert!(called.len() <= new.len() + IN_FLIGHT, "{} calls for {} results", called.len(), new.len());
        assert!(sandbox.checkpoint("run.h5").points.len() <= rows.len());
    }
    let summary = sandbox.run(&format!("{job} --points {}", rows.len() + 5)).ok().json();
    assert_eq!((summary["evaluated"].as_u64(), checkpoint_files(&sandbox)), (Some(5), vec!["run.h5".to_owned()]));
}

#[test]
fn a_kill_during_a_save_leaves_a_whole_file() {
    let (sandbox, mut random) = (sandbox(), Xoshiro256PlusPlus::seed_from_u64(2));
    // Wide rows make a save long and the rest short.
    let job = format!("sample {} --var x=0:1 --loss uniform --out run.h5 --json --quiet", "--expr x+x ".repeat(40));
    sandbox.run(&format!("{job} --points 5000")).ok();
    let (draft, mut known, mut drafts_left) = (sandbox.path("run.h5.tmp"), 5000, 0);
    for victim in VICTIMS.into_iter().cycle().take(kills()) {
        let _ = fs::remove_file(&draft);
        let (mut running, pid) = start_with_victim(&sandbox, victim, &format!("{job} --points {}", known + 20));
        // A run saves as it starts and as it ends.
        let mut wait_for = |exists| {
            while draft.exists() != exists && !running.has_ended() {
                std::thread::sleep(Duration::from_micros(50));
            }
        };
        let is_last_save = random.next_u32() % 2 == 0;
        [true, false, true].into_iter().take(if is_last_save { 3 } else { 1 }).for_each(&mut wait_for);
        let moment = Instant::now() + Duration::from_micros(u64::from(random.next_u32() % 1000));
        while Instant::now() < moment {}
        if !running.has_ended() {
            Running::send(pid, libc::SIGKILL);
        }
        wait_for_ranks_to_end(&sandbox, victim.0, running);
        drafts_left += usize::from(draft.exists());

        let rows = stored_rows(&sandbox);
        assert!(rows.len() >= known + if is_last_save { 20 } else { 0 });
        assert!(rows.iter().all(|row| row[1..] == [2.0 * row[0]; 40]));
        sandbox.python(&format!(
            "import h5py\nf = h5py.File('run.h5')\nx, y = f['points'][:], f['values'][:]\n\
             assert 5000 <= len(x) <= {} and (y == 2 * x).all()",
            rows.len()
        ));
        known = rows.len();
    }
    println!("{drafts_left} of {} kills cut a save short", kills());
    assert_eq!(sandbox.run(&format!("{job} --points {}", known + 1)).ok().json()["evaluated"], 1);
    assert_eq!(checkpoint_files(&sandbox), ["run.h5"]);
}
