//! What a loop is written against.

pub(crate) const LANES: usize = 64;

/// One byte of each lane.
pub(crate) type Row = [u8; LANES];

/// A loop with its arguments.
pub(crate) trait Kernel {
    type Output;

    /// Implementations are `#[inline(always)]`, so that they are compiled with their caller's features.
    ///
    /// # Safety
    /// The processor must have the features that `V` needs.
    unsafe fn run<V: Vector>(self) -> Self::Output;
}

/// A [`Row`] in registers: 64 bytes, or 8 little-endian words.
///
/// Only `load` makes one, so holding a value proves that its instructions may run.
pub(crate) trait Vector: Copy {
    /// # Safety
    /// The processor must have the features that this type needs.
    unsafe fn load(row: &Row) -> Self;
    fn store(self) -> Row;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Adds `amount` where `value > threshold`, both read as signed.
    fn add_where_above(self, amount: Self, value: Self, threshold: Self) -> Self;
    /// Each word becomes the sum of its bytes.
    fn sum_bytes(self) -> Self;

    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn add_words(self, other: Self) -> Self;
    fn shift_words_left(self, bits: u32) -> Self;
    fn shift_words_right(self, bits: u32) -> Self;

    /// # Safety
    /// As for `load`.
    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::load(&[byte; LANES]) }
    }

    #[inline(always)]
    fn rotate_words_left(self, bits: u32) -> Self {
        self.shift_words_left(bits).xor(self.shift_words_right(64 - bits))
    }

    #[inline(always)]
    fn total_of_words(self) -> u64 {
        self.store().as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).sum()
    }
}
