//! Derives and macros that keep translated Clarion short. Use them through `clarion-rt`.
