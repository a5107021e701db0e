//! Complex functions that keep their digits near 0.

pub(super) use rustfft::num_complex::Complex64 as Complex;

pub(super) fn exp(z: Complex) -> Complex {
    let (sin, cos) = libm::sincos(z.im);
    libm::exp(z.re) * Complex::new(cos, sin)
}

/// e^z − 1.
pub(super) fn exp_m1(z: Complex) -> Complex {
    turned(libm::expm1(z.re), libm::sincos(0.5 * z.im))
}

/// e^z − 1, from e^(Re z) − 1, and the sine and cosine of half Im z.
pub(super) fn turned(grown: f64, (sin, cos): (f64, f64)) -> Complex {
    Complex::new(grown - 2.0 * sin * sin * (1.0 + grown), 2.0 * sin * cos * (1.0 + grown))
}

/// e^z − 1 − z, for |z| < 1/2. Each step of one series waits for the last, so several are summed side by
/// side.
pub(super) fn exp_excess<const COUNT: usize>(z: [Complex; COUNT]) -> [Complex; COUNT] {
    let is_tiny = z.map(|z| z.norm_sqr() < 1e-4);
    let mut rests = [Complex::ONE; COUNT];
    for k in (3..=if is_tiny == [true; COUNT] { 8 } else { 16 }).rev() {
        for at in 0..COUNT {
            let rest = if k == 8 && is_tiny[at] { Complex::ONE } else { rests[at] };
            rests[at] = 1.0 + rest * z[at] * (1.0 / f64::from(k));
        }
    }
    std::array::from_fn(|at| 0.5 * z[at] * z[at] * rests[at])
}

/// ln(1 + z).
pub(super) fn ln_1p(z: Complex) -> Complex {
    Complex::new(
        0.5 * libm::log1p((z.re * (2.0 + z.re) + z.im * z.im).max(-1.0)),
        libm::atan2(z.im, 1.0 + z.re),
    )
}

/// ln z, held above −700 so that 0 has a zeroth power.
pub(super) fn ln(z: Complex) -> Complex {
    Complex::new(libm::log(libm::hypot(z.re, z.im)).max(-700.0), libm::atan2(z.im, z.re))
}
