//! Random stream 1 is released: these trees must never change. If a test here fails, so have users' seeds.

use gwalk::{Rule, STREAM, Sampler, Simd, Tree};

fn tree(law: &str, n: u64, seed: u64, replicate: u64, simd: Simd) -> Tree {
    assert_eq!(STREAM, 1);
    Sampler::new(&law.parse().unwrap(), n, seed).unwrap().with_simd(simd).tree(replicate).unwrap()
}

fn checksum(words: impl IntoIterator<Item = u64>) -> u32 {
    crc32fast::hash(&Vec::from_iter(words.into_iter().flat_map(u64::to_le_bytes)))
}

#[test]
fn the_degrees_are_pinned_at_every_vector_level() {
    for (law, n, seed, replicate, expected) in [
        ("catalan", 12, 1, 0, 0xf013ad25),
        ("catalan", 12, 1, 1, 0x5ed9da31),
        ("full-binary", 1_001, 0, 0, 0x59ed393d),
        ("motzkin", 65_536, 1, 0, 0x846162e3),
        ("motzkin", 65_537, 1, 0, 0x0d9a120a),
        ("geometric", 10_000, 18_446_744_073_709_551_615, 7, 0xfac34b06),
        ("poisson", 1_000_000, 42, 0, 0xf4a25862),
        ("kary:5", 300_000, 1, 0, 0xf6cd1f76),
        ("full:300", 200_101, 1, 0, 0x2106c035),
        ("uniform:7", 100_000, 1, 1_000_000_000, 0x505ea608),
        ("harmonic:10", 1_000_000, 1, 0, 0x36802fbf),
        ("harmonic:40", 10_000, 1, 3, 0xf9bf3dea),
        ("harmonic:1000", 500_000, 1, 0, 0x951d6ed2),
        ("pmf:7,0,0,1,0,1", 9, 1, 0, 0x5ecb1cdd),
        ("pmf:0.5,0,0.5,1e-12", 100_000, 1, 0, 0xfa995192),
        ("pmf:1/3,5,1/7,0,2", 70_000, 1, 0, 0xb6e88c39),
    ] {
        for simd in Simd::available() {
            let degrees = tree(law, n, seed, replicate, simd).degrees();
            assert_eq!(
                checksum(degrees.into_iter().map(u64::from)),
                expected,
                "{law}, n = {n}, {}",
                simd.name()
            );
        }
    }
}

#[test]
fn the_restarts_of_large_trees_are_pinned() {
    for (law, expected) in [
        ("motzkin", [8_056_136, 728_421, 69_632]),
        ("poisson", [9_414_215, 893_846, 86_710]),
        ("harmonic:10", [18_201_937, 1_875_816, 185_600]),
        ("harmonic:40", [33_687_739, 3_864_075, 400_462]),
    ] {
        let tree = tree(law, 100_000_000, 1, 0, Simd::detect().unwrap());
        assert_eq!(tree.restarts(&[50, 5000, 500_000], Rule::Paper).unwrap(), expected, "{law}");
    }
}

#[test]
fn the_degree_counts_of_the_largest_trees_are_pinned() {
    for (law, expected) in [("catalan", 0xe493fec5), ("poisson", 0xd9b2cb66), ("harmonic:40", 0x7a45cdd1)] {
        let tree = tree(law, gwalk::limits::MAX_SIZE, 1, 0, Simd::detect().unwrap());
        assert_eq!(
            checksum(tree.profile().flat_map(|(degree, nodes)| [degree.into(), nodes])),
            expected,
            "{law}"
        );
    }
}

#[test]
fn trees_with_hubs_are_pinned() {
    let laws =
        [("power:2.5", 1000), ("power:2.5", 1_000_000), ("power:3.5", 1_000_000), ("stable:1.5", 1_000_000)];
    let pin =
        |(law, n)| checksum(tree(law, n, 1, 0, Simd::detect().unwrap()).degrees().into_iter().map(u64::from));
    assert_eq!(laws.map(pin), [3_055_506_874, 354_935_092, 2_386_738_360, 3_226_043_968]);
}

#[test]
fn the_trees_of_other_classes_are_pinned() {
    let simd = Simd::detect().unwrap();
    let found = ["bst", "recursive", "preferential", "beta:-1.5", "beta:-0.5", "beta:2"].map(|law| {
        // Hubs and height make long ways to a cut.
        let size = if ["preferential", "beta:-1.5"].contains(&law) { 1 << 33 } else { 1 << 49 };
        let (small, huge) = (tree(law, 200_001, 1, 3, simd), tree(law, size + 1, 1, 0, simd));
        let restarts = huge.restarts(&[size / 100], Rule::Paper);
        (checksum(small.degrees().into_iter().map(u64::from)), restarts.unwrap()[0])
    });
    assert_eq!(
        found,
        [
            (0x0712e51c, 1630),
            (0x8d718539, 16_993),
            (0x9a19bf41, 1_904_259),
            (0xdfa88e51, 568_822),
            (0x863ec9c3, 2078),
            (0xdb47b90b, 1568)
        ]
    );
}
