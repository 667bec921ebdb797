//! What a run is asked to do. The flags, `css-build.toml` and the configs of other generators go in,
//! and one [`Settings`] value comes out, which every later stage is given.

mod choices;
mod file;
pub mod generators;
mod settings;

pub use choices::{
    Arrangement, Columns, EffortName, Generator, LockUse, Pattern, PatternValues, SeeAll, Visitor,
};
pub use file::{ConfigFile, FromText, JsonKeys, TagRules};
pub use generators::GeneratorConfig;
pub use settings::{CONFIG_FILE, Overrides, Settings};
