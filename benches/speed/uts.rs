//! The trees of Unbalanced Tree Search (Olivier and others, 2007, doi:10.1007/978-3-540-72521-3_18).

use std::fmt;
use std::str::FromStr;

use sha1::{Digest, Sha1};

/// A tree with its published counts.
#[derive(Clone, Copy)]
pub struct Uts {
    pub name: &'static str,
    shape: Shape,
    seed: u32,
    /// Its nodes, height and leaves.
    pub counts: [u64; 3],
}

#[derive(Clone, Copy)]
enum Shape {
    /// Geometric degrees of mean 4, down to this depth.
    Geometric(u32),
    /// The root has 2,000 children. Any other node has so many with this probability, and else none.
    Binomial(u32, f64),
}

pub const TREES: [Uts; 4] = [
    Uts { name: "T1", shape: Shape::Geometric(10), seed: 19, counts: [4_130_071, 10, 3_305_118] },
    Uts { name: "T3", shape: Shape::Binomial(8, 0.124_875), seed: 42, counts: [4_112_897, 1572, 3_599_034] },
    Uts { name: "T1L", shape: Shape::Geometric(13), seed: 29, counts: [102_181_082, 13, 81_746_377] },
    Uts {
        name: "T3L",
        shape: Shape::Binomial(5, 0.200_014),
        seed: 7,
        counts: [111_345_631, 17_844, 89_076_904],
    },
];

#[derive(Clone, Copy)]
pub struct Node {
    state: [u8; 20],
    pub depth: u32,
}

fn hash(bytes: &[u8], number: u32) -> [u8; 20] {
    Sha1::new().chain_update(bytes).chain_update(number.to_be_bytes()).finalize().into()
}

impl Uts {
    pub fn root(self) -> Node {
        Node { state: hash(&[0; 16], self.seed), depth: 0 }
    }

    #[inline]
    pub fn children(self, &Node { state, depth }: &Node) -> impl DoubleEndedIterator<Item = Node> + use<> {
        let last = u32::from_be_bytes([state[16], state[17], state[18], state[19]]);
        let uniform = f64::from(last & 0x7fff_ffff) / 2f64.powi(31);
        let degree = match self.shape {
            Shape::Geometric(height) if depth < height => {
                (((1.0 - uniform).ln() / 0.8f64.ln()) as u32).min(100)
            }
            Shape::Binomial(..) if depth == 0 => 2000,
            Shape::Binomial(degree, probability) if uniform < probability => degree,
            _ => 0,
        };
        (0..degree).map(move |child| Node { state: hash(&state, child), depth: depth + 1 })
    }
}

/// Its depth, and its state as two numbers.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |bytes: &[u8]| bytes.iter().fold(0u128, |number, &byte| number << 8 | u128::from(byte));
        write!(f, "{}:{:x}:{:x}", self.depth, number(&self.state[..10]), number(&self.state[10..]))
    }
}

impl FromStr for Node {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (mut fields, mut state) = (text.split(':'), [0; 20]);
        let depth = fields.next().and_then(|depth| depth.parse().ok()).ok_or(())?;
        for half in state.chunks_mut(10) {
            let number = fields.next().and_then(|hex| u128::from_str_radix(hex, 16).ok()).ok_or(())?;
            half.copy_from_slice(&number.to_be_bytes()[6..]);
        }
        Ok(Self { state, depth })
    }
}
