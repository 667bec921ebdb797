//! What a run is asked to do. The flags, `css-build.toml` and the configs of other generators go in,
//! and one [`Settings`] value comes out, which every later stage is given.

mod choices;

mod file;
pub mod generators;
mod overrides;
mod pattern;
mod settings;
mod tags;

pub use choices::{Arrangement, Columns, Generator, LockUse, Visitor};
pub use file::{ConfigFile, EffortName, FromText, JsonKeys, SeeAll};
pub use generators::GeneratorConfig;
pub use overrides::Overrides;
pub use pattern::{Pattern, PatternValues};
pub use settings::{CONFIG_FILE, Settings};
pub use tags::TagRules;
