//! The settings that flags give.

use std::path::PathBuf;

use super::choices::{Columns, Generator, LockUse, Visitor};
use crate::progress::Progress;
use crate::solver::{Cost, Effort};
use crate::url::BaseUrl;

/// What the command line says; it overrides the config file.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub content: Option<PathBuf>,
    pub config: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub stats: Vec<PathBuf>,
    pub stats_columns: Option<Columns>,
    pub cost: Option<Cost>,
    pub effort: Option<Effort>,
    pub visitor: Option<Visitor>,
    pub base_url: Option<BaseUrl>,
    pub generator: Option<Generator>,
    pub drafts: bool,
    pub strict: bool,
    pub lock_use: LockUse,
    pub reviews_lock: bool,
    pub progress: Progress,
}
