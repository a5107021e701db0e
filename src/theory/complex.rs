//! Complex functions that keep their digits near 0.

pub(super) use rustfft::num_complex::Complex64 as Complex;

pub(super) fn exp(z: Complex) -> Complex {
    let (sin, cos) = libm::sincos(z.im);
    libm::exp(z.re) * Complex::new(cos, sin)
}

/// e^z − 1.
pub(super) fn exp_m1(z: Complex) -> Complex {
    let ((sin, cos), grown) = (libm::sincos(0.5 * z.im), libm::expm1(z.re));
    Complex::new(grown - 2.0 * sin * sin * (1.0 + grown), 2.0 * sin * cos * (1.0 + grown))
}

/// e^z − 1 − z.
pub(super) fn exp_excess(z: Complex) -> Complex {
    if z.norm_sqr() >= 0.25 {
        return exp_m1(z) - z;
    }
    let terms = if z.norm_sqr() < 1e-4 { 8 } else { 16 };
    0.5 * z * z * (3..=terms).rev().fold(Complex::ONE, |rest, k| 1.0 + rest * z * (1.0 / f64::from(k)))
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
