//! Table 1 of Avis and Devroye, *An analysis of budgeted parallel search on conditional Galton-Watson
//! trees*, as published. It is shown beside our results, and never enters them.

pub const BUDGETS: [u64; 5] = [50, 500, 5000, 50_000, 500_000];

#[derive(Clone, Copy)]
pub struct Published {
    /// The tree is T with this subscript.
    pub degree: u64,
    pub law: &'static str,
    pub n: u64,
    pub restarts: [u64; 5],
}

const fn tree(degree: u64, law: &'static str, n: u64, restarts: [u64; 5]) -> Published {
    Published { degree, law, n, restarts }
}

pub const TABLE_1: [Published; 6] = [
    tree(2, "motzkin", 440_480_727, [36_164_525, 10_656_708, 3_293_174, 1_029_919, 321_993]),
    tree(3, "harmonic:3", 722_813_312, [70_861_643, 21_596_567, 6_764_700, 2_121_621, 675_660]),
    tree(5, "harmonic:5", 393_789_282, [51_881_667, 16_331_233, 5_181_648, 1_643_866, 520_932]),
    tree(10, "harmonic:10", 264_933_315, [52_454_166, 17_384_235, 5_584_327, 1_758_032, 572_507]),
    tree(20, "harmonic:20", 434_056_761, [118_688_002, 40_853_820, 13_295_349, 4_242_028, 1_340_837]),
    tree(40, "harmonic:40", 145_049_024, [51_764_031, 18_621_338, 6_111_917, 1_994_306, 620_958]),
];
