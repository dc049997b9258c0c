//! A schema prepared for checking.

pub(crate) mod compatibility;
pub(crate) mod layouts;
pub(crate) mod role;
pub(crate) mod shape;
pub(crate) mod structure;
pub(crate) mod wanted;
