//! The files that several commands read or write.

pub mod capture;
pub mod elf_image;
pub mod flash;
pub mod ledmap;
