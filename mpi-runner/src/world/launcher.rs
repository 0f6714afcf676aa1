//! What the environment says about how this process was started.

/// The variables in which launchers give the number of ranks and this one's: Open MPI; MPICH, Intel MPI and others
/// that speak PMI; MVAPICH; Slurm's `srun`. Slurm comes last since `mpirun` may run within a step of its own.
const LAUNCHERS: [(&str, &str); 4] = [
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("PMI_SIZE", "PMI_RANK"),
    ("MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
];

/// This process as one of several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Launch {
    pub rank: usize,
    /// PMIx does not say.
    pub ranks: Option<usize>,
}

/// Gives `None` if the process is on its own.
pub(super) fn detect(variable: impl Fn(&str) -> Option<String>) -> Option<Launch> {
    if variable("SONDAGE_MPI").is_some_and(|value| value == "off") {
        return None;
    }
    let number = |name| variable(name)?.trim().parse::<usize>().ok();
    // `srun --pty` starts one shell, however many tasks it reserves.
    let launchers = &LAUNCHERS[..LAUNCHERS.len() - usize::from(variable("SLURM_PTY_PORT").is_some())];
    match launchers.iter().find_map(|&(ranks, rank)| Some((number(ranks)?, number(rank).unwrap_or(0)))) {
        Some((ranks, rank)) => (ranks > 1).then_some(Launch { rank, ranks: Some(ranks) }),
        None => number("PMIX_RANK").map(|rank| Launch { rank, ranks: None }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn launch(variables: &str) -> Option<(usize, Option<usize>)> {
        let lookup = |name: &str| variables.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        detect(|name| lookup(name).map(str::to_owned)).map(|launch| (launch.rank, launch.ranks))
    }

    #[test]
    fn each_launcher_is_recognised() {
        assert_eq!(launch("OMPI_COMM_WORLD_SIZE=5 OMPI_COMM_WORLD_RANK=3 PMIX_RANK=3"), Some((3, Some(5))));
        assert_eq!(launch("PMI_SIZE=2 PMI_RANK=1 SLURM_STEP_NUM_TASKS=1 SLURM_PROCID=0"), Some((1, Some(2))));
        assert_eq!(launch("SLURM_STEP_NUM_TASKS=64 SLURM_PROCID=9"), Some((9, Some(64))));
        assert_eq!(launch("PMIX_RANK=4"), Some((4, None)));
    }

    #[test]
    fn a_process_on_its_own_is_not_a_rank() {
        assert_eq!(launch(""), None);
        assert_eq!(launch("OMPI_COMM_WORLD_SIZE=1 OMPI_COMM_WORLD_RANK=0 PMIX_RANK=0"), None);
        assert_eq!(launch("SLURM_NTASKS=64 SLURM_PROCID=0"), None, "a batch script");
        assert_eq!(launch("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 SLURM_PTY_PORT=40000"), None, "an interactive shell");
        assert_eq!(launch("PMI_SIZE=2 PMI_RANK=1 SONDAGE_MPI=off"), None);
    }
}
