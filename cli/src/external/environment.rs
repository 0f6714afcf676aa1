//! Hiding our own MPI launcher from the programs that we start.
//!
//! A program that inherits a rank's variables takes itself for that rank, and dies in `MPI_Init`. The user's own
//! settings look alike, and a nested `mpirun` needs them, so they stay.

use std::env;
use std::ffi::OsString;

/// How the names begin that Open MPI, PMIx, MPICH's Hydra, Intel MPI and `srun` give to a rank.
const OF_LAUNCHERS: [&str; 21] = [
    "OMPI_",
    "PMIX_",
    "PMI_",
    "PRTE_LAUNCHED",
    "HYDI_",
    "MPI_LOCALNRANKS",
    "MPI_LOCALRANKID",
    "MPIR_CVAR_CH3_INTERFACE_HOSTNAME",
    "I_MPI_HYDRA_UUID",
    "SLURM_PROCID",
    "SLURM_LOCALID",
    "SLURM_STEP",
    "OMPI_MCA_ess",
    "OMPI_MCA_orte_",
    "OMPI_MCA_pmix",
    "OMPI_MCA_initial_wdir",
    "OMPI_MCA_shmem_RUNTIME_QUERY_hint",
    "OMPI_MCA_mpi_oversubscribe",
    "OMPI_MCA_num_procs",
    "OMPI_MCA_cpu_type",
    "OMPI_MCA_PREFIXES",
];

/// How the user's settings begin. Where both lists match, the longer beginning decides.
const OF_USERS: [&str; 12] = [
    "OMPI_ALLOW_RUN_AS_ROOT",
    "OMPI_CC",
    "OMPI_CXX",
    "OMPI_FC",
    "OMPI_MCA_",
    "OMPI_MCA_orte_base_help_aggregate",
    "OMPI_MCA_orte_default_hostfile",
    "OMPI_MCA_orte_keep_fqdn_hostnames",
    "OMPI_MCA_orte_launch_agent",
    "OMPI_MCA_orte_tmpdir_base",
    "PMIX_INSTALL_PREFIX",
    "PMIX_MCA_",
];

fn is_of_launcher(name: &str) -> bool {
    let longest =
        |starts: &[&str]| starts.iter().filter(|start| name.starts_with(**start)).map(|start| start.len()).max();
    longest(&OF_LAUNCHERS) > longest(&OF_USERS)
}

/// The variables of this process that a child must not see.
pub(super) fn launcher_variables() -> Vec<OsString> {
    env::vars_os().map(|(name, _)| name).filter(|name| name.to_str().is_some_and(is_of_launcher)).collect()
}

/// Whether this process may give advice. Rank 0 may evaluate nothing, and a thousand ranks would all say the same.
pub(super) fn may_advise() -> bool {
    let ranks = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];
    ranks.iter().find_map(|name| env::var(name).ok()?.parse::<u32>().ok()).is_none_or(|rank| rank <= 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ranks_variables_go_and_the_users_settings_stay() {
        for name in ["OMPI_COMM_WORLD_RANK", "OMPI_MCA_ess_base_jobid", "OMPI_MCA_orte_hnp_uri", "PMIX_RANK", "PMI_FD"]
        {
            assert!(is_of_launcher(name), "{name}");
        }
        for name in [
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
            "OMPI_MCA_btl",
            "OMPI_MCA_orte_tmpdir_base",
            "PMIX_MCA_gds",
            "SLURM_JOB_ID",
            "PATH",
        ] {
            assert!(!is_of_launcher(name), "{name}");
        }
    }
}
