//! The runtime of translated Clarion programs.
