//! What a job means: its axes, its columns and the arguments of its function.

use std::collections::HashSet;

use sondage_learners::{Axis, Samples};

use crate::error::{Error, Result};
use crate::formula::is_name;
use crate::job::{Job, Param, Task, Var};
use crate::lp_options::{self, LpOptions};
use crate::table::{Columns, Table, without_unit};

/// Each combination of parameters holds a learner in memory from the start.
const MAX_COMBINATIONS: usize = 1_000_000;

/// A job with its files read and its names checked.
pub struct Problem<'a> {
    pub job: &'a Job,
    /// The `--var` flags, or the box around a hull.
    pub vars: Vec<Var>,
    /// The names of the learner's own inputs.
    pub inputs: Vec<String>,
    /// The rows of `--table` or `--hull`.
    pub table: Option<Table>,
    /// The contents of `--options`.
    pub lp: Option<LpOptions>,
}

/// Where an argument of the function comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Column(usize),
    Constant(f64),
}

impl<'a> Problem<'a> {
    pub fn new(job: &'a Job) -> Result<Self> {
        let mut problem = Self { job, vars: job.flags.var.clone(), inputs: Vec::new(), table: None, lp: None };
        problem.inputs = match job.task {
            Task::Sample => problem.sampled_inputs()?,
            Task::Integrate if problem.vars.len() == 1 => problem.var_names(),
            Task::Integrate => return Err(Error::input("integrate takes exactly one --var, such as --var x=0:1")),
            Task::Average if problem.vars.len() <= 1 => [vec!["seed".to_owned()], problem.var_names()].concat(),
            Task::Average => return Err(Error::input("average takes at most one --var; use --param for the others")),
            Task::Sweep => problem.swept_inputs()?,
            Task::Center => problem.centered_inputs()?,
        };
        let flags = &job.flags;
        let names = problem.inputs.iter().chain(flags.param.iter().map(|param| &param.name));
        let mut seen = HashSet::new();
        if let Some(name) = names.chain(&flags.outputs).chain(&flags.store).find(|name| !seen.insert(*name)) {
            return Err(Error::input(format!("two inputs or outputs are called {name:?}; rename one")));
        }
        if problem.combinations() > MAX_COMBINATIONS {
            let remedy = "use fewer values, or list the cases for `sondage sweep`";
            return Err(Error::input(format!("--param makes more than {MAX_COMBINATIONS} combinations; {remedy}")));
        }
        Ok(problem)
    }

    fn var_names(&self) -> Vec<String> {
        self.vars.iter().map(|var| var.name.clone()).collect()
    }

    fn sampled_inputs(&mut self) -> Result<Vec<String>> {
        if let Some((path, text)) = self.job.file("hull") {
            let names = self.var_names();
            let columns = if names.is_empty() { Columns::All } else { Columns::Named(&names) };
            let hull = Table::parse(text, path, columns).map_err(Error::input)?;
            if names.is_empty() {
                let around = |(column, name): (usize, &String)| {
                    let values = || hull.rows().map(|row| row[column]);
                    let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
                    Var { name: self.as_spelt(name), axis: Axis::linear(low, high) }
                };
                self.vars = hull.names.iter().enumerate().map(around).collect();
            }
            self.table = Some(hull);
        }
        match self.vars.len() {
            0 => Err(Error::input("sample needs an axis for each variable, such as --var x=-1:1")),
            1..=8 => Ok(self.var_names()),
            count => Err(Error::input(format!("sample takes at most 8 variables, not {count}; fix some with --param"))),
        }
    }

    fn swept_inputs(&mut self) -> Result<Vec<String>> {
        let (path, text) = self.job.file("table").ok_or_else(|| Error::input("sweep needs its rows: --table FILE"))?;
        let table = Table::parse(text, path, Columns::All).map_err(Error::input)?;
        let spelt = |name: &String| Some(self.as_spelt(name)).filter(|spelt| !table.names.contains(spelt));
        let mut names: Vec<String> = table.names.iter().map(|name| spelt(name).unwrap_or(name.clone())).collect();
        names.push(self.unused("index", &names));
        self.table = Some(table);
        Ok(names)
    }

    fn centered_inputs(&mut self) -> Result<Vec<String>> {
        let dimension = self.job.flags.start.len();
        if dimension == 0 {
            return Err(Error::input("center needs one feasible point, such as --start 0.1,0"));
        }
        if let Some((path, text)) = self.job.file("options") {
            let named = |error| Error::input(format!("{}: {error}", path.display()));
            self.lp = Some(lp_options::read(text, dimension).map_err(named)?);
        }
        Ok((1..=dimension).map(|input| format!("x{input}")).collect())
    }

