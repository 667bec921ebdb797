//! The program, through its binary. Tests that need other programs are ignored, and `.ci/run` runs them.

mod advice;
mod browser;
mod build;
mod commands;
mod content;
mod controls;
mod export;
mod groups;
mod harness;
mod hosts;
mod limits;
mod links;
mod lock;
mod markdown;
mod menus;
mod output;
mod real_sites;
mod serve;
mod stats;
mod tags;
mod upgrade;
mod visitor;
mod workflows;
