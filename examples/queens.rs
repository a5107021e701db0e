//! Counts the ways to place 13 queens on a board of 13 by 13, so that none attacks another.
//!
//! `cargo run --release --example queens`

use gwalk::oracle::{self, Search};

const SIZE: u32 = 13;

/// Queens in the first rows, as the squares of the next row that they attack: straight, and along each
/// diagonal.
#[derive(Clone, Copy, Default)]
struct Board {
    columns: u32,
    left: u32,
    right: u32,
}

fn children(&Board { columns, left, right }: &Board) -> impl Iterator<Item = Board> + use<> {
    let free = (0..SIZE).map(|column| 1 << column).filter(move |queen| queen & (columns | left | right) == 0);
    free.map(move |queen| Board {
        columns: columns | queen,
        left: (left | queen) << 1,
        right: (right | queen) >> 1,
    })
}

fn main() -> gwalk::Result<()> {
    let tree = oracle::from_fn(Board::default(), children);
    let count = |solutions: &mut u64, board: &Board, _degree| {
        *solutions += u64::from(board.columns.count_ones() == SIZE)
    };
    let (budget, workers) = (5000, 4);
    let searched =
        Search::new(budget, workers)?.fold(&tree, || 0, count, |a, b| a + b, &Default::default())?;
    let row = searched.row;
    println!(
        "{} solutions among {} nodes, with {} restarts, in {:.3} s",
        searched.value, row.n, row.restarts, row.seconds
    );
    Ok(())
}
