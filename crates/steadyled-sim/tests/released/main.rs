//! Programs that were written for commit 42866f2, which is released. They are not to be edited.

mod doc_tests;
mod own_effect;
