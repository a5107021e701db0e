//! The operations that each vector level provides, and the two kinds of loop that are written with them.

pub(crate) const LANES: usize = 64;

/// How many heights [`Vector::below`] compares at once.
pub(crate) const WINDOW: usize = 16;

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

/// Scalar code from outside this folder that gains from a level's instructions. It is handed a vector, which
/// proves that the processor has them, and so it needs no `unsafe`.
pub(crate) trait Task {
    type Output;

    /// Implementations are `#[inline(always)]`, as a kernel's are.
    fn run(self, vector: impl Vector) -> Self::Output;
}

pub(super) struct Safe<T>(pub T);

impl<T: Task> Kernel for Safe<T> {
    type Output = T::Output;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> T::Output {
        // SAFETY: the caller's promise.
        self.0.run(unsafe { V::splat(0) })
    }
}

/// A [`Row`] in registers: 64 bytes, or 8 little-endian words. A *mask* has bytes of 255 for true and 0 for
/// false.
///
/// Only `load_part` makes one, so holding a value proves that its instructions may run.
pub(crate) trait Vector: Copy {
    /// As much of a row as a loop takes at once, if it would otherwise run out of registers.
    type Part: Vector;
    /// Likewise for the generators' loop.
    type Words: Vector;
    /// How many of this type make a row.
    const PARTS: usize;

    /// # Safety
    /// The processor must have the features that this type needs.
    unsafe fn load_part(row: &Row, part: usize) -> Self;
    fn store_part(self, row: &mut Row, part: usize);

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Half the sum, rounded up.
    fn average(self, other: Self) -> Self;
    /// A mask.
    fn equals(self, other: Self) -> Self;
    /// By this mask, the bytes of `yes` or of `no`.
    fn select(self, yes: Self, no: Self) -> Self;
    /// Adds `amount` where `value > threshold`, both read as signed.
    fn add_where_above(self, amount: Self, value: Self, threshold: Self) -> Self;
    /// Takes the bytes of `new` there.
    fn replace_where_above(self, new: Self, value: Self, threshold: Self) -> Self;
    /// Each word becomes the sum of its bytes.
    fn sum_bytes(self) -> Self;

    fn and(self, other: Self) -> Self;
    /// `other`, without the bits of this.
    fn clear_from(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The least of each pair of 32-bit halves.
    fn min_halves(self, other: Self) -> Self;
    /// Each word becomes the product of the low halves.
    fn multiply_halves(self, other: Self) -> Self;
    fn add_words(self, other: Self) -> Self;
    fn shift_words_left(self, bits: u32) -> Self;
    fn shift_words_right(self, bits: u32) -> Self;

    /// Bit i tells whether `values[i] < limits[i]`. The value is only there to prove that it may run.
    #[inline(always)]
    fn below(self, values: &[i32; WINDOW], limits: &[i32; WINDOW]) -> u32 {
        values.iter().zip(limits).rev().fold(0, |bits, (value, limit)| bits << 1 | u32::from(value < limit))
    }

    #[inline(always)]
    fn widened(self, bytes: &[u8; 8]) -> [i32; 8] {
        bytes.map(i32::from)
    }

    /// Rows become columns.
    #[inline(always)]
    fn transposed(self, square: [[i32; 8]; 8]) -> [[i32; 8]; 8] {
        std::array::from_fn(|column| square.map(|row| row[column]))
    }

    /// `bits`, without the lowest `count` of those that are set. `count` is below 32, and it has that many.
    #[inline(always)]
    fn drop_bits(self, bits: u32, count: u32) -> u32 {
        drop_bits_by_table(bits, count)
    }

    /// # Safety
    /// As for `load_part`.
    #[inline(always)]
    unsafe fn load(row: &Row) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::load_part(row, 0) }
    }

    /// A part is padded with zeros.
    #[inline(always)]
    fn store(self) -> Row {
        let mut row = [0; LANES];
        self.store_part(&mut row, 0);
        row
    }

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

/// For each byte, what is left without its lowest 0 to 8 set bits.
static DROPPED: [[u8; 16]; 256] = {
    let (mut table, mut at) = ([[0; 16]; 256], 0);
    while at < 16 * 256 {
        let (byte, count) = (at / 16, at % 16);
        let before = if count == 0 { 0 } else { table[byte][count - 1] };
        table[byte][count] = if count == 0 { byte as u8 } else { before & u8::wrapping_sub(before, 1) };
        at += 1;
    }
    table
};

/// [`Vector::drop_bits`] without a branch, since `count` cannot be predicted: whole bytes go first, and a
/// table does the byte in which the dropped bits end.
#[inline(always)]
pub(super) fn drop_bits_by_table(bits: u32, count: u32) -> u32 {
    const BYTES: u32 = 0x0101_0101;
    let pairs = bits - (bits >> 1 & 0x5555_5555);
    let fours = (pairs & 0x3333_3333) + (pairs >> 2 & 0x3333_3333);
    // Byte k counts the set bits below byte k.
    let below = ((fours + (fours >> 4)) & 0x0f0f_0f0f).wrapping_mul(BYTES << 8);
    let is_reached = ((count | 0x80) * BYTES - below) >> 7 & BYTES << 8;
    let shift = is_reached.wrapping_mul(BYTES) >> 24 << 3;
    let (upper, left) = (bits >> shift, count - (below >> shift & 0xff));
    (upper & !0xff | u32::from(DROPPED[(upper & 0xff) as usize][left as usize % 16])) << shift
}

/// Methods that do the same to each register, given as an expression in the registers of the operands.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! each_register {
    ($($method:ident($this:ident $(, $other:ident)* $(; $bits:ident)?) $body:expr;)*) => {$(
        #[inline(always)]
        fn $method(mut self $(, $other: Self)* $(, $bits: u32)?) -> Self {
            for i in 0..self.0.len() {
                let ($this, $($other,)*) = (self.0[i], $($other.0[i],)*);
                self.0[i] = unsafe { $body };
            }
            self
        }
    )*};
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use each_register;

#[cfg(test)]
mod tests {
    #[test]
    fn the_table_drops_what_a_loop_does() {
        for seed in 0..100_000u32 {
            let bits = seed.wrapping_mul(0x9e37_79b9)
                & (seed / 4).wrapping_mul(0x85eb_ca6b).rotate_left(seed)
                | (seed % 7 / 6 * !seed);
            let mut left = bits;
            for count in 0..=bits.count_ones().min(31) {
                assert_eq!(super::drop_bits_by_table(bits, count), left, "{bits:b} {count}");
                left &= left.wrapping_sub(1);
            }
        }
    }
}
