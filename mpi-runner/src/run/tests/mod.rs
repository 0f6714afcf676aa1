mod executors;
mod failures;
mod goals;
mod order;

use std::time::Duration;

use sondage_learners::Learner;

use crate::testing::*;
use crate::*;

const MILLISECOND: Duration = Duration::from_millis(1);