    /// A table's column as the formula or the command template spells it: in any letter case, and without its unit.
    fn as_spelt(&self, column: &str) -> String {
        let flags = &self.job.flags;
        let in_formulas = flags.expr.iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let in_braces = flags.command.iter().flat_map(|text| text.split('{').filter_map(|rest| rest.split_once('}')));
        let words = in_formulas.filter(|word| is_name(word)).chain(in_braces.map(|(word, _)| word));
        let words = words.filter(|word| flags.param.iter().all(|param| param.name != *word));
        let alike = words.filter(|word| word.to_lowercase() == without_unit(column));
        alike.min_by_key(|word| !column.starts_with(word)).unwrap_or(column).to_owned()
    }

    /// `name`, lengthened until neither the job nor `taken` has it.
    fn unused(&self, name: &str, taken: &[String]) -> String {
        let flags = &self.job.flags;
        let all = || taken.iter().chain(flags.param.iter().map(|p| &p.name)).chain(&flags.outputs).chain(&flags.store);
        let mut name = name.to_owned();
        while all().any(|other| other.eq_ignore_ascii_case(&name)) {
            name.push('_');
        }
        name
    }

    /// The parameters that have several values, and so a column.
    pub fn labels(&self) -> impl Iterator<Item = &Param> {
        self.job.flags.param.iter().filter(|param| param.values.len() > 1)
    }

    /// The number of learners.
    pub fn combinations(&self) -> usize {
        self.labels().fold(1, |count, param| count.saturating_mul(param.values.len()))
    }

    /// The names of the columns of a point.
    pub fn columns(&self) -> Vec<String> {
        self.inputs.iter().chain(self.labels().map(|param| &param.name)).cloned().collect()
    }

    /// What the function is given: the learner's inputs but for a sweep's row number, then every parameter.
    pub fn arguments(&self) -> (Vec<String>, Vec<Source>) {
        let columns = self.columns();
        let own = &self.inputs[..self.inputs.len() - usize::from(self.job.task == Task::Sweep)];
        let own = own.iter().enumerate().map(|(column, name)| (name.clone(), Source::Column(column)));
        let params = self.job.flags.param.iter().map(|Param { name, values }| {
            let column = columns.iter().position(|column| column == name);
            (name.clone(), column.map_or(Source::Constant(values[0]), Source::Column))
        });
        own.chain(params).unzip()
    }

    /// The number of values of the function, if the job settles it.
    pub fn declared_outputs(&self) -> Option<usize> {
        let flags = &self.job.flags;
        let named = (!flags.outputs.is_empty()).then(|| flags.outputs.len() + flags.store.len());
        let by_task = match self.job.task {
            Task::Average => Some(1 + flags.store.len()),
            Task::Center => Some(self.lp.as_ref().and_then(|lp| lp.outputs).unwrap_or(1 + flags.store.len())),
            Task::Sample | Task::Integrate | Task::Sweep => None,
        };
        Some(flags.expr.len()).filter(|&count| count > 0).or(named).or(by_task)
    }

    /// How many of the function's `outputs` values steer.
    pub fn steering(&self, outputs: usize) -> Result<usize> {
        let flags = &self.job.flags;
        let (named, stored) = (flags.outputs.len(), flags.store.len());
        let steering = outputs.saturating_sub(stored);
        if steering == 0 || (named > 0 && named != steering) {
            return Err(Error::input(format!(
                "the function gives {outputs} values, but --outputs names {named} and --store {stored}; \
                 name each value once, and let at least one steer"
            )));
        }
        if self.job.task == Task::Average && steering > 1 {
            return Err(Error::input("average steers by one value; keep the others with --store NAME,.."));
        }
        Ok(steering)
    }

    /// The names of the function's `outputs` values.
    pub fn output_names(&self, outputs: usize) -> Result<Vec<String>> {
        let (flags, steering) = (&self.job.flags, self.steering(outputs)?);
        let mut names = flags.outputs.clone();
        if names.is_empty() {
            let usual = match self.job.task {
                Task::Center => [vec!["feasible".to_owned()], Samples::numbered("value", steering - 1)].concat(),
                _ => Samples::numbered("value", steering),
            };
            names = usual.iter().map(|name| self.unused(name, &self.inputs)).collect();
        }
        Ok([names, flags.store.clone()].concat())
    }
}
