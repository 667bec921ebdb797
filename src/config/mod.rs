//! What a run is asked to do, as one [`Settings`] value.

mod choices;

mod file;
pub mod generators;
mod overrides;
mod pattern;
mod settings;
mod tags;

pub use choices::{Arrangement, Columns, Generator, LockUse, Visitor};
pub use file::{ConfigFile, EffortName, JsonKeys, SeeAll};
pub use generators::GeneratorConfig;
pub use overrides::Overrides;
pub use pattern::{Pattern, PatternValues};
pub use settings::{CONFIG_FILE, Settings};
pub use tags::TagRules;
