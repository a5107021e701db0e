//! Which vector level to use.

use std::sync::OnceLock;

use crate::error::quoted;
use crate::kernel::Simd;
use crate::{Error, Result};

impl Simd {
    /// The fastest level within the cap that the environment variable `GWALK_SIMD` sets, if it does.
    pub fn detect() -> Result<Self> {
        static LEVEL: OnceLock<std::result::Result<Simd, String>> = OnceLock::new();
        let detect = || {
            let cap = std::env::var_os("GWALK_SIMD").unwrap_or_default().to_string_lossy().to_lowercase();
            let rank = match cap.trim() {
                "scalar" => 0,
                "avx2" => 1,
                "avx512" | "" => 2,
                _ => return Err(format!("GWALK_SIMD is {}; set it to scalar, avx2 or avx512", quoted(&cap))),
            };
            let levels = Self::available();
            Ok(levels[rank.min(levels.len() - 1)])
        };
        LEVEL.get_or_init(detect).clone().map_err(Error::Argument)
    }

    /// The same, for work that should not fail over a misspelt cap.
    pub(crate) fn fastest_allowed() -> Self {
        Self::detect().unwrap_or_else(|_| Self::available()[0])
    }
}
