//! The five kinds of job.

/// What a job computes. Each is a command of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Sample,
    Integrate,
    Average,
    Sweep,
    Center,
}

impl Task {
    pub const ALL: [Self; 5] = [Self::Sample, Self::Integrate, Self::Average, Self::Sweep, Self::Center];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sample => "sample",
            Self::Integrate => "integrate",
            Self::Average => "average",
            Self::Sweep => "sweep",
            Self::Center => "center",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|task| task.name() == name)
    }

    /// Whether `--flag` has a meaning for this task.
    pub fn takes(self, flag: &str) -> bool {
        use Task::{Average, Center, Integrate, Sample, Sweep};
        match flag {
            "var" => matches!(self, Sample | Integrate | Average),
            "loss" | "loss-goal" | "min-spacing" | "max-spacing" => matches!(self, Sample | Average),
            "error" | "hull" | "import" | "anisotropic" | "max-cells" => self == Sample,
            "rtol" | "atol" => matches!(self, Integrate | Average),
            "break" => self == Integrate,
            "min-samples" | "max-samples" => self == Average,
            "table" => self == Sweep,
            "start" | "options" | "volume" | "population" => self == Center,
            _ => true,
        }
    }

    pub fn about(self) -> &'static str {
        match self {
            Self::Sample => "Sample a function of 1 to 8 variables where it tells the most",
            Self::Integrate => "Integrate a function of one variable",
            Self::Average => "Average a noisy function over seeds, or find its mean curve",
            Self::Sweep => "Evaluate a function on each row of a table",
            Self::Center => "Find the most robust design, and the volume of the feasible region",
        }
    }

    pub fn examples(self) -> &'static str {
        match self {
            Self::Sample => {
                "Examples:
  sondage sample --expr 'sin(5*x)*exp(-y^2)' --var x=-1:1 --var y=-2:2 --points 2000 --out wave.h5
  mpirun -n 64 sondage sample --worker 'python3 model.py' --var T=1:300 --var B=1e-3:10:log \\
      --error 1e-3 --out phases.h5"
            }
            Self::Integrate => {
                "Examples:
  sondage integrate --expr 'floor(exp(x))' --var x=0:3 --rtol 1e-10
  sondage integrate --expr 'exp(-x^2)/sqrt(abs(x))' --var x=-inf:inf --break 0 --rtol 1e-6"
            }
            Self::Average => {
                "Examples:
  sondage average --command './simulate --seed {seed}' --rtol 0.01
  sondage average --expr 'x^3 - x + 0.1*normal()' --var x=-2:2 --points 20000 --out curve.h5"
            }
            Self::Sweep => {
                "Examples:
  sondage sweep --expr 'mass*speed^2/2' --table cases.csv --out energies.h5
  sondage sweep --command './simulate {mass} {speed}' --table cases.csv --keep-going --out runs.h5"
            }
            Self::Center => {
                "Examples:
  sondage center --expr 'abs(x1) + abs(x2)/5 <= 1' --start 0.1,0
  sondage center --worker 'python3 oracle.py' --start 1,1,1 --options inopts.json --out design.h5"
            }
        }
    }
}
