//! Moves and renames lines.
