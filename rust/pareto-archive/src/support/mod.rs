//! The lowest layer: errors, limits, vector storage and containers. It knows nothing of dominance.

pub(crate) mod blocks;
pub(crate) mod draws;
pub(crate) mod error;
pub(crate) mod interrupt;
mod label;
pub mod limits;
pub(crate) mod parallel;
pub(crate) mod scalar;
pub(crate) mod simd;
pub(crate) mod sorted_list;
mod sum;
pub(crate) mod tournament;
pub(crate) mod tuning;

pub use draws::Draws;
pub use error::Error;
pub use interrupt::Interrupt;
pub use label::Label;
pub(crate) use sum::Sum;
pub use tuning::Tuning;
