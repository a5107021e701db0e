//! One step of the function from a random byte to a degree.

/// The most steps in a draw.
pub(crate) const MAX_STEPS: usize = 16;

/// A random byte above `threshold` gives `degree`, unless it is above an earlier step's too.
#[derive(Clone, Copy, Default)]
pub(crate) struct Step {
    pub threshold: i8,
    pub degree: u8,
}
