//! The method that gwalk is measured against: a byte a node, shuffle, rotate, and a scan for each budget.

use gwalk::Tree;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

/// A random tree with the degree counts of `like`, which it gets for free.
pub fn sample(like: &Tree) -> Vec<u8> {
    let mut degrees = Vec::with_capacity(like.size() as usize);
    for (degree, nodes) in like.profile() {
        degrees.resize(degrees.len() + nodes as usize, u8::try_from(degree).expect("degrees fit a byte"));
    }
    degrees.shuffle(&mut Pcg64Mcg::new(1));
    let (mut height, mut lowest, mut root) = (0, 0, 0);
    for (steps, &degree) in (1..).zip(&degrees) {
        height += i64::from(degree) - 1;
        if height < lowest {
            (lowest, root) = (height, steps);
        }
    }
    degrees.rotate_left(root);
    degrees
}

/// One branch-free scan.
pub fn restarts(degrees: &[u8], budget: u64) -> u64 {
    let (mut jobs, mut used, mut open) = (0, 0, 1);
    for &degree in degrees {
        (used, open) = (used + 1, open + u64::from(degree) - 1);
        // A job's end is a coin toss to the branch predictor, so it is arithmetic.
        let ends = (open == 0) | (used == budget);
        jobs += u64::from(ends);
        (used, open) =
            (std::hint::select_unpredictable(ends, 0, used), std::hint::select_unpredictable(ends, 1, open));
    }
    jobs - 1
}
