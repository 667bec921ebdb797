//! What each kind of work counts for, where pricing one place for a node is a step.
//!
//! The rates are rough. They only set how much work a budget buys, but a change to one changes the trees found.

/// Taking a node out of the tree and putting it back, here or elsewhere.
pub(super) const STEPS_PER_MOVE: u64 = 3;

/// Booking a page's wrong turns anew, beside the work for each of its ancestors.
pub(super) const STEPS_PER_REBOOKING: u64 = 2;

/// Work that takes less than a step: weighing a partner for a swap, reading a node in a list, and flagging a page.
pub(super) const PARTNERS_WEIGHED_PER_STEP: u64 = 2;
pub(super) const NODES_SCANNED_PER_STEP: u64 = 4;
pub(super) const PAGES_FLAGGED_PER_STEP: u64 = 8;
