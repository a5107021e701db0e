//! One degree of a law.

/// A degree of positive probability. `p` may underflow to 0; `ln_p` does not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Atom {
    pub degree: u32,
    pub p: f64,
    pub ln_p: f64,
}
