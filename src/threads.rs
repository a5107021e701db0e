//! Parallel loops, and a lock.
//!
//! Each use of rayon's iterators is compiled anew for its types, at some thousand lines of machine code. The
//! loops here share one use, at the price of an indirect call for each item.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// A loop is cut into at least so many runs of neighbouring items for each thread, if it has the items.
const RUNS_A_THREAD: usize = 64;

/// Does `work` for each of `items` on all of rayon's threads, and gives the results in order. After an error
/// it starts no more items.
pub(crate) fn map<I: Send, T: Send, E: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    for_each(slots.len(), |at| {
        let (item, result) = &mut *lock(&slots[at]);
        work(item.take().expect("each item is taken once")).map(|value| *result = Some(value))
    })?;
    Ok(slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect())
}

/// Likewise for each number below `count`.
pub(crate) fn for_each<E: Send>(count: usize, work: impl Fn(usize) -> Result<(), E> + Sync) -> Result<(), E> {
    let outcome = Mutex::new(Ok(()));
    while_true(count, &|at| work(at).map_err(|error| *lock(&outcome) = Err(error)).is_ok());
    std::mem::replace(&mut lock(&outcome), Ok(()))
}

/// Calls `work` for each number below `count`, until it says false.
#[inline(never)]
fn while_true(count: usize, work: &(dyn Fn(usize) -> bool + Sync)) {
    let run = count.div_ceil(RUNS_A_THREAD * rayon::current_num_threads());
    (0..count).into_par_iter().with_max_len(run).all(work);
}

/// A panic reaches the caller by another way, so a lock that it poisoned is taken all the same.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_an_error_comes_out() {
        let halve = |number: u32| if number == 7001 { Err(number) } else { Ok(number / 2) };
        assert_eq!(map(0..7000, halve), Ok(Vec::from_iter((0..7000).map(|number| number / 2))));
        assert_eq!(map(0..9000, halve), Err(7001));
        assert_eq!(map([], halve), Ok(vec![]));
    }
}
